//! Puts the clauses of a chunk into the store, for plain and for quantified formulas alike.

use super::{Origin, Proof, Variables};
use crate::base::types::{ClauseId, Lit};
use crate::read::chunk::Chunk;
use crate::read::fingerprint::{ClauseHash, without_repeats};
use crate::read::source::Source;

impl Proof {
    /// With no clauses yet.
    pub fn for_formula(formula: &Source) -> Proof {
        Proof::empty(Variables::new(formula.size()))
    }

    /// Gives a chunk's variables the store's numbers, and makes room for them.
    pub fn admit_variables(&mut self, chunk: &mut Chunk) {
        if !self.variables.keeps(chunk.largest) {
            chunk.rename(|lit| self.variables.internal(lit));
        }
        let literals = self.units.len().max(2 * chunk.largest.index() + 2);
        self.units.resize(literals, ClauseId::NEVER);
    }

    /// Stores a clause without its repeats. A tautology is dead from the start.
    #[inline]
    pub fn append(&mut self, clause: &[Lit], hash: ClauseHash, origin: Origin) -> ClauseId {
        if !hash.irregular {
            return self.append_distinct(clause, origin);
        }
        let (distinct, tautology) = without_repeats(clause);
        let id = self.push(&distinct, origin);
        if tautology {
            self.deaths[id.index()] = ClauseId(0);
        }
        id
    }

    /// Stores a clause that has no variable twice.
    #[inline]
    pub fn append_distinct(&mut self, clause: &[Lit], origin: Origin) -> ClauseId {
        debug_assert!(clause.iter().all(|lit| lit.var().0 > 0), "the constant is in no clause");
        self.push(clause, origin)
    }
}
