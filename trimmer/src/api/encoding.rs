//! The encodings that a caller can ask for.

use crate::write::encode;

/// The two ways to write a certificate or a proof.
///
/// ```
/// use ratchet::{Checker, Encoding, Input};
///
/// let mut binary = Vec::new();
/// Checker::default().convert(Input::bytes("1 -2 0\n0\n"), &mut binary, Encoding::Binary)?;
/// assert_eq!(binary, b"a\x02\x05\0a\0");
/// # Ok::<(), ratchet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// Numbers in 7-bit groups: under half the size of text.
    #[default]
    Binary,
    /// Decimal numbers, a step on each line.
    Text,
}

impl From<Encoding> for encode::Encoding {
    fn from(encoding: Encoding) -> encode::Encoding {
        match encoding {
            Encoding::Binary => encode::Encoding::Binary,
            Encoding::Text => encode::Encoding::Text,
        }
    }
}
