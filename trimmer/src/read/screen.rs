//! Looks at the start of a stream for a reason not to decode the rest.

use super::chunk::{Action, Chunk, Dialect};
use super::cursor::{Cursor, Malformed, TOO_LARGE};
use super::detect::detect;
use super::incremental::{is_interaction, is_run_proof};
use super::source::Source;
use super::syntax::{Format, Syntax};
use super::{faults, messages, xor};
use crate::base::error::Error;

/// A fault this near the end may be a word that the rest of the stream completes.
const LONGEST_WORD: usize = 16;
const WINDOW: usize = 1 << 16;

/// What a file is expected to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// DIMACS, QDIMACS or iCNF.
    Formula,
    /// A proof in any format, all of which is needed.
    Proof,
    /// A proof of a plain formula, which is needed up to its empty clause.
    Refutation,
    /// Cubes, symmetries or a reconstruction stack.
    Lists,
    Anything,
}

#[derive(Default)]
pub struct Screening {
    /// The length that is all that the reader needs.
    pub enough: Option<usize>,
    /// What is wrong, however the stream goes on.
    pub fault: Option<Error>,
}

pub fn screen(start: &Source, content: Content) -> Screening {
    let fault = match content {
        Content::Proof | Content::Refutation if is_run_proof(start.bytes()) => None,
        Content::Formula if is_interaction(start.bytes()) || is_run_proof(start.bytes()) => None,
        Content::Proof | Content::Refutation => return screen_proof(start, content),
        Content::Formula => formula_fault(start.bytes()),
        Content::Lists => list_fault(start.bytes()),
        Content::Anything => None,
    };
    let fault = fault.filter(|wrong| is_final(wrong, start.bytes()));
    let syntax = Syntax::new(Format::Cnf, false);
    let error = |wrong: Malformed| faults::describe(start, syntax, wrong.at, wrong);
    Screening { enough: None, fault: fault.map(error) }
}

/// Whether no more bytes could mend this fault.
pub(super) fn is_final(wrong: &Malformed, start: &[u8]) -> bool {
    wrong.cause == TOO_LARGE || wrong.at + LONGEST_WORD < start.len()
}

fn formula_fault(bytes: &[u8]) -> Option<Malformed> {
    let mut cursor = Cursor::at_first_word(bytes);
    if cursor.peek() == Some(b'p') {
        cursor.at += 1;
        let is_keyword = |byte: &&u8| byte.is_ascii_lowercase() || byte.is_ascii_whitespace();
        cursor.at += cursor.rest().iter().take_while(is_keyword).count();
    }
    loop {
        cursor.skip();
        match cursor.peek()? {
            b'%' => return None,
            b'a' | b'e' | b'x' => cursor.at += 1,
            b's' => cursor.skip_line(),
            _ => {
                if let Err(wrong) = cursor.number() {
                    return Some(wrong);
                }
            }
        }
    }
}

fn list_fault(bytes: &[u8]) -> Option<Malformed> {
    let mut cursor = Cursor::at_first_word(bytes);
    while matches!(cursor.peek()?, b'0'..=b'9' | b'-' | b'+' | b'(' | b',' | b'a' | b'o'..=b's') {
        cursor.skip_line();
        cursor.skip();
    }
    cursor.unexpected::<()>("a list of literals").err()
}

fn screen_proof(start: &Source, content: Content) -> Screening {
    if messages::interrupt_steps(start) {
        return Screening::default();
    }
    let syntax = match detect(start, None, None) {
        Ok(syntax) => xor::recognise(start, syntax).unwrap_or(syntax),
        Err(error) => return Screening { enough: None, fault: Some(error) },
    };
    let mut screening = read_steps(start, syntax);
    if content == Content::Proof || syntax.rival.is_some() {
        screening.enough = None;
    }
    let fits_rival =
        || syntax.other().is_some_and(|other| read_steps(start, other).fault.is_none());
    let fits_qrat = || {
        let qrat = Syntax::new(Format::Qrat, syntax.binary);
        content == Content::Proof && read_steps(start, qrat).fault.is_none()
    };
    screening.fault = screening.fault.filter(|_| !fits_rival() && !fits_qrat());
    screening
}

fn read_steps(start: &Source, syntax: Syntax) -> Screening {
    let (bytes, dialect) = (start.bytes(), Dialect { syntax, witnesses: false });
    let (mut chunk, mut screening) = (Chunk::default(), Screening::default());
    while chunk.span.end < bytes.len() {
        chunk.refill(bytes, chunk.span.end..bytes.len().min(chunk.span.end + WINDOW), dialect);
        let empty = chunk.steps().find(|step| step.action == Action::Add && step.clause.is_empty());
        if let Some(step) = empty.filter(|_| screening.enough.is_none()) {
            let end = Chunk::parse(bytes, step.offset..step.offset + 1, dialect).span.end;
            screening.enough = Some(end);
        }
        start.release(chunk.span.clone());
        if let Some(wrong) = chunk.malformed.take() {
            let error = |wrong| faults::describe(start, syntax, chunk.last_start, wrong);
            screening.fault = Some(wrong).filter(|wrong| is_final(wrong, start.bytes())).map(error);
            break;
        }
    }
    screening
}
