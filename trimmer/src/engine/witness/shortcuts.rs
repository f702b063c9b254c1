//! Finds, by hashing, a clause that a candidate's image falsifies outright.
//!
//! A witness that is a symmetry, or nearly one, sends most candidates to another clause of the
//! formula. Propagation would find that conflict only after walking long watch lists.

use crate::base::types::{ClauseId, Lit};
use crate::engine::watch::WatchEngine;
use crate::proof::Proof;
use crate::read::fingerprint::Fingerprint;
use foldhash::HashMap;

/// Clauses by their literals that are still open once the lemma is assumed false.
#[derive(Default)]
pub struct Shortcuts(HashMap<Fingerprint, ClauseId>);

impl Shortcuts {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn extend(
        &mut self,
        proof: &Proof,
        engine: &WatchEngine,
        clauses: impl Iterator<Item = ClauseId>,
    ) {
        for id in clauses {
            self.0.entry(open_part(engine, proof.clause(id))).or_insert(id);
        }
    }

    /// A clause that is false once `image` is.
    pub fn find(&self, engine: &WatchEngine, image: &[Lit]) -> Option<ClauseId> {
        if self.0.is_empty() { None } else { self.0.get(&open_part(engine, image)).copied() }
    }
}

fn open_part(engine: &WatchEngine, literals: &[Lit]) -> Fingerprint {
    literals
        .iter()
        .filter(|lit| !engine.is_false(**lit))
        .fold(Fingerprint::default(), |sum, lit| sum.with(*lit))
}
