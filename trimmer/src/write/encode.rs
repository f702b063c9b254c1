//! Numbers and steps, in text or binary.

use super::Sink;
use crate::base::types::Lit;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Binary,
    Text,
    /// The binary dialect of dsr-trim and lsr-check. Records start with other bytes, and a
    /// certificate's deletion has an id, as in text.
    DsrBinary,
}

/// In that dialect: what starts a record without ids, and one with them.
const DSR_ADDITION: u8 = 1;
const DSR_DELETION: u8 = 2;
const LSR_ADDITION: u8 = 3;
const LSR_DELETION: u8 = 4;

const BATCH: usize = 64;

pub struct Encoder {
    pub bytes: Vec<u8>,
    encoding: Encoding,
    /// Room for `codes` to work in.
    batch: [u64; BATCH],
}

impl Encoder {
    pub fn new(encoding: Encoding) -> Encoder {
        Encoder { bytes: Vec::new(), encoding, batch: [0; BATCH] }
    }

    pub fn is_text(&self) -> bool {
        self.encoding == Encoding::Text
    }

    /// Starts a record without ids.
    pub fn letter(&mut self, letter: u8) {
        match (self.encoding, letter) {
            (Encoding::Text, b'a') => {}
            (Encoding::DsrBinary, b'a') => self.bytes.push(DSR_ADDITION),
            (Encoding::DsrBinary, b'd') => self.bytes.push(DSR_DELETION),
            _ => self.keyword(letter),
        }
    }

    /// Starts a certificate's addition of the clause with this number.
    pub fn start_addition(&mut self, number: u64) {
        match self.encoding {
            Encoding::Text => {}
            Encoding::Binary => self.bytes.push(b'a'),
            Encoding::DsrBinary => self.bytes.push(LSR_ADDITION),
        }
        self.code(2 * number);
    }

    pub fn start_deletion(&mut self, last_added: u64) {
        match self.encoding {
            Encoding::Text => {
                self.code(2 * last_added);
                self.keyword(b'd');
            }
            Encoding::Binary => self.bytes.push(b'd'),
            Encoding::DsrBinary => {
                self.bytes.push(LSR_DELETION);
                self.code(2 * last_added);
            }
        }
    }

    pub fn keyword(&mut self, letter: u8) {
        self.bytes.push(letter);
        self.bytes.extend(self.is_text().then_some(b' '));
    }

    /// A number that binary files store without a sign bit.
    pub fn unsigned(&mut self, number: u64) {
        if self.is_text() { self.code(number.wrapping_mul(2)) } else { self.varint(number) }
    }

    pub fn drain_into(&mut self, out: Sink) -> std::io::Result<()> {
        out.write_all(&self.bytes).map(|()| self.bytes.clear())
    }

    /// Writes the number n whose code is 2|n| + (n < 0).
    #[inline]
    pub fn code(&mut self, code: u64) {
        if self.is_text() {
            self.bytes.extend((code % 2 == 1).then_some(b'-'));
            self.bytes.extend(itoa::Buffer::new().format(code / 2).as_bytes());
            self.bytes.push(b' ');
        } else {
            self.varint(code);
        }
    }

    fn varint(&mut self, mut code: u64) {
        while code >= 0x80 {
            self.bytes.push(code as u8 | 0x80);
            code >>= 7;
        }
        self.bytes.push(code as u8);
    }

    /// Writes many numbers. In binary, short ones take no branch on their length, and a whole batch
    /// is computed before any is placed, so that the cache misses behind `codes` overlap.
    #[inline]
    pub fn codes(&mut self, mut codes: impl Iterator<Item = u64>) {
        loop {
            let (mut count, mut all) = (0, 0);
            while count < BATCH
                && let Some(code) = codes.next()
            {
                (self.batch[count], all) = (code, all | code);
                count += 1;
            }
            if self.is_text() || all >= 1 << 28 {
                (0..count).for_each(|at| self.code(self.batch[at]));
            } else {
                self.place_short(count);
            }
            if count < BATCH {
                return;
            }
        }
    }

    /// Writes the first numbers of the batch, which are below 2^28.
    fn place_short(&mut self, count: usize) {
        let mut at = self.bytes.len();
        self.bytes.resize(at + 4 * count, 0);
        let bytes = &mut self.bytes[..];
        for code in &self.batch[..count] {
            let (encoded, length) = short_varint(*code as u32);
            bytes[at..at + 4].copy_from_slice(&encoded.to_le_bytes());
            at += length;
        }
        self.bytes.truncate(at);
    }

    pub fn literals(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.codes(literals.into_iter().map(|lit| u64::from(lit.0)));
    }

    /// A certificate's deletion of these numbers, if there are any.
    pub fn deletion(&mut self, last_added: u64, numbers: impl Iterator<Item = u64>) {
        let mut numbers = numbers.peekable();
        if numbers.peek().is_some() {
            self.start_deletion(last_added);
            numbers.for_each(|number| self.code(2 * number));
            self.end();
        }
    }

    /// A letter and a list, as in an incremental run.
    pub fn line(&mut self, letter: u8, literals: &[Lit]) {
        self.keyword(letter);
        self.literals(literals.iter().copied());
        self.end();
    }

    pub fn status(&mut self, word: &str) {
        self.keyword(b's');
        self.bytes.extend(word.as_bytes());
        self.bytes.extend(self.is_text().then_some(b'\n'));
    }

    /// Ends a step's last list.
    pub fn end(&mut self) {
        self.bytes.extend_from_slice(if self.is_text() { b"0\n" } else { b"\0" });
    }
}

/// A number below 2^28 in up to four bytes, and how many.
#[inline(always)]
fn short_varint(code: u32) -> (u32, usize) {
    let halves = (code & 0x3FFF) | (code >> 14) << 16;
    let groups = (halves & 0x007F_007F) | (halves & 0x3F80_3F80) << 1;
    // Every byte below the highest that is not zero says that more follow.
    let more = (groups | 1).ilog2() / 8;
    (groups | [0, 0x80, 0x8080, 0x80_8080][more as usize], more as usize + 1)
}
