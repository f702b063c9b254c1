//! Text as lines and words, and whether the lines close with 0.

use super::cursor::is_blank;

/// How much of a file's start, or end, stands for the whole in a guess at the cause of a failure.
pub const SAMPLE: usize = 1 << 16;

pub fn head(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE)]
}

pub fn tail(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len().saturating_sub(SAMPLE)..]
}

pub fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

pub fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|byte| is_blank(*byte)).filter(|word| !word.is_empty())
}

/// The lines that start with a number, with `d` or with `x`, each with its offset.
pub fn numeric_lines(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let lines = bytes.split_inclusive(is_line_end).scan(0, |offset, line| {
        *offset += line.len();
        Some((*offset - line.len(), line.trim_ascii()))
    });
    lines.filter(|(_, line)| matches!(line, [b'0'..=b'9' | b'-' | b'd' | b'x', ..]))
}

/// Whether a line has neither a closing 0 nor a comment.
pub fn lacks_zero(line: &[u8]) -> bool {
    words(line).next_back() != Some(b"0") && !line.contains(&b'c')
}

/// Whether at least half of a file's first lines, and more than its last one, lack their 0.
pub fn mostly_lack_zeros(bytes: &[u8]) -> bool {
    let lacking: Vec<bool> = numeric_lines(head(bytes)).map(|(_, line)| lacks_zero(line)).collect();
    let count = lacking.iter().rev().skip(1).filter(|lacks| **lacks).count();
    count > 0 && 2 * count >= lacking.len()
}

/// The text up to its last line end.
pub fn whole_lines(text: &[u8]) -> &[u8] {
    &text[..memchr::memrchr(b'\n', text).map_or(0, |end| end + 1)]
}
