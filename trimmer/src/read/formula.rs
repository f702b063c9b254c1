//! DIMACS formulas, by the same grammar and limits as the verifier's own reader.

use super::chunk::{Chunk, Dialect};
use super::cursor::{Cursor, Malformed, is_blank};
use super::faults::{NO_ZERO, describe};
use super::header::read_header;
use super::lines::{lacks_zero, numeric_lines};
use super::scan::scan_in_two_stages;
use super::source::Source;
use super::syntax::{Format, Syntax};
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::types::Var;

pub use super::header::{Header, find_header};

/// Any formula may use this many variables; a file of more bytes may use one for each byte.
const FREE_VARIABLES: usize = 1 << 26;
const QUANTIFIED: &str = "the formula is quantified, and only a plain one will do here";

/// Whether a quantifier prefix comes before the clauses.
pub fn is_quantified(bytes: &[u8]) -> bool {
    find_prefix(bytes).is_some()
}

pub fn refuse_prefix(source: &Source) -> Result<(), Error> {
    find_prefix(source.bytes()).map_or(Ok(()), |at| Err(source.malformed(at, false, QUANTIFIED)))
}

fn find_prefix(bytes: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::at_first_word(bytes);
    let is_past_header = cursor.peek() != Some(b'p') || read_header(&mut cursor).is_ok();
    (is_past_header && at_quantifier(&mut cursor)).then_some(cursor.at)
}

/// Skips to the next word, and says whether it starts a quantifier block.
pub fn at_quantifier(cursor: &mut Cursor) -> bool {
    cursor.skip();
    matches!(cursor.rest(), [b'a' | b'e', blank, ..] if is_blank(*blank))
}

/// The largest variable that a formula of these bytes may use.
pub fn variable_limit(bytes: &[u8]) -> u64 {
    FREE_VARIABLES.max(bytes.len()) as u64
}

/// Calls `consume` on the formula's clauses, in order. Returns the largest variable in them.
pub fn read_formula(
    source: &Source,
    ignore_header: bool,
    consume: impl FnMut(&mut Chunk) + Send,
) -> Result<Var, Error> {
    read_formula_until(source, ignore_header, &Cancel::new(), consume)
}

/// The same, until `cancel` is used.
pub fn read_formula_until(
    source: &Source,
    ignore_header: bool,
    cancel: &Cancel,
    consume: impl FnMut(&mut Chunk) + Send,
) -> Result<Var, Error> {
    read_formula_in_two_stages(source, ignore_header, cancel, |_| {}, consume)
}

/// The same, with the stages of `scan_in_two_stages`.
pub fn read_formula_in_two_stages(
    source: &Source,
    ignore_header: bool,
    cancel: &Cancel,
    prepare: impl FnMut(&mut Chunk) + Send,
    consume: impl FnMut(&mut Chunk) + Send,
) -> Result<Var, Error> {
    refuse_prefix(source)?;
    read_as(Format::Cnf, source, ignore_header, cancel, |_| Ok(()), prepare, consume)
}

/// The same for a formula that may have `x` lines.
pub fn read_formula_with_xors(
    source: &Source,
    ignore_header: bool,
    cancel: &Cancel,
    consume: impl FnMut(&mut Chunk) + Send,
) -> Result<Var, Error> {
    refuse_prefix(source)?;
    read_as(Format::Xnf, source, ignore_header, cancel, |_| Ok(()), |_| {}, consume)
}

/// For clauses alone, where `prefix` reads whatever stands between them and the header.
pub fn read_with_prefix(
    source: &Source,
    ignore_header: bool,
    cancel: &Cancel,
    prefix: impl FnOnce(&mut Cursor) -> Result<(), Malformed>,
    consume: impl FnMut(&mut Chunk) + Send,
) -> Result<Var, Error> {
    read_as(Format::Cnf, source, ignore_header, cancel, prefix, |_| {}, consume)
}

fn read_as(
    format: Format,
    source: &Source,
    ignore_header: bool,
    cancel: &Cancel,
    prefix: impl FnOnce(&mut Cursor) -> Result<(), Malformed>,
    prepare: impl FnMut(&mut Chunk) + Send,
    mut consume: impl FnMut(&mut Chunk) + Send,
) -> Result<Var, Error> {
    let bytes = source.bytes();
    // Clauses that are made in memory have no header.
    let ignore_header = ignore_header || source.steps().is_some();
    let mut cursor = Cursor::at_first_word(bytes);
    let header = (!ignore_header || cursor.peek() == Some(b'p')).then(|| read_header(&mut cursor));
    let syntax = Syntax::new(format, false);
    let header = header.transpose().map_err(|wrong| describe(source, syntax, wrong.at, wrong))?;
    let header = header.filter(|_| !ignore_header);
    prefix(&mut cursor).map_err(|wrong| source.malformed(wrong.at, false, wrong.cause))?;

    let made = source.steps().and_then(|steps| steps.header());
    let limit = made.map_or(variable_limit(bytes), |header| header.variables);
    let (mut clauses, mut largest) = (0, Var(0));
    let dialect = Dialect { syntax, witnesses: false };
    scan_in_two_stages(source, cursor.at, dialect, prepare, |chunk| {
        cancel.check()?;
        if let Some(header) = &header {
            let wording = format!(
                "the header's count of {} (see `Options::ignore_header`)",
                header.variables
            );
            refuse_above(source, chunk, header.variables, &wording)?;
        }
        refuse_above(
            source,
            chunk,
            limit,
            &format!("the limit of {limit} for a file of this size"),
        )?;
        clauses += chunk.steps().count() as u64;
        largest = largest.max(chunk.largest);
        consume(chunk);
        Ok(())
    })?;
    match header {
        Some(header) if header.clauses != clauses => Err(miscount(source, header, clauses)),
        _ => Ok(largest),
    }
}

/// If there is a line for each clause that the header promises, the header is not to blame.
fn miscount(source: &Source, header: Header, clauses: u64) -> Error {
    let promised = header.clauses;
    let cause = format!("the header promises {promised} clauses, but there are {clauses}");
    let lines = || numeric_lines(&source.bytes()[header.end..]);
    match lines().find(|(_, line)| lacks_zero(line)) {
        Some((offset, _)) if clauses < promised && lines().count() as u64 >= promised => {
            source.malformed(header.end + offset, false, NO_ZERO).note(&cause)
        }
        _ => source.malformed(
            header.offset,
            false,
            format!("{cause} (see `Options::ignore_header`)"),
        ),
    }
}

fn refuse_above(source: &Source, chunk: &Chunk, limit: u64, wording: &str) -> Result<(), Error> {
    let above = |var: Var| u64::from(var.0) > limit;
    if above(chunk.largest) {
        for step in chunk.steps() {
            if let Some(lit) = step.clause.iter().find(|lit| above(lit.var())) {
                let cause = format!("variable {} is above {wording}", lit.var().0);
                return Err(source.malformed(step.offset, false, cause));
            }
        }
    }
    Ok(())
}
