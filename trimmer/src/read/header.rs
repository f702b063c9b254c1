//! The `p cnf` line of a formula.

use super::cursor::{Cursor, Malformed, is_blank};

#[derive(Clone, Copy)]
pub struct Header {
    pub offset: usize,
    /// The offset just after the header.
    pub end: usize,
    pub variables: u64,
    pub clauses: u64,
}

/// The header that a file starts with, if any.
pub fn find_header(bytes: &[u8]) -> Option<Header> {
    read_header(&mut Cursor::at_first_word(bytes)).ok()
}

pub fn read_header(cursor: &mut Cursor) -> Result<Header, Malformed> {
    let offset = cursor.at;
    if cursor.bytes.trim_ascii_start().is_empty() {
        return cursor.fail("the file is empty: expected the header 'p cnf VARIABLES CLAUSES'");
    }
    let words = cursor.rest().strip_prefix(b"p").unwrap_or_default();
    let words = &words[words.iter().take_while(|byte| is_blank(**byte)).count()..];
    if !matches!(words, [b'c', b'n', b'f', blank, ..] if is_blank(*blank)) {
        return cursor.fail("expected the header 'p cnf VARIABLES CLAUSES'");
    }
    cursor.at = cursor.bytes.len() - words.len() + 3;
    let mut count = || match cursor.number()? {
        code if code % 2 == 1 => cursor.fail("the header has a negative count"),
        code if code / 2 > u64::from(u32::MAX) => cursor.fail("number too large"),
        code => Ok(code / 2),
    };
    let (variables, clauses) = (count()?, count()?);
    Ok(Header { offset, end: cursor.at, variables, clauses })
}
