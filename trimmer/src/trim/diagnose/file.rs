//! Causes of a failure that lie in the proof's file as a whole, and not in the step that fails.

use crate::base::error::{Error, ErrorKind};
use crate::read::Inputs;
use crate::read::faults::NO_ZEROS;
use crate::read::foreign::{self, OLD_LRAT, TRACECHECK, is_old_lrat, is_tracecheck};
use crate::read::formula::find_header;
use crate::read::line_ends::{CR_IN_COMMENT, hidden_line};
use crate::read::lines::{is_line_end, mostly_lack_zeros};
use crate::read::source::Source;
use crate::read::syntax::{Format, first_step, is_binary};
use memchr::memmem;
use std::ops::Range;

const WRONG_ORDER: &str = "the second file is a formula: are the two files in the wrong order?";
const FORMULA_AMONG_PROOFS: &str = "this file is a formula, but all files after the first are parts of one proof: check one formula at a time";
const NEWLINE_CONVERSION: &str =
    "every LF in this binary file follows a CR: it was probably damaged by newline conversion";
const SAID_SATISFIABLE: &str =
    "the solver said SATISFIABLE: check its answer with `Checker::check_model`";

/// Adds a likely cause. `is_unfinished` says that no step fails, and the proof merely stops.
pub fn annotate(mut error: Error, inputs: &Inputs, is_unfinished: bool) -> Error {
    let files = inputs.proof_files();
    let blamed = files.iter().rposition(|file| error.0.file.as_ref() == Some(&file.source.name));
    let file = files[blamed.unwrap_or(files.len() - 1)];
    let (proof, binary) = (file.source, file.syntax.binary);
    if proof.steps().is_some() {
        error.0.is_repairable &= inputs.target.is_none();
        return error;
    }
    let bytes = proof.bytes();
    let clauses = inputs.formula.header().map_or(0, |header| header.clauses);
    let is_about_proof = error.0.file.as_ref() == Some(&proof.name);
    if is_about_proof && !binary && is_tracecheck(bytes, clauses) {
        return Error::bad_input(TRACECHECK).in_file(&proof.name);
    }
    let is_empty = is_unfinished && proof.is_start() && first_step(bytes) == bytes.len();
    if is_empty {
        let subject = if files.len() == 1 { "the proof" } else { "the proof's last file" };
        error = Error::not_proved(format!("{subject} is empty, and propagation finds no conflict"))
            .in_file(&proof.name);
    }
    let said = |answer: &[u8]| contains(proof, answer);
    let is_well_formed = error.kind() == ErrorKind::NotProved;
    let cause = match likely_cause(bytes, binary) {
        Some(WRONG_ORDER) if files.len() > 1 => Some(FORMULA_AMONG_PROOFS),
        Some(cause) => Some(cause),
        None if !is_about_proof || error.kind() == ErrorKind::Exhausted => None,
        None if (is_well_formed || error.0.is_repairable) && said(b"s SATISFIABLE") => {
            Some(SAID_SATISFIABLE)
        }
        None if binary => None,
        None if hidden_line(bytes).is_some() => Some(CR_IN_COMMENT),
        None => (is_well_formed && mostly_lack_zeros(bytes)).then_some(NO_ZEROS),
    };
    if let Some(cause) = cause {
        error.0.is_repairable = false;
        return error.note(cause);
    }
    error.0.is_repairable &= inputs.target.is_none();
    match is_unfinished {
        false => error,
        true if said(b"s UNKNOWN") => error.note("the solver gave up, and said UNKNOWN"),
        true if is_empty => error.note("was the solver told to write its proof there?"),
        true if said(b"s UNSATISFIABLE") => {
            error.note("the solver finished: did it have another formula, or assumptions?")
        }
        true => error.note("was it cut short?"),
    }
}

fn contains(source: &Source, text: &[u8]) -> bool {
    let bytes = source.bytes();
    let widen = |piece: Range<usize>| piece.start..bytes.len().min(piece.end + text.len());
    source.pieces(0..bytes.len()).any(|piece| memmem::find(&bytes[widen(piece)], text).is_some())
}

/// What a file that the verifier has refused is, if its start shows that it is no certificate.
pub fn certificate_cause(start: &[u8]) -> Option<&'static str> {
    let (binary, steps) = (is_binary(start), &start[first_step(start)..]);
    let foreign = if binary {
        let old = || is_old_lrat(start).then_some(OLD_LRAT);
        foreign::of_binary_step(steps, true, Format::Lrat).or_else(old)
    } else {
        let line = steps.split(is_line_end).next().unwrap_or_default();
        foreign::of_proof_line(line, Format::Qrat).filter(|_| !line.starts_with(b"p hqrat"))
    };
    let empty = start.trim_ascii().is_empty().then_some("the file is empty");
    foreign::of_file(start).or(foreign).or(empty).or(likely_cause(start, binary))
}

/// What is wrong with a proof or certificate as a whole, if its bytes show that.
pub fn likely_cause(bytes: &[u8], binary: bool) -> Option<&'static str> {
    let mut newlines = memchr::memchr_iter(b'\n', bytes).peekable();
    let is_converted =
        binary && newlines.peek().is_some() && newlines.all(|at| bytes[..at].ends_with(b"\r"));
    if find_header(bytes).is_some() {
        Some(WRONG_ORDER)
    } else {
        is_converted.then_some(NEWLINE_CONVERSION)
    }
}
