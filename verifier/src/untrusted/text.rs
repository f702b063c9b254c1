//! The lines of the text files, and how messages show words and clauses.

use super::recognise;
use super::refusal::{Input, Refusal};
use crate::trusted::clauses::number;
use ratchet_kernel::literal::Lit;
use std::io::{BufRead, Error, ErrorKind};

/// A message shows so many characters of a word, and so many literals of a clause.
const SHOWN_CHARACTERS: usize = 40;
const SHOWN_LITERALS: usize = 20;
/// A line that has grown this long, and goes on with a zero byte, is not text.
const LONG_LINE: usize = 1 << 20;

pub struct Line {
    /// The first line is 1.
    pub number: usize,
    /// Without the line end or a byte-order mark.
    pub bytes: Vec<u8>,
}

impl Line {
    /// Without blanks at either end.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).trim().to_string()
    }
}

/// The lines of a file, each as soon as it has arrived. LF, CR and CRLF all end a line.
pub struct Lines<R> {
    source: R,
    input: Input,
    count: usize,
    after_cr: bool,
    failed: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R, input: Input) -> Lines<R> {
        Lines { source, input, count: 0, after_cr: false, failed: false }
    }

    fn read(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let mut line = Vec::new();
        loop {
            let buffer = match self.source.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                result => result?,
            };
            if buffer.is_empty() {
                return Ok(Some(line).filter(|line| !line.is_empty()));
            }
            if self.count == 0
                && line.is_empty()
                && let Some(cause) = recognise::packaging(buffer)
            {
                return Err(Error::other(cause));
            }
            if line.len() > LONG_LINE && buffer.contains(&0) {
                return Err(Error::other(format!("line {} is not text", self.count + 1)));
            }
            if std::mem::take(&mut self.after_cr) && buffer[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            line.try_reserve(length)?;
            line.extend_from_slice(&buffer[..length]);
            if end.is_some() {
                self.after_cr = buffer[length] == b'\r';
                self.source.consume(length + 1);
                return Ok(Some(line));
            }
            self.source.consume(length);
        }
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = Result<Line, Refusal>;

    fn next(&mut self) -> Option<Result<Line, Refusal>> {
        if self.failed {
            return None;
        }
        match self.read() {
            Ok(bytes) => {
                let mut bytes = bytes?;
                if bytes.starts_with(recognise::BYTE_ORDER_MARK) {
                    bytes.drain(..recognise::BYTE_ORDER_MARK.len());
                }
                self.count += 1;
                Some(Ok(Line { number: self.count, bytes }))
            }
            Err(error) => {
                self.failed = true;
                Some(Err(Refusal::unreadable(self.input, &error)))
            }
        }
    }
}

/// The start of a user's text.
pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

/// The start of a user's word, in quotes and with no control character.
pub fn quote(word: &str) -> String {
    let mut shown = String::new();
    for character in word.chars() {
        if shown.len() >= SHOWN_CHARACTERS {
            return format!("\"{shown}\"...");
        }
        shown.extend(character.escape_debug());
    }
    format!("\"{shown}\"")
}

/// The start of a clause.
pub fn show(clause: &[Lit]) -> String {
    let shown = clause.iter().take(SHOWN_LITERALS);
    let words: String = shown.map(|lit| format!("{} ", number(*lit))).collect();
    let rest = if clause.len() > SHOWN_LITERALS { "... " } else { "" };
    format!("[{words}{rest}0]")
}
