//! SHA-256, as reports, receipts and checkpoints write it.

use sha2::{Digest as _, Sha256};
use std::fmt;
use std::io::{self, Write};

/// 64 hexadecimal digits in lower case, and so safe in a file's name.
#[derive(Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct Digest(String);

/// Hashes and counts the bytes on their way to a writer.
pub struct Digesting<W> {
    out: W,
    state: Sha256,
    bytes: u64,
}

impl Digest {
    pub fn of(bytes: &[u8]) -> Digest {
        Digest::spell(&Sha256::digest(bytes))
    }

    pub fn spell(hash: &[u8]) -> Digest {
        Digest(hash.iter().map(|byte| format!("{byte:02x}")).collect())
    }

    /// Enough to tell two files apart by name.
    pub fn short(&self) -> &str {
        &self.0[..16]
    }
}

impl TryFrom<String> for Digest {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Digest, &'static str> {
        let is_digit = |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
        let is_digest = text.len() == 64 && text.bytes().all(is_digit);
        if is_digest { Ok(Digest(text)) } else { Err("expected 64 hexadecimal digits") }
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl<W: Write> Digesting<W> {
    pub fn new(out: W) -> Digesting<W> {
        Digesting { out, state: Sha256::new(), bytes: 0 }
    }

    /// The digest and the number of the bytes.
    pub fn finish(mut self) -> io::Result<(Digest, u64)> {
        self.out.flush().map(|()| (Digest::spell(&self.state.finalize()), self.bytes))
    }
}

impl<W: Write> Write for Digesting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.state.update(&bytes[..count]);
        self.bytes += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
