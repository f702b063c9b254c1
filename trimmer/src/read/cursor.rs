//! Numbers, in text or binary. Every number n is returned as its code, 2|n| + (n < 0).

use super::varint::{short_literals, short_varint};
use crate::base::types::{Lit, Var};

pub const CUT_SHORT: &str = "the file ends inside a step: it was cut short";
pub const TOO_LARGE: &str = "number too large";

/// What is wrong with a file, and at which byte.
#[derive(Debug)]
pub struct Malformed {
    pub at: usize,
    pub cause: String,
}

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub struct Cursor<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub binary: bool,
    /// Whether a solver's message may stand inside a number.
    has_messages: bool,
}

impl Cursor<'_> {
    pub fn new(bytes: &[u8], at: usize, binary: bool) -> Cursor<'_> {
        Cursor { bytes, at, binary, has_messages: false }
    }

    pub fn in_proof(bytes: &[u8], at: usize, binary: bool) -> Cursor<'_> {
        Cursor { bytes, at, binary, has_messages: true }
    }

    /// In a text file, past any byte-order mark and comments.
    pub fn at_first_word(bytes: &[u8]) -> Cursor<'_> {
        let marked = bytes.starts_with(b"\xEF\xBB\xBF");
        let mut cursor = Cursor::new(bytes, if marked { 3 } else { 0 }, false);
        cursor.skip();
        cursor
    }

    pub fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    pub fn rest(&self) -> &[u8] {
        &self.bytes[self.at..]
    }

    #[cold]
    pub fn fail<T>(&self, cause: impl Into<String>) -> Result<T, Malformed> {
        Err(Malformed { at: self.at, cause: cause.into() })
    }

    #[cold]
    pub fn unexpected<T>(&self, wanted: &str) -> Result<T, Malformed> {
        match self.peek() {
            Some(byte) => self.fail(format!("expected {wanted}, found '{}'", byte.escape_ascii())),
            None => self.fail(CUT_SHORT),
        }
    }

    pub fn skip_line(&mut self) {
        self.at = memchr::memchr(b'\n', self.rest()).map_or(self.bytes.len(), |n| self.at + n + 1);
    }

    /// Skips blanks and comments.
    #[inline]
    pub fn skip(&mut self) {
        while let Some(byte) = self.peek() {
            match byte {
                b'c' => self.skip_line(),
                _ if is_blank(byte) => self.at += 1,
                _ => return,
            }
        }
    }

    /// Skips whatever a solver or an editor puts between the steps of a proof.
    pub fn skip_messages(&mut self) {
        loop {
            if !self.binary {
                self.skip();
            }
            if !self.skip_message_line() {
                return;
            }
        }
    }

    #[inline(always)]
    fn skip_message_line(&mut self) -> bool {
        match self.rest() {
            [b'c' | b's' | b'v', ..] | [b'%', b'R', b'U', b'P', ..] => self.skip_line(),
            [b'o', b' ', b'p', b'r', b'o', b'o', b'f', b' ', b'D', ..] => self.skip_line(),
            [0xEF, 0xBB, 0xBF, ..] if self.at == 0 => self.at = 3,
            [b'\n', ..] => self.at += 1,
            _ => return false,
        }
        true
    }

    /// The same in binary FRAT, which has comments of its own.
    pub fn skip_frat_messages(&mut self) {
        loop {
            if self.peek() == Some(b'c') {
                self.at += frat_comment_length(self.rest());
            } else if !self.skip_message_line() {
                return;
            }
        }
    }

    /// Consumes `letter` if it comes next.
    pub fn eat(&mut self, letter: u8) -> bool {
        if !self.binary {
            self.skip();
        }
        let found = self.peek() == Some(letter);
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    pub fn number(&mut self) -> Result<u64, Malformed> {
        let code = if self.binary { self.varint()? } else { self.decimal()? };
        if code == 1 { self.fail("-0 is not a number") } else { Ok(code) }
    }

    /// A number that binary files store without a sign bit.
    pub fn unsigned(&mut self) -> Result<u64, Malformed> {
        if self.binary { self.varint() } else { Ok(self.decimal()? / 2) }
    }

    #[inline(always)]
    fn varint(&mut self) -> Result<u64, Malformed> {
        let Some((code, rest)) = short_varint(self.rest()) else { return self.long_varint() };
        self.at = self.bytes.len() - rest.len();
        Ok(code.into())
    }

    #[cold]
    fn long_varint(&mut self) -> Result<u64, Malformed> {
        let mut code: u128 = 0;
        for group in 0..10 {
            let Some(byte) = self.peek() else { return self.fail(CUT_SHORT) };
            self.at += 1;
            code |= u128::from(byte & 0x7F) << (7 * group);
            if byte < 0x80 {
                return u64::try_from(code).or_else(|_| self.fail(TOO_LARGE));
            }
        }
        self.fail(TOO_LARGE)
    }

    fn decimal(&mut self) -> Result<u64, Malformed> {
        self.skip();
        let negative = self.peek() == Some(b'-');
        self.at += usize::from(negative);
        let start = self.at;
        let mut value = self.digits(0);
        if self.at == start || self.peek().is_some_and(|byte| !is_blank(byte)) {
            value = self.resume_after_messages(value, self.at > start)?;
        }
        if value >= 1 << 63 { self.fail(TOO_LARGE) } else { Ok(2 * value + u64::from(negative)) }
    }

    /// Appends the next digits to `value`.
    #[inline(always)]
    fn digits(&mut self, mut value: u64) -> u64 {
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            value = value.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
            self.at += 1;
        }
        value
    }

    /// Kissat writes its proof in blocks of 1 MB, and so its messages land between any two bytes.
    #[cold]
    fn resume_after_messages(
        &mut self,
        mut value: u64,
        mut has_digits: bool,
    ) -> Result<u64, Malformed> {
        while self.has_messages && matches!(self.rest(), [b'c', next, ..] if is_blank(*next)) {
            // No solver writes a leading zero, so this 0 is whole.
            if has_digits && value == 0 {
                return Ok(0);
            }
            self.skip_line();
            has_digits |= self.peek().is_some_and(|byte| byte.is_ascii_digit());
            value = self.digits(value);
        }
        if has_digits && self.peek().is_none_or(is_blank) {
            return Ok(value);
        }
        self.unexpected("a number")
    }

    /// Appends the literals up to the next 0.
    #[inline]
    pub fn literals(&mut self, literals: &mut Vec<Lit>) -> Result<(), Malformed> {
        loop {
            if self.binary {
                self.at += short_literals(self.rest(), literals);
            }
            match self.number()? {
                0 => return Ok(()),
                code if code / 2 <= u64::from(Var::MAX.0) => literals.push(Lit(code as u32)),
                code => {
                    return self.fail(format!(
                        "variable {} is above the limit of {}",
                        code / 2,
                        Var::MAX.0
                    ));
                }
            }
        }
    }

    /// Appends the codes up to the next 0.
    pub fn codes(&mut self, codes: &mut Vec<u64>) -> Result<(), Malformed> {
        loop {
            match self.number()? {
                0 => return Ok(()),
                code => codes.push(code),
            }
        }
    }
}

/// A comment of binary FRAT ends at a zero byte. A solver's messages, which may share the stream,
/// end at LF and are followed by a step.
#[cold]
fn frat_comment_length(bytes: &[u8]) -> usize {
    let zero = memchr::memchr(0, bytes);
    let text = &bytes[..zero.unwrap_or(bytes.len())];
    let is_message = |line: &&[u8]| {
        matches!(line, [b'c' | b's' | b'v', b' ', .., b'\n'] | [b'c', b'\n'] | [b'\n'])
    };
    let lines = text.split_inclusive(|byte| *byte == b'\n');
    let messages: usize = lines.take_while(is_message).map(<[u8]>::len).sum();
    let after = &text[messages..];
    let letters = after.iter().filter(|byte| byte.is_ascii_alphabetic() || **byte == b' ').count();
    let is_prose = after.len() >= 8 && after.contains(&b' ') && 4 * letters >= 3 * after.len();
    let is_step = matches!(after, [b'o' | b'a' | b'd' | b'f' | b'r' | b't', ..]) && !is_prose;
    match zero {
        _ if messages > 0 && is_step => messages,
        Some(zero) => zero + 1,
        None => bytes.len(),
    }
}
