//! The reader of an interaction file: from its bytes to the lines that a verdict is about.
//! `format-spec/incremental.md` has the grammar.

use super::dimacs::{Malformed, has_byte, has_byte_order_mark, is_blank, read_list, skip_gap};
use super::formula::Formula;

// The kinds of line. An answer counts as one line with the status before it.
pub const INPUT: u8 = b'i';
pub const QUERY: u8 = b'q';
pub const MODEL: u8 = b'm';
pub const VALUES: u8 = b'v';
pub const CORE: u8 = b'u';
pub const FAILED: u8 = b'f';
pub const NO_ANSWER: u8 = b's';

/// Each line has a kind, a list of literals, and the byte at which it starts.
pub struct Interaction {
    pub kinds: Vec<u8>,
    pub lists: Formula,
    /// The end of the file follows the last line's start.
    pub starts: Vec<usize>,
}

struct Keyword {
    kind: u8,
    after: usize,
}

pub fn parse_interaction(bytes: &[u8]) -> Result<Interaction, Malformed> {
    let mut at = skip_gap(bytes, if has_byte_order_mark(bytes) { 3 } else { 0 });
    if has_byte(bytes, at, b'p') {
        let end = read_word(bytes, skip_gap(bytes, at + 1))?;
        at = skip_gap(bytes, end);
    }
    let mut run = Interaction { kinds: Vec::new(), lists: Formula::new(), starts: vec![at; 1] };
    let mut list = Vec::new();
    while at < bytes.len() {
        let keyword = read_keyword(bytes, at)?;
        at = skip_gap(bytes, keyword.after);
        list.clear();
        if keyword.kind != NO_ANSWER {
            at = read_list(bytes, at, &mut list, "the file ends inside a line")?;
        }
        run.kinds.push(keyword.kind);
        run.lists.add_clause(&list);
        run.starts.push(at);
    }
    Ok(run)
}

/// An input needs no keyword.
fn read_keyword(bytes: &[u8], from: usize) -> Result<Keyword, Malformed> {
    let letter = bytes[from];
    if letter == b'i' {
        return Ok(Keyword { kind: INPUT, after: from + 1 });
    }
    if letter == b'q' || letter == b'a' {
        return Ok(Keyword { kind: QUERY, after: from + 1 });
    }
    if letter == b's' {
        return read_answer(bytes, from);
    }
    if letter == b'-' || (letter >= b'0' && letter <= b'9') {
        return Ok(Keyword { kind: INPUT, after: from });
    }
    Err(Malformed { at: from, cause: "expected an input, a query or a status" })
}

/// SATISFIABLE, UNSATISFIABLE and UNKNOWN differ in their third letters.
fn read_answer(bytes: &[u8], from: usize) -> Result<Keyword, Malformed> {
    let start = skip_gap(bytes, from + 1);
    let end = read_word(bytes, start)?;
    let status = bytes[start + 2];
    if status == b'K' {
        return Ok(Keyword { kind: NO_ANSWER, after: end });
    }
    let at = skip_gap(bytes, end);
    let has_model = has_byte(bytes, at, MODEL) || has_byte(bytes, at, VALUES);
    let has_core = has_byte(bytes, at, CORE) || has_byte(bytes, at, FAILED);
    if (status == b'T' && has_model) || (status == b'S' && has_core) {
        return Ok(Keyword { kind: bytes[at], after: at + 1 });
    }
    let cause = "expected an m or v line after SATISFIABLE, or a u or f line after UNSATISFIABLE";
    Err(Malformed { at, cause })
}

/// The end of the word at `from`, which has at least three bytes.
fn read_word(bytes: &[u8], from: usize) -> Result<usize, Malformed> {
    let mut at = from;
    while at < bytes.len() && !is_blank(bytes[at]) {
        at += 1;
    }
    if at - from < 3 {
        return Err(Malformed { at: from, cause: "expected a word" });
    }
    Ok(at)
}
