//! What the search derives, as steps with hints for the trimmer to take.
//!
//! The trimmer derives root units itself and finds the hints that a step lacks, so neither is
//! logged. For the same reason the log needs no empty clause.

use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::read::steps::StepSink;

pub struct Log<'a> {
    proof: &'a Proof,
    out: &'a mut dyn StepSink,
    next: ClauseId,
    /// The last step's clause and witness, numbered as in the files.
    external: Vec<Lit>,
}

impl<'a> Log<'a> {
    /// The clauses of `proof` keep their ids.
    pub fn new(proof: &'a Proof, out: &'a mut dyn StepSink) -> Log<'a> {
        Log { proof, out, next: ClauseId::at(proof.len()), external: Vec::new() }
    }

    pub fn fresh_id(&mut self) -> ClauseId {
        let id = self.next;
        self.next = id.next();
        id
    }

    pub fn add(&mut self, id: ClauseId, clause: &[Lit], hints: &[ClauseId]) {
        self.add_with_witness(id, clause, &[], hints);
    }

    /// Passes on one of the proof's own lemmas, with its witness.
    pub fn copy(&mut self, lemma: ClauseId) {
        let witness = self.proof.witness(lemma).unwrap_or_default();
        self.add_with_witness(lemma, self.proof.clause(lemma), witness, &[]);
    }

    fn add_with_witness(
        &mut self,
        id: ClauseId,
        clause: &[Lit],
        witness: &[Lit],
        hints: &[ClauseId],
    ) {
        let literals = clause.iter().chain(witness);
        self.external.clear();
        self.external.extend(literals.map(|lit| self.proof.variables.external(*lit)));
        let (clause, witness) = self.external.split_at(clause.len());
        self.out.add_hinted(id, clause, witness, hints);
    }

    pub fn delete(&mut self, id: ClauseId) {
        self.out.delete_id(id);
    }

    pub fn has_failed(&self) -> bool {
        self.out.has_failed()
    }
}
