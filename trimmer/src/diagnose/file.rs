//! Causes of a failure that lie in the proof's file as a whole, and not in the step that fails.

use crate::error::{Error, ErrorKind};
use crate::read::Inputs;
use crate::read::faults::NO_ZEROS;
use crate::read::foreign::{TRACECHECK, is_tracecheck};
use crate::read::formula::find_header;
use crate::read::lines::{CR_IN_COMMENT, hidden_line, mostly_lack_zeros};
use crate::read::source::Source;
use crate::read::syntax::first_step;
use memchr::memmem;
use std::ops::Range;

const WRONG_ORDER: &str = "the second file is a formula: are the two files in the wrong order?";
const NEWLINE_CONVERSION: &str =
    "every LF in this binary file follows a CR: it was probably damaged by newline conversion";
const MESSAGES_IN_STEPS: &str =
    "the solver's messages stand inside binary steps: silence it with -q, or have it write text";
const SAID_SATISFIABLE: &str = "the solver said SATISFIABLE: check its answer with --model";

/// A solver's message is known by this many bytes of text.
const MESSAGE_LENGTH: usize = 40;

/// Adds a likely cause. `is_unfinished` says that no step fails, and the proof merely stops.
pub fn annotate(mut error: Error, inputs: &Inputs, is_unfinished: bool) -> Error {
    let (proof, binary) = (&inputs.proof, inputs.syntax.binary);
    let bytes = proof.bytes();
    let clauses = find_header(inputs.formula.bytes()).map_or(0, |header| header.clauses);
    let is_about_proof = error.0.file.as_ref() == Some(&proof.name);
    if is_about_proof && !binary && is_tracecheck(bytes, clauses) {
        return Error::bad_input(TRACECHECK).in_file(&proof.name);
    }
    let is_empty = is_unfinished && first_step(bytes) == bytes.len();
    if is_empty {
        error = Error::not_proved("the proof is empty, and propagation finds no conflict")
            .in_file(&proof.name);
    }
    let said = |answer: &[u8]| contains(proof, |text| memmem::find(text, answer).is_some());
    let cause = match likely_cause(bytes, binary) {
        Some(cause) => Some(cause),
        None if !is_about_proof || error.kind() == ErrorKind::Exhausted => None,
        None if said(b"s SATISFIABLE") => Some(SAID_SATISFIABLE),
        None if binary => contains(proof, has_message_in_step).then_some(MESSAGES_IN_STEPS),
        None if hidden_line(bytes).is_some() => Some(CR_IN_COMMENT),
        None => {
            (error.kind() == ErrorKind::NotProved && mostly_lack_zeros(bytes)).then_some(NO_ZEROS)
        }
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

/// Looks through a whole file, in pieces that overlap by more than a message's length.
fn contains(source: &Source, is_found: impl Fn(&[u8]) -> bool) -> bool {
    let bytes = source.bytes();
    let widen = |piece: Range<usize>| piece.start..bytes.len().min(piece.end + 2 * MESSAGE_LENGTH);
    source.pieces(0..bytes.len()).any(|piece| is_found(&bytes[widen(piece)]))
}

/// Whether a message starts where neither a step nor another message has just ended.
fn has_message_in_step(bytes: &[u8]) -> bool {
    let is_text = |text: &[u8]| text.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n'));
    memmem::find_iter(bytes, b"c ").any(|at| {
        let follows_number = at > 0 && bytes[at - 1] != 0 && !is_text(&bytes[at - 1..at]);
        follows_number && bytes.get(at..at + MESSAGE_LENGTH).is_some_and(is_text)
    })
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
