//! Text whose lines end in a carriage return (CR) alone, everywhere or in places.

use super::cursor::{Cursor, is_blank};
use super::header::find_header;
use super::lines::{head, tail, words};
use super::syntax::is_binary;

pub const CR_IN_COMMENT: &str = "a comment goes on past a carriage return (CR), up to the next LF";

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
