//! Writes a trimmed run: as LIDRUP, or without its ids and hints as IDRUP.
//!
//! Every input stays, and a clause's id is one more than its time in the whole run.

use super::TrimmedRun;
use super::notes::{Event, RunNotes};
use crate::base::types::{ClauseId, Lit};
use crate::proof::Origin;
use crate::read::incremental::Answer;
use crate::trim::{Part, StepReader, pieces_of, walk_with_hints};
use crate::write::Sink;
use crate::write::encode::{Encoder, Encoding};
use crate::write::hinted::fill_in_parallel;
use std::io;
use std::ops::Range;

/// When the clauses of one stretch are added, in the whole run.
#[derive(Default)]
struct Times {
    /// The times of the clauses that the stretch starts with.
    carried: Vec<ClauseId>,
    first_step: u64,
}

/// Writes the lines of one part.
struct LineWriter<'a> {
    part: &'a Part<'a, RunNotes>,
    times: &'a Times,
    has_ids: bool,
}

pub fn write_certificate(run: &TrimmedRun, out: Sink, encoding: Encoding) -> io::Result<()> {
    if encoding == Encoding::Text {
        out.write_all(b"p lidrup\n")?;
    }
    write_lines(run, out, encoding, true)
}

/// Other checkers read IDRUP only as text.
pub fn write_lemmas(run: &TrimmedRun, out: Sink) -> io::Result<()> {
    out.write_all(b"p idrup\n")?;
    write_lines(run, out, Encoding::Text, false)
}

fn write_lines(run: &TrimmedRun, out: Sink, encoding: Encoding, has_ids: bool) -> io::Result<()> {
    let mut times = Times::default();
    run.proof.each_part(&mut |part| {
        let writer = LineWriter { part, times: &times, has_ids };
        let ids = Vec::from_iter(part.ids().filter(|id| writer.is_written(*id)));
        let encode = |piece: Range<usize>, out: &mut Encoder| writer.write(&ids[piece], out);
        let pieces = pieces_of(&ids, part.core).into_iter();
        fill_in_parallel(pieces, || Encoder::new(encoding), encode, |it| it.drain_into(out))?;
        if part.ends_stretch() {
            let carried = part.carried.iter().map(|id| times.of(*id)).collect();
            times = Times { carried, first_step: times.of(part.proof.goal()).next().0 };
        }
        Ok(())
    })
}

impl Times {
    #[inline]
    fn of(&self, id: ClauseId) -> ClauseId {
        let of_step = || ClauseId(self.first_step + (id.0 - self.carried.len() as u64));
        self.carried.get(id.index()).copied().unwrap_or_else(of_step)
    }

    fn code(&self, id: ClauseId) -> u64 {
        2 * self.of(id).number()
    }
}

impl LineWriter<'_> {
    fn is_written(&self, id: ClauseId) -> bool {
        let Part { proof, core, notes, .. } = self.part;
        match proof.origin(id) {
            Origin::Input | Origin::Target => true,
            Origin::Lemma | Origin::Derived => {
                let is_event = || proof.is_tautology(id) && notes.event(id).is_some();
                core.is_needed(id) || is_event()
            }
        }
    }

    fn write(&self, ids: &[ClauseId], out: &mut Encoder) {
        let (Part { proof, core, notes, .. }, mut reader) = (self.part, StepReader::default());
        for id in walk_with_hints(proof, core, ids) {
            if proof.origin(id) == Origin::Input {
                self.start_clause(out, b'i', id, reader.read_clause(proof, core, id));
                out.end();
                if !core.is_needed(id) {
                    self.delete(out, &[id]);
                }
            } else if proof.origin(id) != Origin::Target && core.is_needed(id) {
                self.start_clause(out, b'l', id, reader.read_clause(proof, core, id));
                self.end_with_hints(out, id);
            } else if let Some(event) = notes.event(id) {
                self.write_event(out, event);
            }
        }
    }

    fn start_clause(&self, out: &mut Encoder, letter: u8, id: ClauseId, clause: &[Lit]) {
        out.keyword(letter);
        if self.has_ids {
            out.code(self.times.code(id));
        }
        out.literals(clause.iter().copied());
    }

    /// Ends a lemma or a core, and deletes the clauses that it is the last to use.
    fn end_with_hints(&self, out: &mut Encoder, id: ClauseId) {
        if self.has_ids {
            out.code(0);
            let hints = self.part.core.hints(id).iter();
            out.codes(hints.map(|hint| hint.with_id(self.times.of(hint.id())).code()));
        }
        out.end();
        self.delete(out, &self.part.core.last_used_by(id));
    }

    fn delete(&self, out: &mut Encoder, ids: &[ClauseId]) {
        if !self.has_ids {
            for id in ids {
                out.line(b'd', &Vec::from_iter(self.part.proof.external(*id)));
            }
        } else if !ids.is_empty() {
            out.keyword(b'd');
            for id in ids {
                out.code(self.times.code(*id));
            }
            out.end();
        }
    }

    fn write_event(&self, out: &mut Encoder, event: &Event) {
        match event {
            Event::Query(assumptions) => out.line(b'q', assumptions),
            Event::Unknown => out.status(Answer::Unknown.word()),
            Event::Model(model) => {
                out.status(Answer::Satisfiable.word());
                if let Some(model) = model {
                    out.line(b'm', model);
                }
            }
            Event::Core(literals, id) => {
                out.status(Answer::Unsatisfiable.word());
                out.keyword(b'u');
                out.literals(literals.iter().copied());
                if self.part.proof.origin(*id) == Origin::Target {
                    return self.end_with_hints(out, *id);
                }
                if self.has_ids {
                    out.codes([0, self.times.code(*id)].into_iter());
                }
                out.end();
            }
        }
    }
}
