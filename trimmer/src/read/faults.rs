//! From the byte at which a parser stops to the likely cause.

use super::cursor::{CUT_SHORT, Malformed};
use super::foreign;
use super::lines::{is_line_end, numeric_lines};
use super::source::Source;
use super::syntax::{Format, Syntax, first_step};
use crate::base::error::Error;

pub const NO_ZERO: &str = "the line lacks its closing 0";
pub const NO_ZEROS: &str = "the lines lack their closing 0";
const CRASHED: &str = "only zero bytes follow, as after a crash or on a full disk";

/// Enough of a line to tell its format.
const LINE_START: usize = 256;

/// The error for a step, or a clause, that starts at `step`.
#[cold]
pub fn describe(source: &Source, syntax: Syntax, step: usize, wrong: Malformed) -> Error {
    let bytes = source.bytes();
    if let Some(name) = foreign::of_file(bytes) {
        return Error::bad_input(name).in_file(&source.name);
    }
    let is_formula = syntax.format.without_xors() == Format::Cnf;
    let is_at_end = only_zeros_from(bytes, wrong.at);
    let (at, cause) = if let Some(name) = foreign_name(bytes, syntax, step, wrong.at) {
        (wrong.at, name)
    } else if let Some(cause) = missing_zero(bytes, step, wrong.at).filter(|_| !syntax.binary) {
        (step, cause)
    } else if wrong.cause == CUT_SHORT && is_formula {
        (wrong.at, "the file ends inside a clause: it was cut short")
    } else if is_at_end && wrong.at < bytes.len() {
        (wrong.at, CRASHED)
    } else {
        (wrong.at, wrong.cause.as_str())
    };
    let error = source.malformed(at, syntax.binary, cause);
    if is_at_end && !is_formula && cause != NO_ZEROS { error.repairable() } else { error }
}

/// Whether the file ends here, or goes on with the zero bytes that a crash can leave.
pub fn only_zeros_from(bytes: &[u8], at: usize) -> bool {
    bytes[at..].iter().all(|byte| *byte == 0)
}

fn foreign_name(bytes: &[u8], syntax: Syntax, step: usize, at: usize) -> Option<&'static str> {
    if syntax.binary {
        let is_first = step == first_step(bytes);
        return foreign::of_binary_step(&bytes[step..], is_first, syntax.format)
            .filter(|_| at == step);
    }
    let start = bytes[step..at].iter().rposition(is_line_end).map_or(step, |end| step + end + 1);
    let line = bytes[start..bytes.len().min(start + LINE_START)].split(is_line_end).next()?;
    match syntax.format {
        Format::Cnf | Format::Xnf => foreign::of_formula_line(line, syntax.format),
        format => foreign::of_proof_line(line, format),
    }
}

/// Whether a step runs on from a complete line into the next step, or into the end of the file.
/// A file that was cut short seldom ends with a line end.
fn missing_zero(bytes: &[u8], step: usize, at: usize) -> Option<&'static str> {
    if !matches!(bytes.get(at), None | Some(b'd' | b'a' | b'o' | b'f' | b's')) {
        return None;
    }
    let line = &bytes[step..step + bytes[step..at].iter().position(is_line_end)?];
    // The line end of a solver's last message says nothing about the step that it interrupts.
    if line.contains(&b'c') {
        return None;
    }
    let is_alone = numeric_lines(&bytes[step..at]).nth(1).is_none();
    Some(if is_alone { NO_ZERO } else { NO_ZEROS })
}
