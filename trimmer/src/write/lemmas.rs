//! The trimmed proof without hints: DRAT, DPR or DSR, as a file or as steps to trim again.
//!
//! Without hints, a clause with a repeated literal and its clean copy are one and the same.

use super::Sink;
use super::certificate::Layout;
use super::encode::{Encoder, Encoding};
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::witness::{self, Witness};
use crate::read::steps::StepSink;
use std::io;

/// Deletes each clause after its last use.
pub fn write_lemmas(layout: &Layout, out: Sink, encoding: Encoding) -> io::Result<()> {
    let proof = layout.proof;
    let delete = |out: &mut Encoder, id: ClauseId| {
        if needs_deletion(proof, id) {
            out.letter(b'd');
            out.literals(proof.external(id));
            out.end();
        }
    };
    if layout.is_first {
        let mut start = Encoder::new(encoding);
        for id in unused_at_start(layout) {
            delete(&mut start, id);
        }
        start.drain_into(out)?;
    }
    layout.write_steps(out, encoding, |out, lemma| {
        if !proof.is_clean_copy(lemma) {
            out.letter(b'a');
            layout.write_lemma(out, lemma);
            out.end();
        }
        for id in layout.last_used_by(lemma) {
            delete(out, id);
        }
    })
}

/// The input clauses that the core does without, and such clean copies of them.
fn unused_at_start(layout: &Layout) -> impl Iterator<Item = ClauseId> {
    let proof = layout.proof;
    let copies =
        (proof.inputs..proof.len()).map(ClauseId::at).take_while(|id| proof.is_clean_copy(*id));
    layout.unused_inputs().chain(copies.filter(|id| !layout.core.is_needed(*id)))
}

/// A tautology, or an input clause that gave way to its copy, is never live.
fn is_ever_live(proof: &Proof, id: ClauseId) -> bool {
    proof.death(id) > id.next()
}

/// Checkers differ on what deleting a unit means, and keeping one does no harm.
pub fn needs_deletion(proof: &Proof, id: ClauseId) -> bool {
    is_ever_live(proof, id) && !proof.is_root_unit(id)
}

/// Hands a core's clauses to a sink, in the form that `write_lemmas` gives them in a file.
pub struct CoreSteps<'a> {
    layout: &'a Layout<'a>,
    pub sink: &'a mut dyn StepSink,
    clause: Vec<Lit>,
}

impl<'a> CoreSteps<'a> {
    /// Deletes what the core does without.
    pub fn start(layout: &'a Layout, sink: &'a mut dyn StepSink) -> CoreSteps<'a> {
        let mut steps = CoreSteps { layout, sink, clause: Vec::new() };
        for id in unused_at_start(layout).filter(|id| needs_deletion(layout.proof, *id)) {
            steps.delete(id);
        }
        steps
    }

    /// A lemma with its pivot first, and with the witness that it needs.
    pub fn add(&mut self, lemma: ClauseId) {
        let proof = self.layout.proof;
        if proof.is_clean_copy(lemma) {
            return;
        }
        let external = |lit: Lit| proof.variables.external(lit);
        let mut given = Vec::new();
        self.load(lemma);
        match self.layout.core.witness(lemma) {
            None => {}
            Some(Witness::Pivot(pivot)) => {
                self.clause.retain(|lit| *lit != external(pivot));
                self.clause.insert(0, external(pivot));
            }
            Some(used) => {
                let tidied = witness::tidy(&used.literals(proof, lemma));
                given.extend(tidied.into_iter().map(external));
            }
        }
        self.sink.add(&self.clause, if given.len() > 1 { &given } else { &[] });
    }

    pub fn delete(&mut self, id: ClauseId) {
        if is_ever_live(self.layout.proof, id) {
            self.load(id);
            self.sink.delete(&self.clause);
        }
    }

    fn load(&mut self, id: ClauseId) {
        self.clause.clear();
        self.clause.extend(self.layout.proof.external(id));
    }
}
