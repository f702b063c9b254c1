//! Finds a solver's satisfiable answer among the steps of a proof and the solver's other messages.

use super::lines::words;
use super::lists::{Values, read_values};
use super::source::{Position, Source};
use crate::base::error::Error;

/// Is shown all bytes of a stream, and keeps those from the answer's first line to the model's last.
#[derive(Default)]
pub struct ModelLines {
    kept: Vec<u8>,
    /// Where the kept lines start, and how far the stream has come.
    start: Position,
    seen: Position,
    /// The line that has not ended yet. Of one that cannot matter, only the first byte is here.
    line: Vec<u8>,
    /// Whether a line has said "satisfiable". A `v` line alone may be a part of a binary step.
    is_stated: bool,
    /// Whether the model's 0 has come.
    is_closed: bool,
}

impl ModelLines {
    pub fn of(source: &Source) -> ModelLines {
        let mut lines = ModelLines::default();
        for piece in source.pieces(0..source.bytes().len()) {
            lines.push(&source.bytes()[piece]);
        }
        lines.end();
        lines
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let (mut line_start, mut counted) = (0, 0);
        for end in memchr::memchr2_iter(b'\n', 0, bytes) {
            self.extend_line(&bytes[line_start..=end]);
            line_start = end + 1;
            if bytes[end] == 0 {
                self.end_binary_step();
            } else if self.line.len() > 1 && self.kept.is_empty() {
                self.seen = self.seen.after(&bytes[counted..end]);
                counted = end;
                self.start = self.seen;
                self.end_line();
            } else {
                self.end_line();
            }
        }
        self.extend_line(&bytes[line_start..]);
        self.seen = self.seen.after(&bytes[counted..]);
    }

    /// Says that the stream has ended, perhaps inside a line.
    pub fn end(&mut self) {
        if self.kept.is_empty() {
            self.start = self.seen;
        }
        self.end_line();
    }

    /// Whether the bytes so far end in a satisfiable answer, or in the start of one.
    pub fn has_answer(&self) -> bool {
        !self.kept.is_empty()
    }

    pub fn is_stated(&self) -> bool {
        self.is_stated
    }

    /// `name` is the stream's.
    pub fn values(&self, name: &str) -> Result<Values, Error> {
        read_values(&Source::from_bytes(name, &self.kept[..]).starting_at(self.start))
    }

    fn is_keeping(&self) -> bool {
        self.has_answer() && !self.is_closed
    }

    fn extend_line(&mut self, bytes: &[u8]) {
        let first = self.line.first().or(bytes.first());
        if self.is_keeping() || matches!(first, Some(b's' | b'S' | b'v')) {
            self.line.extend_from_slice(bytes);
        } else if self.line.is_empty() {
            self.line.extend(bytes.first());
        }
    }

    fn end_binary_step(&mut self) {
        self.line.clear();
        if self.is_stated {
            self.is_closed = true;
        } else {
            self.forget_answer();
        }
    }

    fn end_line(&mut self) {
        let mut line = std::mem::take(&mut self.line);
        if line.len() > 1 || self.is_keeping() {
            self.take_line(&line);
        }
        line.clear();
        self.line = line;
    }

    fn take_line(&mut self, line: &[u8]) {
        let first_word = words(line).find(|word| *word != b"s").unwrap_or_default();
        let starts_answer = match first_word {
            // An incremental run's last answer is the one that counts.
            b"UNSATISFIABLE" => return self.forget_answer(),
            b"SATISFIABLE" | b"SAT" | b"sat" => {
                self.is_stated = true;
                true
            }
            [b'v'] | [b'v', b'-' | b'0'..=b'9', ..] => true,
            _ => false,
        };
        if self.is_keeping() || (starts_answer && !self.is_closed) {
            self.kept.extend_from_slice(line);
            let has_values = matches!(first_word, [b'v' | b'-' | b'0'..=b'9', ..]);
            self.is_closed = has_values && words(line).next_back() == Some(b"0");
        }
    }

    fn forget_answer(&mut self) {
        self.kept.clear();
        self.is_stated = false;
        self.is_closed = false;
    }
}
