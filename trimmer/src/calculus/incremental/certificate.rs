//! Writes a trimmed run as LIDRUP. Every input stays, and a clause's id is one more than its time.

use super::TrimmedRun;
use super::load::Event;
use crate::base::types::ClauseId;
use crate::proof::Origin;
use crate::read::incremental::Answer;
use crate::trim::{StepReader, pieces_of};
use crate::write::Sink;
use crate::write::encode::{Encoder, Encoding};
use crate::write::hinted::{HintedStep, fill_in_parallel};
use std::io;
use std::ops::Range;

pub fn write_certificate(trimmed: &TrimmedRun, out: Sink, encoding: Encoding) -> io::Result<()> {
    let TrimmedRun { proof, core, events, .. } = trimmed;
    let is_written = |id: &ClauseId| match proof.origin(*id) {
        Origin::Input => true,
        // A core's line takes its place.
        Origin::Target => false,
        Origin::Lemma | Origin::Derived => {
            core.is_needed(*id) || (proof.is_tautology(*id) && events.contains_key(id))
        }
    };
    let ids = Vec::from_iter((0..proof.len()).map(ClauseId::at).filter(is_written));
    if encoding == Encoding::Text {
        out.write_all(b"p lidrup\n")?;
    }
    let encode = |piece: Range<usize>, out: &mut Encoder| {
        let mut reader = StepReader::default();
        for id in proof.walk(&ids[piece]) {
            if proof.origin(id) == Origin::Input {
                write_clause(out, b'i', reader.read(proof, core, id));
                out.end();
                write_deletion(out, (!core.is_needed(id)).then_some(id).into_iter());
            } else if core.is_needed(id) {
                write_clause(out, b'l', reader.read(proof, core, id));
                write_hints(trimmed, out, id);
            } else {
                write_event(trimmed, out, &events[&id]);
            }
        }
    };
    let pieces = pieces_of(&ids, core).into_iter();
    fill_in_parallel(pieces, || Encoder::new(encoding), encode, |piece| piece.drain_into(out))
}

fn code(id: ClauseId) -> u64 {
    2 * (id.0 + 1)
}

fn write_clause(out: &mut Encoder, letter: u8, step: HintedStep) {
    out.keyword(letter);
    out.code(code(step.id));
    out.literals(step.clause.iter().copied());
}

/// Ends a lemma or a core, and deletes the clauses that it is the last to use.
fn write_hints(trimmed: &TrimmedRun, out: &mut Encoder, id: ClauseId) {
    out.code(0);
    out.codes(trimmed.core.hints(id).iter().map(|hint| hint.code()));
    out.end();
    write_deletion(out, trimmed.core.last_used_by(id).into_iter());
}

fn write_deletion(out: &mut Encoder, clauses: impl Iterator<Item = ClauseId>) {
    let mut clauses = clauses.peekable();
    if clauses.peek().is_some() {
        out.keyword(b'd');
        clauses.for_each(|id| out.code(code(id)));
        out.end();
    }
}

fn write_event(trimmed: &TrimmedRun, out: &mut Encoder, event: &Event) {
    match event {
        Event::Query(assumptions) => out.line(b'q', assumptions),
        Event::Unknown => out.status(Answer::Unknown.word()),
        Event::Model(model) => {
            out.status(Answer::Satisfiable.word());
            model.iter().for_each(|model| out.line(b'm', model));
        }
        Event::Core(literals, id) => {
            out.status(Answer::Unsatisfiable.word());
            out.keyword(b'u');
            out.literals(literals.iter().copied());
            if trimmed.proof.origin(*id) == Origin::Target {
                write_hints(trimmed, out, *id);
            } else {
                out.codes([0, code(*id)].into_iter());
                out.end();
            }
        }
    }
}
