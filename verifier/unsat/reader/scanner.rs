//! The bytes of a certificate, as steps: `format-spec/certificate.md`.

use ratchet_kernel::dimacs::is_blank;
use std::io::{BufReader, Bytes, Read};
use std::iter::Peekable;

const CUT_SHORT: &str = "the file ends inside a step";
const TOO_LARGE: &str = "number too large";
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// The letters of an addition and a deletion in dsr-trim's binary dialect.
const DSR_ADDITION: u8 = 3;
const DSR_DELETION: u8 = 4;

/// A number n comes as its code, 2|n| + (n < 0).
pub enum Step {
    Addition { id: u64, literals: Vec<u64>, hints: Vec<u64> },
    Deletion(Vec<u64>),
}

pub struct Scanner {
    bytes: Peekable<Bytes<BufReader<Box<dyn Read + Sync>>>>,
    is_binary: bool,
    pub bytes_read: usize,
    line: usize,
}

impl Scanner {
    pub fn new(source: Box<dyn Read + Sync>) -> Scanner {
        let bytes = BufReader::new(source).bytes().peekable();
        Scanner { bytes, is_binary: false, bytes_read: 0, line: 1 }
    }

    pub fn place(&self) -> String {
        let Scanner { bytes_read, line, .. } = self;
        if self.is_binary { format!("byte {bytes_read}") } else { format!("line {line}") }
    }

    /// From the first step that starts with a letter, the file is binary.
    pub fn next_step(&mut self) -> Result<Option<Step>, String> {
        let Some(letter) = self.skip_gap()? else { return Ok(None) };
        if matches!(letter, b'a' | b'd' | DSR_ADDITION | DSR_DELETION) {
            self.is_binary = true;
            self.take_byte()?;
        } else if self.is_binary {
            return Err(format!("expected a binary step, found '{}'", letter.escape_ascii()));
        }
        let id = if letter == b'd' { 0 } else { self.number()? };
        let is_text_deletion = !self.is_binary && self.skip_gap()? == Some(b'd');
        if is_text_deletion {
            self.take_byte()?;
        }
        if is_text_deletion || letter == b'd' || letter == DSR_DELETION {
            return Ok(Some(Step::Deletion(self.list()?)));
        }
        Ok(Some(Step::Addition { id, literals: self.list()?, hints: self.list()? }))
    }

    /// The numbers up to the next 0.
    fn list(&mut self) -> Result<Vec<u64>, String> {
        let mut codes = Vec::new();
        loop {
            match self.number()? {
                0 => return Ok(codes),
                code => codes.push(code),
            }
        }
    }

    fn number(&mut self) -> Result<u64, String> {
        let code = if self.is_binary { self.binary_number()? } else { self.text_number()? };
        if code == 1 { Err("-0 is not a number".into()) } else { Ok(code) }
    }

    fn binary_number(&mut self) -> Result<u64, String> {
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
        if is_negative {
            self.take_byte()?;
        }
        let mut code = None;
        while let Some(digit @ b'0'..=b'9') = self.peek()? {
            let longer = u128::from(code.unwrap_or(0)) * 10 + 2 * u128::from(digit - b'0');
            code = Some(u64::try_from(longer).map_err(|_| TOO_LARGE)?);
            self.take_byte()?;
        }
        match self.peek()? {
            Some(byte) if code.is_none() || !is_blank(byte) => {
                Err(format!("expected a number, found '{}'", byte.escape_ascii()))
            }
            _ => Ok(code.ok_or(CUT_SHORT)? + u64::from(is_negative)),
        }
    }

    /// Skips blanks, comments and status lines, and peeks at the byte after them.
    fn skip_gap(&mut self) -> Result<Option<u8>, String> {
        let mut in_comment = false;
        while let Some(byte) = self.peek()? {
            in_comment = (in_comment || byte == b'c' || byte == b's') && byte != b'\n';
            let in_mark = BYTE_ORDER_MARK.get(self.bytes_read) == Some(&byte);
            if !in_comment && !in_mark && !is_blank(byte) {
                return Ok(Some(byte));
            }
            self.line += usize::from(byte == b'\n');
            self.take_byte()?;
        }
        Ok(None)
    }

    fn take_byte(&mut self) -> Result<u8, String> {
        let byte = self.bytes.next().ok_or(CUT_SHORT)?;
        self.bytes_read += 1;
        byte.map_err(|error| error.to_string())
    }

    fn peek(&mut self) -> Result<Option<u8>, String> {
        let byte = self.bytes.peek().map(|byte| byte.as_ref().copied());
        byte.transpose().map_err(|error| error.to_string())
    }
}
