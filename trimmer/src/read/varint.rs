//! Binary numbers of up to four bytes, decoded with no branch on their length, which is hard to predict.

use crate::base::types::Lit;
use wide::u8x16;

/// The ends of numbers are found in this many bytes at once, one for each bit of a word.
const BLOCK: usize = 64;

/// Splits off the first number, if it is short.
#[inline(always)]
pub fn short_varint(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let word = u32::from_le_bytes(*bytes.first_chunk()?);
    let ends = std::num::NonZeroU32::new(!word & 0x8080_8080)?;
    Some((decode(word), &bytes[ends.trailing_zeros() as usize / 8 + 1..]))
}

/// The number that a word starts with, and that ends in it.
#[inline(always)]
fn decode(word: u32) -> u32 {
    let ends = !word & 0x8080_8080;
    let kept = word & (ends ^ ends.wrapping_sub(1)) & 0x7F7F_7F7F;
    let pairs = (kept & 0x007F_007F) | (kept & 0x7F00_7F00) >> 1;
    (pairs & 0x3FFF) | (pairs >> 16) << 14
}

/// Appends the literals that `bytes` start with, and returns how many bytes they have. It stops at
/// a number that is 0, 1, long or padded, and near the end of the bytes.
#[inline(always)]
pub fn short_literals(bytes: &[u8], literals: &mut Vec<Lit>) -> usize {
    let mut read = 0;
    while let Some(block) = bytes[read..].first_chunk::<{ BLOCK + 4 }>() {
        let continued = bits(block, |part| part);
        let starts = !(continued << 1);
        let zeros = bits(block, |part| part.simd_eq(u8x16::splat(0)));
        let ones = bits(block, |part| part.simd_eq(u8x16::splat(1)));
        let long = continued & continued >> 1 & continued >> 2 & continued >> 3;
        let stops = zeros | (ones & starts) | long;
        let mut ends = !continued & !stops & stops.wrapping_sub(1);
        let mut start = 0;
        while ends != 0 {
            let word = block[start % BLOCK..].first_chunk().copied().unwrap_or_default();
            literals.push(Lit(decode(u32::from_le_bytes(word))));
            start = ends.trailing_zeros() as usize + 1;
            ends &= ends - 1;
        }
        read += start;
        if stops != 0 {
            break;
        }
    }
    read
}

/// The top bit of each byte that `test` makes of a block.
#[inline(always)]
fn bits(block: &[u8; BLOCK + 4], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let (parts, _) = block.as_chunks::<16>();
    let each = parts.iter().map(|part| u64::from(test(u8x16::new(*part)).to_bitmask()));
    each.enumerate().fold(0, |all, (at, bits)| all | bits << (16 * at))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::cursor::Cursor;

    #[test]
    fn a_block_gives_the_literals_that_single_numbers_give() {
        let (mut random, mut total) = (fastrand::Rng::with_seed(7), 0);
        for _ in 0..20_000 {
            let byte = |_| match random.u8(..100) {
                0 => random.choice([0, 1, 0x80, 0x81]).unwrap(),
                1..30 => random.u8(0x80..),
                _ => random.u8(2..0x80),
            };
            let (bytes, mut literals) = (Vec::from_iter((0..200).map(byte)), Vec::new());
            let read = short_literals(&bytes, &mut literals);
            let mut cursor = Cursor::new(&bytes, 0, true);
            for lit in &literals {
                assert!(lit.0 >= 2 && cursor.number().unwrap() == u64::from(lit.0));
            }
            assert_eq!(cursor.at, read);
            total += read;
        }
        assert!(total > 20_000 * BLOCK);
    }
}
