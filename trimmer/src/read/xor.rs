//! Tells whether a proof has XOR steps, and whether a formula has `x` lines: `format-spec/xor.md`.

use super::chunk::Dialect;
use super::cursor::{Cursor, is_blank};
use super::grammar::Action;
use super::lines::{head, is_line_end, words};
use super::scan::scan;
use super::source::Source;
use super::syntax::{Format, Syntax, first_step};
use crate::base::error::Error;
use memchr::{memchr_iter, memmem};
use std::ops::Range;

/// The `x` of an XOR step is at most this far into its line.
const LONGEST_KEYWORD: usize = 32;

/// The syntax of a proof that has XOR steps. `plain` is what it would be taken for without them.
pub fn recognise(proof: &Source, plain: Syntax) -> Option<Syntax> {
    let bytes = proof.bytes();
    // Only XOR steps near the start can make a proof with ids pass for DRAT.
    let end = if plain.format == Format::Drat { head(bytes).len() } else { bytes.len() };
    let mut pieces = proof.pieces(0..end);
    if plain.binary {
        let syntax = Syntax::new(Format::Xlrup, true);
        let is_likely = plain.format != Format::Frat && pieces.any(|it| may_have_step(bytes, it));
        return (is_likely && has_xor_step(proof, syntax)).then_some(syntax);
    }
    let starts_step = |at: usize| {
        let before = &bytes[at.saturating_sub(LONGEST_KEYWORD)..at];
        let line = before.rsplit(is_line_end).next().unwrap_or_default();
        let words = Vec::from_iter(words(line));
        matches!(words[..], [] | [b"o" | b"a" | b"i"] | [b"i", b"c"])
            && line.len() < LONGEST_KEYWORD
            && matches!(bytes.get(at + 1), Some(b' ' | b'\t'))
    };
    let has_step = |piece: Range<usize>| {
        memchr_iter(b'x', &bytes[piece.clone()]).any(|at| starts_step(piece.start + at))
    };
    pieces.any(has_step).then(|| Syntax::new(text_format(proof, plain.format), false))
}

/// Whether an XOR step's keyword starts here, at the start of the file or after a zero byte.
fn may_have_step(bytes: &[u8], piece: Range<usize>) -> bool {
    let window = &bytes[piece.start..bytes.len().min(piece.end + 2)];
    let is_first = piece.start == 0 && bytes[first_step(bytes)..].starts_with(b"x");
    is_first || [b"\0xo", b"\0xi"].iter().any(|start| memmem::find(window, *start).is_some())
}

fn has_xor_step(proof: &Source, syntax: Syntax) -> bool {
    let mut is_found = false;
    let enough = proof.malformed(0, true, "the rest does not matter");
    drop(scan(proof, 0, Dialect { syntax, witnesses: false }, |chunk| {
        is_found = chunk.steps().any(|step| matches!(step.action, Action::Xor(_)))
            || (chunk.malformed.is_some() && proof.bytes()[chunk.last_start] == b'x');
        if is_found { Err(enough.clone()) } else { Ok(()) }
    }));
    is_found
}

/// The two formats name an input XOR alike, and differ in every other step.
fn text_format(proof: &Source, plain: Format) -> Format {
    if !proof.is_start() {
        return if plain == Format::Frat { Format::FratXor } else { Format::Xlrup };
    }
    let bytes = proof.bytes();
    let verdict = |line: &[u8]| match Vec::from_iter(words(line).take(2))[..] {
        [b"o", b"x"] => None,
        [b"i", b"x"] if !line.contains(&b'l') => Some(Format::Xlrup),
        [[b'0'..=b'9', ..] | b"x", ..] | [b"i", b"cx" | b"cb"] => Some(Format::Xlrup),
        [b"o" | b"a" | b"d" | b"f" | b"i" | b"r", ..] => Some(Format::FratXor),
        _ => None,
    };
    bytes[first_step(bytes)..].split(is_line_end).find_map(verdict).unwrap_or(Format::Xlrup)
}

/// Whether a formula has an `x` outside its comments. Only reading it can tell that this starts an XOR.
pub fn may_have_xor_lines(formula: &Source) -> bool {
    let mut rest = formula.bytes();
    while let Some(found) = memchr::memchr(b'x', rest) {
        let line = memchr::memrchr(b'\n', &rest[..found]).unwrap_or(0);
        if !words(&rest[line..found]).any(|word| word.starts_with(b"c") && word != b"cnf") {
            return true;
        }
        rest = memchr::memchr(b'\n', &rest[found..]).map_or(&[], |end| &rest[found + end..]);
    }
    false
}

/// The same formula under `p cnf`, if its header is `p xnf`. That is how cnf2xnf announces `x` lines.
pub fn with_cnf_header(formula: Source) -> Result<Source, Error> {
    let bytes = formula.bytes();
    let Some(at) = find_xnf(bytes) else { return Ok(formula) };
    let mut copy = Source::written(&formula.name, |out| {
        out.write_all(&bytes[..at])?;
        out.write_all(b"c")?;
        formula.pieces(at + 1..bytes.len()).try_for_each(|piece| out.write_all(&bytes[piece]))
    })?;
    copy.layers = [&formula.layers[..], &["xnf header"]].concat();
    Ok(copy)
}

/// The offset of the word `xnf` in the header.
fn find_xnf(bytes: &[u8]) -> Option<usize> {
    let cursor = Cursor::at_first_word(bytes);
    let words = cursor.rest().strip_prefix(b"p")?.trim_ascii_start();
    let is_xnf = matches!(words, [b'x', b'n', b'f', blank, ..] if is_blank(*blank));
    is_xnf.then_some(bytes.len() - words.len())
}
