//! Numbers and steps, in text or binary.

use super::Sink;
use crate::base::types::Lit;
use wide::i32x4;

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
/// So many numbers fit a vector.
const GROUP: usize = 4;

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
        let (mut words, mut lengths) = ([[0; GROUP]; BATCH / GROUP], [[0; GROUP]; BATCH / GROUP]);
        let (groups, _) = self.batch.as_chunks::<GROUP>();
        for (number, group) in groups.iter().enumerate().take(count.div_ceil(GROUP)) {
            (words[number], lengths[number]) = short_varints(group.map(|code| code as i32));
        }
        for (word, length) in words.as_flattened()[..count].iter().zip(lengths.as_flattened()) {
            bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
            at += *length as usize;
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

/// Encodes numbers below 2^28. Returns each one's bytes as a word, and its length.
#[inline(always)]
fn short_varints(codes: [i32; GROUP]) -> ([i32; GROUP], [i32; GROUP]) {
    let (codes, all) = (i32x4::new(codes), i32x4::splat);
    let (mut words, mut lengths) = (codes & all(0x7F), all(1));
    for byte in 1..4 {
        // A comparison gives -1 where it holds.
        let is_used = codes.simd_gt(all((1 << (7 * byte)) - 1));
        words |= is_used & all(0x80 << (8 * (byte - 1)));
        words |= (codes << byte) & all(0x7F << (8 * byte));
        lengths -= is_used;
    }
    (words.to_array(), lengths.to_array())
}
