//! Writes a trimmed run as LIDRUP. Every input stays, and a clause's id is one more than its time.

use super::Trimmed;
use super::load::Event;
use crate::base::types::ClauseId;
use crate::proof::Origin;
use crate::read::incremental::Answer;
use crate::write::Sink;
use crate::write::certificate::Layout;
use crate::write::encode::{Encoder, Encoding};
use std::io;

pub fn write_certificate(trimmed: &Trimmed, out: Sink, encoding: Encoding) -> io::Result<()> {
    let Trimmed { proof, core, events, .. } = trimmed;
    let is_written = |id: &ClauseId| match proof.origin(*id) {
        Origin::Input => true,
        // A core's line takes its place.
        Origin::Target => false,
        Origin::Lemma | Origin::Derived => {
            core.is_needed(*id) || (proof.is_tautology(*id) && events.contains_key(id))
        }
    };
    let mut layout = Layout::new(proof, core);
    layout.lemmas = (0..proof.len()).map(ClauseId::at).filter(is_written).collect();
    if encoding == Encoding::Text {
        out.write_all(b"p lidrup\n")?;
    }
    layout.write_steps(out, encoding, |out, id| {
        if proof.origin(id) == Origin::Input {
            write_clause(&layout, out, b'i', id);
            out.end();
            write_deletion(out, (!core.is_needed(id)).then_some(id).into_iter());
        } else if core.is_needed(id) {
            write_clause(&layout, out, b'l', id);
            write_hints(&layout, out, id);
        } else {
            write_event(&layout, out, &events[&id]);
        }
    })
}

fn code(id: ClauseId) -> u64 {
    2 * (id.0 + 1)
}

fn write_clause(layout: &Layout, out: &mut Encoder, letter: u8, id: ClauseId) {
    out.keyword(letter);
    out.code(code(id));
    layout.write_lemma(out, id);
}

/// Ends a lemma or a core, and deletes the clauses that it is the last to use.
fn write_hints(layout: &Layout, out: &mut Encoder, id: ClauseId) {
    out.code(0);
    out.codes(
        layout.core.hints(id).iter().map(|hint| code(hint.id()) + u64::from(hint.is_candidate())),
    );
    out.end();
    write_deletion(out, layout.last_used_by(id));
}

fn write_deletion(out: &mut Encoder, clauses: impl Iterator<Item = ClauseId>) {
    let mut clauses = clauses.peekable();
    if clauses.peek().is_some() {
        out.keyword(b'd');
        clauses.for_each(|id| out.code(code(id)));
        out.end();
    }
}

fn write_event(layout: &Layout, out: &mut Encoder, event: &Event) {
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
            if layout.proof.origin(*id) == Origin::Target {
                write_hints(layout, out, *id);
            } else {
                out.codes([0, code(*id)].into_iter());
                out.end();
            }
        }
    }
}
