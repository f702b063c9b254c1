//! What the search derives, as steps with hints for the trimmer to take.
//!
//! The trimmer derives root units itself and finds the hints that a step lacks, so neither is
//! logged. For the same reason the log needs no empty clause.

use crate::base::types::{ClauseId, Lit, Var};
use crate::parity::Prover;
use crate::proof::Proof;
use crate::read::steps::StepSink;
use crate::write::hinted::{HintedStep, Visitor};

pub struct Log<'a> {
    proof: &'a Proof,
    out: &'a mut dyn StepSink,
    next: ClauseId,
    /// Once some step has brought in a variable: one above all that are in use.
    unused: Option<Var>,
    /// The last step's clause and witness, numbered as in the files.
    external: Vec<Lit>,
}

impl<'a> Log<'a> {
    /// The clauses of `proof` keep their ids.
    pub fn new(proof: &'a Proof, out: &'a mut dyn StepSink) -> Log<'a> {
        Log { proof, out, next: ClauseId::at(proof.len()), unused: None, external: Vec::new() }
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

    /// For the steps that are to come next.
    pub fn prover(&self) -> Prover {
        Prover::new(self.next, self.unused.unwrap_or_else(|| self.proof.unused_variable()))
    }

    /// Logs all that a prover has derived, and deletes it again but for `kept`.
    pub fn add_derivation(&mut self, prover: Prover, kept: impl Iterator<Item = ClauseId>) {
        self.unused = Some(prover.unused_variable());
        let mut derivation = prover.derivation;
        debug_assert_eq!(derivation.ids().start, self.next);
        derivation.finish(kept);
        derivation.visit_steps(&mut Logged { out: self.out, first: self.next, hints: Vec::new() });
        self.next = derivation.ids().end;
    }

    pub fn delete(&mut self, id: ClauseId) {
        self.out.delete_id(id);
    }

    pub fn has_failed(&self) -> bool {
        self.out.has_failed()
    }
}

struct Logged<'a> {
    out: &'a mut dyn StepSink,
    /// The clauses before this one are the solver's to delete.
    first: ClauseId,
    hints: Vec<ClauseId>,
}

impl Visitor for Logged<'_> {
    fn add(&mut self, HintedStep { id, clause, hints, .. }: HintedStep) {
        self.hints.clear();
        self.hints.extend(hints.iter().filter(|hint| !hint.is_candidate()).map(|hint| hint.id()));
        self.out.add_hinted(id, clause, &[], &self.hints);
    }

    fn delete(&mut self, _: ClauseId, ids: &[ClauseId]) {
        ids.iter().filter(|id| **id >= self.first).for_each(|id| self.out.delete_id(*id));
    }
}
