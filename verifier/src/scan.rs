//! Untrusted: the bytes of a certificate, as numbers.

use crate::dimacs::is_blank;
use std::io::{ErrorKind, Read};

const CUT_SHORT: &str = "the file ends inside a step";
const TOO_LARGE: &str = "number too large";

/// A line of a text file, or a byte of a binary one.
pub type Place = (&'static str, u64);

pub struct Scanner {
    source: Box<dyn Read + Send>,
    /// `buffer[at..end]` is unread, and `buffer[0]` is byte `offset` of the file.
    buffer: Vec<u8>,
    at: usize,
    end: usize,
    offset: u64,
    line: u64,
    pub binary: bool,
    /// The first bytes of the file, and whether a comment ran past a CR. They may explain a refusal.
    pub start: Vec<u8>,
    pub cr_in_comment: bool,
}

impl Scanner {
    pub fn new(source: Box<dyn Read + Send>) -> Scanner {
        let buffer = vec![0; 1 << 16];
        Scanner {
            source,
            buffer,
            at: 0,
            end: 0,
            offset: 0,
            line: 1,
            binary: false,
            start: Vec::new(),
            cr_in_comment: false,
        }
    }

    pub fn place(&self) -> Place {
        if self.binary { ("byte", self.offset + self.at as u64) } else { ("line", self.line) }
    }

    fn peek(&mut self) -> Result<Option<u8>, String> {
        if self.at == self.end {
            self.refill()?;
        }
        Ok((self.at < self.end).then(|| self.buffer[self.at]))
    }

    fn refill(&mut self) -> Result<(), String> {
        (self.offset, self.at) = (self.offset + self.end as u64, 0);
        self.end = loop {
            match self.source.read(&mut self.buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result.map_err(|error| error.to_string())?,
            }
        };
        if self.offset < 4096 {
            self.start.extend(&self.buffer[..self.end.min(4096)]);
        }
        Ok(())
    }

    /// Steps over the byte that `skip` returned.
    pub fn advance_if(&mut self, wanted: bool) {
        self.at += usize::from(wanted);
    }

    /// Skips blanks, comments and status lines, and peeks at the byte after them.
    pub fn skip(&mut self) -> Result<Option<u8>, String> {
        let mut in_comment = false;
        let mut after_cr = false;
        while let Some(byte) = self.peek()? {
            let is_mark = b"\xEF\xBB\xBF".get(self.at) == Some(&byte) && self.offset == 0;
            in_comment = (in_comment || byte == b'c' || byte == b's') && byte != b'\n';
            if !(in_comment || is_blank(byte) || is_mark) {
                return Ok(Some(byte));
            }
            self.cr_in_comment |= after_cr && in_comment && !is_blank(byte);
            after_cr = in_comment && (after_cr || byte == b'\r');
            self.line += u64::from(byte == b'\n');
            self.at += 1;
        }
        Ok(None)
    }

    /// The next number n, as 2|n| + (n < 0).
    pub fn number(&mut self) -> Result<u64, String> {
        let code = if self.binary { self.binary_number()? } else { self.text_number()? };
        if code == 1 { Err("-0 is not a number".into()) } else { Ok(code) }
    }

    /// Appends the numbers up to the next 0.
    pub fn list(&mut self, codes: &mut Vec<u64>) -> Result<(), String> {
        loop {
            if self.binary {
                self.at += short_numbers(&self.buffer[self.at..self.end], codes);
            }
            match self.number()? {
                0 => return Ok(()),
                code => codes.push(code),
            }
        }
    }

    fn binary_number(&mut self) -> Result<u64, String> {
        let mut code: u128 = 0;
        for group in 0..10 {
            let byte = self.peek()?.ok_or(CUT_SHORT)?;
            self.at += 1;
            code |= u128::from(byte & 0x7F) << (7 * group);
            if byte < 0x80 {
                return u64::try_from(code).map_err(|_| TOO_LARGE.into());
            }
        }
        Err(TOO_LARGE.into())
    }

    fn text_number(&mut self) -> Result<u64, String> {
        let negative = self.skip()?.ok_or(CUT_SHORT)? == b'-';
        self.advance_if(negative);
        let mut code = None;
        while let Some(digit @ b'0'..=b'9') = self.peek()? {
            let next = u128::from(code.unwrap_or(0)) * 10 + 2 * u128::from(digit - b'0');
            code = Some(u64::try_from(next).map_err(|_| TOO_LARGE)?);
            self.at += 1;
        }
        match (code, self.peek()?) {
            (_, Some(byte)) if code.is_none() || !is_blank(byte) => {
                Err(format!("expected a number, found '{}'", byte.escape_ascii()))
            }
            _ => Ok(code.ok_or(CUT_SHORT)? + u64::from(negative)),
        }
    }
}

/// Decodes binary numbers of up to four bytes, with no branch on their length, and stops before
/// anything else. Returns how many bytes it read.
fn short_numbers(bytes: &[u8], codes: &mut Vec<u64>) -> usize {
    let mut rest = bytes;
    while let Some(word) = rest.first_chunk().map(|four| u32::from_le_bytes(*four)) {
        let ends = !word & 0x8080_8080;
        let kept = word & (ends ^ ends.wrapping_sub(1)) & 0x7F7F_7F7F;
        let pairs = (kept & 0x007F_007F) | (kept & 0x7F00_7F00) >> 1;
        let code = (pairs & 0x3FFF) | (pairs >> 16) << 14;
        if ends == 0 || code < 2 {
            break;
        }
        codes.push(u64::from(code));
        rest = &rest[ends.trailing_zeros() as usize / 8 + 1..];
    }
    bytes.len() - rest.len()
}
