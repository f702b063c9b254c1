//! The bytes of a certificate, as numbers. A number n comes as its code, 2|n| + (n < 0).

use super::hints::{Encoding, NEGATIVE_ZERO, TOO_LARGE, push_binary, short_numbers};
use super::recognise::{self, BYTE_ORDER_MARK};
use super::refusal::{Input, Refusal};
use ratchet_kernel::dimacs::is_blank;
use std::ffi::CStr;
use std::fmt;
use std::io::{ErrorKind, Read};

const CUT_SHORT: &str = "the file ends inside a step";
const BUFFER_SIZE: usize = 1 << 16;
/// So many of the first bytes are kept, to tell what kind of file was refused.
const SAMPLE_SIZE: usize = 1 << 12;
/// A binary list can look like one line of text. To look like more it must repeat its literals.
const LINES_THAT_SHOW_TEXT: usize = 3;

#[derive(Clone, Copy)]
pub enum Place {
    Line(u64),
    Byte(u64),
}

pub struct Scanner<'a> {
    source: Box<dyn Read + Send + 'a>,
    /// `buffer[at..end]` is unread, and `buffer[0]` is byte `offset` of the file.
    buffer: Vec<u8>,
    at: usize,
    end: usize,
    offset: u64,
    line: u64,
    pub encoding: Encoding,
    sample: Vec<u8>,
    pub has_cr_in_comment: bool,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Place::Line(line) => write!(out, "line {line}"),
            Place::Byte(byte) => write!(out, "byte {byte}"),
        }
    }
}

impl<'a> Scanner<'a> {
    pub fn new(source: impl Read + Send + 'a) -> Scanner<'a> {
        Scanner {
            source: Box::new(source),
            buffer: vec![0; BUFFER_SIZE],
            at: 0,
            end: 0,
            offset: 0,
            line: 1,
            encoding: Encoding::Text,
            sample: Vec::new(),
            has_cr_in_comment: false,
        }
    }

    /// How many bytes have been read.
    pub fn position(&self) -> u64 {
        self.offset + self.at as u64
    }

    pub fn place(&self) -> Place {
        match self.encoding {
            Encoding::Text => Place::Line(self.line),
            Encoding::Binary => Place::Byte(self.position()),
        }
    }

    /// The refusal of a file that breaks the grammar here.
    pub fn malformed(&self, cause: String) -> Refusal {
        match recognise::packaging(&self.sample) {
            Some(packaging) => Refusal::bad_input(Input::Certificate, packaging),
            None => Refusal::bad_input(Input::Certificate, cause).at(self.place()),
        }
    }

    /// What is odd about the file as a whole, and may be why it is refused.
    pub fn oddity(&self) -> Option<&'static str> {
        let cr_in_comment = self.has_cr_in_comment.then_some(recognise::CR_IN_COMMENT);
        recognise::unhinted(&self.sample).or(cr_in_comment)
    }

    /// Steps over the byte that `skip_gap` returned.
    pub fn advance(&mut self) {
        self.at += 1;
    }

    /// Skips blanks, comments and status lines, and peeks at the byte after them.
    pub fn skip_gap(&mut self) -> Result<Option<u8>, String> {
        loop {
            match self.skip_to_letter()? {
                Some(b's') => self.skip_comment()?,
                other => return Ok(other),
            }
        }
    }

    /// The same for LIDRUP, whose status lines count.
    pub fn skip_to_letter(&mut self) -> Result<Option<u8>, String> {
        while let Some(byte) = self.peek()? {
            if byte == b'c' {
                self.skip_comment()?;
            } else if is_blank(byte) || self.is_in_byte_order_mark(byte) {
                self.line += u64::from(byte == b'\n');
                self.at += 1;
            } else {
                return Ok(Some(byte));
            }
        }
        Ok(None)
    }

    /// At the start of LIDRUP: text has a blank after each letter, and no zero byte. Reads on until
    /// that is plain, so the result does not depend on how a pipe splits the bytes.
    pub fn settle_encoding(&mut self) -> Result<(), String> {
        let mut closed_lines = 0;
        for ahead in 1..BUFFER_SIZE {
            let Some(byte) = self.peek_ahead(ahead)? else { break };
            if byte == 0 || (ahead == 1 && !is_blank(byte)) {
                self.encoding = Encoding::Binary;
                break;
            }
            let seen = &self.buffer[self.at..=self.at + ahead];
            closed_lines += usize::from(matches!(seen, [.., b' ', b'0', b'\n' | b'\r']));
            if closed_lines == LINES_THAT_SHOW_TEXT {
                break;
            }
        }
        Ok(())
    }

    pub fn take_byte(&mut self) -> Result<u8, String> {
        let byte = self.peek()?.ok_or(CUT_SHORT)?;
        self.at += 1;
        Ok(byte)
    }

    pub fn number(&mut self) -> Result<u64, String> {
        let code = match self.encoding {
            Encoding::Text => self.text_number()?,
            Encoding::Binary => self.binary_number()?,
        };
        if code == 1 { Err(NEGATIVE_ZERO.into()) } else { Ok(code) }
    }

    /// Appends the numbers up to the next 0.
    pub fn list(&mut self, codes: &mut Vec<u64>) -> Result<(), String> {
        loop {
            if self.encoding == Encoding::Binary {
                self.at += short_numbers(&self.buffer[self.at..self.end], codes);
            }
            match self.number()? {
                0 => return Ok(()),
                code => codes.push(code),
            }
        }
    }

    /// Copies the numbers up to the next 0 without decoding them, as far as their end is plain to
    /// see. Hints are most of a certificate, and this leaves them to the threads that check them.
    pub fn copy_list(&mut self, copy: &mut Vec<u8>) -> Result<Encoding, String> {
        if self.encoding == Encoding::Text && self.copy_text_list(copy) {
            return Ok(Encoding::Text);
        }
        loop {
            if self.encoding == Encoding::Binary {
                self.copy_binary_numbers(copy);
            }
            match self.number()? {
                0 => return Ok(Encoding::Binary),
                code => push_binary(code, copy),
            }
        }
    }

    /// Copies the whole numbers before the buffer's next zero byte. None of those is 0.
    fn copy_binary_numbers(&mut self, copy: &mut Vec<u8>) {
        let unread = &self.buffer[self.at..self.end];
        let nonzero = CStr::from_bytes_until_nul(unread).map_or(unread, CStr::to_bytes);
        let length = nonzero.iter().rposition(|byte| *byte < 0x80).map_or(0, |last| last + 1);
        copy.extend_from_slice(&nonzero[..length]);
        self.at += length;
    }

    /// Copies the rest of the line, if that is nothing but a list with spaces between its numbers.
    fn copy_text_list(&mut self, copy: &mut Vec<u8>) -> bool {
        let unread = &self.buffer[self.at..self.end];
        let line = &unread[..plain_text_length(unread)];
        let ends_in_zero = matches!(unread[line.len()..], [b' ', b'0', b'\n' | b'\r', ..]);
        if ends_in_zero {
            copy.extend_from_slice(line);
            self.at += line.len() + b" 0".len();
        }
        ends_in_zero
    }

    fn peek(&mut self) -> Result<Option<u8>, String> {
        if self.at == self.end {
            self.refill()?;
        }
        Ok((self.at < self.end).then(|| self.buffer[self.at]))
    }

    /// The byte that comes so many after the next.
    fn peek_ahead(&mut self, ahead: usize) -> Result<Option<u8>, String> {
        while self.at + ahead >= self.end {
            if self.refill()? == 0 {
                return Ok(None);
            }
        }
        Ok(Some(self.buffer[self.at + ahead]))
    }

    /// Reads once, behind the bytes that are still unread. Returns how many came.
    #[cold]
    fn refill(&mut self) -> Result<usize, String> {
        if self.at > 0 {
            self.buffer.copy_within(self.at..self.end, 0);
            self.offset += self.at as u64;
            self.end -= self.at;
            self.at = 0;
        }
        let count = loop {
            match self.source.read(&mut self.buffer[self.end..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result.map_err(|error| error.to_string())?,
            }
        };
        let wanted = count.min(SAMPLE_SIZE - self.sample.len());
        self.sample.extend_from_slice(&self.buffer[self.end..][..wanted]);
        self.end += count;
        Ok(count)
    }

    fn is_in_byte_order_mark(&self, byte: u8) -> bool {
        usize::try_from(self.position()).is_ok_and(|at| BYTE_ORDER_MARK.get(at) == Some(&byte))
    }

    pub fn skip_comment(&mut self) -> Result<(), String> {
        let mut is_past_cr = false;
        while let Some(byte) = self.peek()?.filter(|byte| *byte != b'\n') {
            is_past_cr |= byte == b'\r';
            self.has_cr_in_comment |= is_past_cr && !is_blank(byte);
            self.at += 1;
        }
        Ok(())
    }

    pub fn binary_number(&mut self) -> Result<u64, String> {
        let mut code: u128 = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.take_byte()?;
            code |= u128::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return u64::try_from(code).map_err(|_| TOO_LARGE.into());
            }
        }
        Err(TOO_LARGE.into())
    }

    fn text_number(&mut self) -> Result<u64, String> {
        let is_negative = self.skip_gap()?.ok_or(CUT_SHORT)? == b'-';
        self.at += usize::from(is_negative);
        let mut code = None;
        while let Some(digit @ b'0'..=b'9') = self.peek()? {
            let longer = u128::from(code.unwrap_or(0)) * 10 + 2 * u128::from(digit - b'0');
            code = Some(u64::try_from(longer).map_err(|_| TOO_LARGE)?);
            self.at += 1;
        }
        match self.peek()? {
            Some(byte) if code.is_none() || !is_blank(byte) => {
                Err(format!("expected a number, found '{}'", byte.escape_ascii()))
            }
            _ => Ok(code.ok_or(CUT_SHORT)? + u64::from(is_negative)),
        }
    }
}

/// The length of the first run of digits, signs and spaces in which no word starts with 0.
fn plain_text_length(bytes: &[u8]) -> usize {
    /// The compiler tests so many bytes with a few vector instructions.
    const BLOCK: usize = 32;
    let is_plain = |byte: u8, next: u8| {
        let is_space = (byte == b' ') & (next != b'0');
        byte.is_ascii_digit() | (byte == b'-') | is_space
    };
    let mut length = 0;
    while let Some(block) = bytes[length..].first_chunk::<{ BLOCK + 1 }>()
        && (0..BLOCK).fold(true, |all, at| all & is_plain(block[at], block[at + 1]))
    {
        length += BLOCK;
    }
    length + bytes[length..].windows(2).take_while(|two| is_plain(two[0], two[1])).count()
}
