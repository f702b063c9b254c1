//! Text as lines: what ends them, and whether they close with 0.

use super::cursor::{Cursor, is_blank};
use super::formula::find_header;
use super::syntax::is_binary;

/// How much of a file's start, or end, stands for the whole in a guess at the cause of a failure.
pub const SAMPLE: usize = 1 << 16;

pub const CR_IN_COMMENT: &str = "a comment goes on past a carriage return (CR), up to the next LF";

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

/// Whether this is text whose lines end in CR alone. An editor may have put an LF at its very end.
pub fn ends_lines_with_cr(bytes: &[u8]) -> bool {
    let body = bytes.trim_ascii_end();
    memchr::memchr2(b'\n', 0, body).is_none()
        && memchr::memchr(b'\r', body).is_some()
        && !is_binary(bytes)
}

/// Whether a file must have LF for CR before it is read. To our readers and the verifier's a CR is a
/// blank, which is right for bare numbers but ends no comment.
pub fn needs_lf(bytes: &[u8]) -> bool {
    let is_bare = |byte: &u8| is_blank(*byte) || matches!(byte, b'0'..=b'9' | b'-' | b'd');
    ends_lines_with_cr(bytes) && !bytes.iter().all(is_bare) && !is_whole_formula(bytes)
}

/// Whether text without LF is a formula as it stands: its first comment, which hides all that
/// follows, comes after the header's clauses.
fn is_whole_formula(bytes: &[u8]) -> bool {
    let Some(header) = find_header(bytes) else { return false };
    let rest = &bytes[header.end..];
    let Some(comment) = memchr::memchr(b'c', rest) else { return true };
    let closed_lists = words(&rest[..comment]).filter(|word| *word == b"0").count();
    let blocks = words(&rest[..comment]).filter(|word| matches!(word, [b'a' | b'e'])).count();
    closed_lists as u64 == header.clauses + blocks as u64
}

pub fn put_lf_for_cr(bytes: &mut [u8]) {
    bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
}

/// Where a comment has a CR and then what looks like data, as in a file with mixed line ends.
pub fn hidden_line(bytes: &[u8]) -> Option<usize> {
    memchr::memchr(b'\r', head(bytes)).or(memchr::memchr(b'\r', tail(bytes)))?;
    let mut cursor = Cursor::new(bytes, 0, false);
    loop {
        cursor.at += memchr::memchr(b'c', cursor.rest())?;
        if cursor.rest().starts_with(b"cnf") {
            cursor.at += 1;
            continue;
        }
        let start = cursor.at;
        cursor.skip_line();
        if bytes[start..cursor.at].split(|byte| *byte == b'\r').skip(1).any(looks_like_data) {
            return Some(start);
        }
    }
}

fn looks_like_data(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    line.starts_with(b"p cnf") || line.starts_with(b"(") || words(line).next_back() == Some(b"0")
}

/// The lines that start with a number or with `d`, each with its offset.
pub fn numeric_lines(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let lines = bytes.split_inclusive(is_line_end).scan(0, |offset, line| {
        *offset += line.len();
        Some((*offset - line.len(), line.trim_ascii()))
    });
    lines.filter(|(_, line)| matches!(line, [b'0'..=b'9' | b'-' | b'd', ..]))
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
