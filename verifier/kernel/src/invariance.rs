//! Checks that σ is a symmetry: F implies D|σ, for every clause D in F.
//!
//! Either D|σ has all literals of some clause, or it keeps each literal of D that σ moves, and so
//! has all of D. The second case reads no other literal of D, so many symmetries can share a long
//! clause.

use super::formula::Formula;
use super::generator::{Image, Symmetries};
use super::literal::{Lit, negate};
use super::occurrences::Occurrences;
use super::set::LiteralSet;
use super::settled::Settled;
use super::step::Mapping;
use super::substitution::Substitution;

/// What stays the same while a symmetry is checked.
pub struct Invariance<'a> {
    pub original: &'a Formula,
    pub occurrences: &'a Occurrences,
    pub sigma: &'a Substitution,
    pub images_from: &'a dyn Symmetries,
}

impl Invariance<'_> {
    /// `moves` is what σ was loaded from.
    pub fn holds_for(
        &self,
        moves: &[Mapping],
        settled: &mut Settled,
        scratch: &mut LiteralSet,
    ) -> bool {
        settled.forget_all(self.original.clauses.len());
        for mapping in moves {
            if !self.covers(mapping.from, settled, scratch) {
                return false;
            }
            if !self.covers(negate(mapping.from), settled, scratch) {
                return false;
            }
        }
        true
    }

    /// Whether the image of each clause with `lit` keeps that literal, or is implied.
    fn covers(&self, lit: Lit, settled: &mut Settled, scratch: &mut LiteralSet) -> bool {
        let list = self.occurrences.list_of[lit.0 as usize];
        for slot in &self.occurrences.clause_lists[list] {
            let clause = &self.original.clauses[slot.0 as usize];
            if !settled.is_settled(*slot) {
                match self.images_from.image_at(*slot, lit) {
                    Image::Keeps(position) => {
                        if self.sigma.image_of(clause[position]) != lit {
                            return false;
                        }
                    }
                    Image::Becomes(other) => {
                        let other = &self.original.clauses[other.0 as usize];
                        if !self.image_contains(clause, other, scratch) {
                            return false;
                        }
                        settled.settle(*slot);
                    }
                }
            }
        }
        true
    }

    fn image_contains(&self, clause: &[Lit], other: &[Lit], scratch: &mut LiteralSet) -> bool {
        let mut image = Vec::with_capacity(clause.len());
        for lit in clause {
            image.push(self.sigma.image_of(*lit));
        }
        scratch.become_only(&image);
        scratch.first_outside(other).is_none()
    }
}
