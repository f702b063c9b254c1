//! Decodes the lists of hints that the scanner has copied.

pub const TOO_LARGE: &str = "number too large";
pub const NEGATIVE_ZERO: &str = "-0 is not a number";
/// So many bytes should follow a list, for the sake of the loads that read past a number's end.
pub const PADDING: usize = BLOCK + 4;
/// Binary numbers are decoded in blocks of so many bytes, which have a bit each in a `u64`.
const BLOCK: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Text,
    Binary,
}

/// Appends the code of each number in `bytes[..length]`.
pub fn decode(
    bytes: &[u8],
    length: usize,
    encoding: Encoding,
    codes: &mut Vec<u64>,
) -> Result<(), &'static str> {
    match encoding {
        Encoding::Text => decode_text(&bytes[..length], codes),
        Encoding::Binary => decode_binary(bytes, length, codes),
    }
}

pub fn push_binary(mut code: u64, bytes: &mut Vec<u8>) {
    while code >= 0x80 {
        bytes.push(code.to_le_bytes()[0] | 0x80);
        code >>= 7;
    }
    bytes.push(code.to_le_bytes()[0]);
}

/// Decodes binary numbers of up to four bytes, with no branch on their length, and stops before 0
/// or anything else. Returns how many bytes it read.
pub fn short_numbers(bytes: &[u8], codes: &mut Vec<u64>) -> usize {
    let mut rest = bytes;
    while let Some(word) = rest.first_chunk().map(|four| u32::from_le_bytes(*four)) {
        let last_bytes = !word & 0x8080_8080;
        let code = first_number(word);
        if last_bytes == 0 || code < 2 {
            break;
        }
        codes.push(u64::from(code));
        rest = &rest[last_bytes.trailing_zeros() as usize / 8 + 1..];
    }
    bytes.len() - rest.len()
}

/// The number that starts at a word's lowest byte, if it ends within the word.
fn first_number(word: u32) -> u32 {
    let last_bytes = !word & 0x8080_8080;
    let own_bits = last_bytes ^ last_bytes.wrapping_sub(1);
    let groups = word & own_bits & 0x7F7F_7F7F;
    let pairs = (groups & 0x007F_007F) | (groups & 0x7F00_7F00) >> 1;
    (pairs & 0x3FFF) | (pairs >> 16) << 14
}

/// Finds the ends of the numbers a block at a time, so that no number waits for the one before.
fn decode_binary(bytes: &[u8], length: usize, codes: &mut Vec<u64>) -> Result<(), &'static str> {
    let mut rest = &bytes[..length + PADDING];
    while rest.len() > PADDING {
        let window: &[u8; PADDING] = rest.first_chunk().expect("it is long enough");
        let unwanted = BLOCK.saturating_sub(rest.len() - PADDING);
        let ends = last_bytes(window) & (u64::MAX >> unwanted);
        let goes_on = !ends & (u64::MAX >> unwanted);
        let has_long_number = goes_on & goes_on >> 1 & goes_on >> 2 & goes_on >> 3 != 0;
        if has_long_number {
            let last =
                rest.iter().position(|byte| *byte < 0x80).expect("a list ends in a whole number");
            codes.push(long_number(&rest[..=last])?);
            rest = &rest[last + 1..];
            continue;
        }
        let mut starts = ends << 1 | 1;
        codes.extend((0..ends.count_ones()).map(|_| {
            let start = starts.trailing_zeros() as usize % BLOCK;
            starts &= starts.wrapping_sub(1);
            let word = window[start..].first_chunk().expect("the window goes past the block");
            u64::from(first_number(u32::from_le_bytes(*word)))
        }));
        rest = &rest[BLOCK - ends.leading_zeros() as usize..];
    }
    Ok(())
}

/// Bit i is set if byte i ends a number.
fn last_bytes(window: &[u8; PADDING]) -> u64 {
    /// Multiplying by this gathers the top bits of eight bytes in the highest byte.
    const GATHER: u64 = 0x0002_0408_1020_4081;
    let mut ends = 0;
    for (at, word) in window.as_chunks().0.iter().enumerate() {
        let top_bits = !u64::from_le_bytes(*word) & 0x8080_8080_8080_8080;
        ends |= top_bits.wrapping_mul(GATHER) >> 56 << (8 * at);
    }
    ends
}

#[cold]
fn long_number(bytes: &[u8]) -> Result<u64, &'static str> {
    if bytes.len() > u64::BITS.div_ceil(7) as usize {
        return Err(TOO_LARGE);
    }
    let code = bytes.iter().rev().fold(0, |code, byte| code << 7 | u128::from(byte & 0x7F));
    u64::try_from(code).map_err(|_| TOO_LARGE)
}

/// The scanner has seen that there are only digits, signs and spaces.
fn decode_text(bytes: &[u8], codes: &mut Vec<u64>) -> Result<(), &'static str> {
    for word in bytes.split(|byte| *byte == b' ').filter(|word| !word.is_empty()) {
        let is_negative = word[0] == b'-';
        let digits = &word[usize::from(is_negative)..];
        let mut code: u64 = 0;
        for digit in digits {
            if *digit == b'-' {
                return Err("expected a number, found '-'");
            }
            let shifted = code.checked_mul(10).ok_or(TOO_LARGE)?;
            code = shifted.checked_add(2 * u64::from(digit - b'0')).ok_or(TOO_LARGE)?;
        }
        match code {
            0 if digits.is_empty() => return Err("expected a number, found ' '"),
            0 => return Err(NEGATIVE_ZERO),
            _ => codes.push(code + u64::from(is_negative)),
        }
    }
    Ok(())
}
