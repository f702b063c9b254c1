//! A formula in the strictest DIMACS, for programs that read less generously than we do.
//!
//! In that form the header is true, each clause has a line of its own, single spaces part the
//! numbers, every line ends in LF, and comments are whole lines of printable ASCII.

use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::read::chunk::{Action, Chunk};
use crate::read::formula::{find_header, read_formula_with_xors, variable_limit};
use crate::read::source::Source;
use crate::write::encode::{Encoder, Encoding};
use std::io;
use std::ops::Range;

/// Some readers take a comment into a buffer of fixed size.
const LONGEST_COMMENT: u16 = 1000;

/// The counts of a header.
#[derive(PartialEq, Eq)]
struct Counts {
    variables: u64,
    clauses: u64,
}

/// A copy of the formula in plain DIMACS, with the same clauses and `x` lines in the same order.
/// `None` if the formula has that form already. Without `ignore_header`, a wrong header is left for
/// the formula's readers to refuse.
pub fn rewritten(
    formula: &Source,
    ignore_header: bool,
    cancel: &Cancel,
) -> Result<Option<Source<'static>>, Error> {
    let (declared, looks_plain) = (declared_counts(formula), has_plain_layout(formula));
    if looks_plain && !ignore_header {
        return Ok(None);
    }
    let mut clauses = 0;
    let count = |chunk: &mut Chunk| clauses += chunk.steps().count() as u64;
    let largest = read_formula_with_xors(formula, ignore_header, cancel, count)?;
    // A solver gives a value to each declared variable, even if no clause has it.
    let variables = declared.as_ref().map_or(0, |it| it.variables).max(largest.0.into());
    if looks_plain && declared == Some(Counts { variables, clauses }) {
        return Ok(None);
    }
    let copy = Source::written(&formula.name, |out| {
        let mut written = writeln!(out, "p cnf {variables} {clauses}");
        let read = read_formula_with_xors(formula, true, cancel, |chunk| {
            if written.is_ok() {
                written = out.write_all(&lines_of(chunk));
            }
        });
        read.map_err(io::Error::other).and(written)
    });
    copy.map(Some)
}

/// Tells without parsing that most formulas need no copy.
pub fn may_need_rewriting(formula: &Source, ignore_header: bool) -> bool {
    ignore_header || !has_plain_layout(formula)
}

/// `None` without a header, or if it declares more variables than a solver should make room for.
fn declared_counts(formula: &Source) -> Option<Counts> {
    let header = find_header(formula.bytes())?;
    let counts = Counts { variables: header.variables, clauses: header.clauses };
    (counts.variables <= variable_limit(formula.bytes())).then_some(counts)
}

fn lines_of(chunk: &Chunk) -> Vec<u8> {
    let mut text = Encoder::new(Encoding::Text);
    for step in chunk.steps() {
        if step.action != Action::Add {
            text.bytes.push(b'x');
        }
        text.literals(step.clause.iter().copied());
        text.end();
    }
    text.bytes
}

fn has_plain_layout(formula: &Source) -> bool {
    let bytes = formula.bytes();
    let Some(header) = find_header(bytes) else { return false };
    let line = format!("p cnf {} {}\n", header.variables, header.clauses);
    declared_counts(formula).is_some()
        && bytes[header.offset..].starts_with(line.as_bytes())
        && has_plain_lines(formula, 0..header.offset)
        && has_plain_lines(formula, header.offset + line.len()..bytes.len())
}

fn has_plain_lines(formula: &Source, range: Range<usize>) -> bool {
    let end = formula.pieces(range).try_fold(After::LineEnd, |state, piece| {
        formula.bytes()[piece].iter().try_fold(state, |state, byte| state.next(*byte))
    });
    end == Some(After::LineEnd)
}

/// What was read last, in a line of plain DIMACS.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    LineEnd,
    /// So many bytes of a comment.
    Comment(u16),
    X,
    Space,
    Minus,
    Digit,
    ClosingZero,
}

impl After {
    /// `None` if plain DIMACS cannot go on with this byte.
    fn next(self, byte: u8) -> Option<After> {
        use After::{ClosingZero, Comment, Digit, LineEnd, Minus, Space, X};
        Some(match (self, byte) {
            (Digit, b'0'..=b'9') | (LineEnd | X | Space | Minus, b'1'..=b'9') => Digit,
            (Digit | X, b' ') => Space,
            (LineEnd | X | Space, b'-') => Minus,
            (LineEnd | X | Space, b'0') => ClosingZero,
            (ClosingZero | Comment(_), b'\n') => LineEnd,
            (LineEnd, b'x') => X,
            (LineEnd, b'c') => Comment(1),
            (Comment(1), b' ') => Comment(2),
            (Comment(length @ 2..LONGEST_COMMENT), b' '..=b'~') => Comment(length + 1),
            _ => return None,
        })
    }
}
