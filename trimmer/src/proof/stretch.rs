//! A proof too large for memory is read as a row of smaller ones. The input clauses of each are
//! those that the one before it has not deleted, numbered anew.

use super::{Origin, Proof, Root};
use crate::base::types::ClauseId;

/// What a clause costs in the store and in the core, apart from its literals.
const CLAUSE_BYTES: usize = 64;

pub struct Stretch {
    /// Unless it is the last, it ends like a derivation of nothing.
    pub proof: Proof,
    /// The clauses that are the next stretch's inputs, in order.
    pub carried: Vec<ClauseId>,
}

/// The ids that a stretch's clauses have in the next.
pub(super) struct Renumbering(Vec<ClauseId>);

impl Renumbering {
    pub fn new(proof: &Proof, carried: &[ClauseId]) -> Renumbering {
        let mut ids = vec![ClauseId::NEVER; proof.len()];
        carried.iter().enumerate().for_each(|(new, old)| ids[old.index()] = ClauseId::at(new));
        Renumbering(ids)
    }

    pub fn get(&self, old: ClauseId) -> Option<ClauseId> {
        self.0.get(old.index()).copied().filter(|new| *new != ClauseId::NEVER)
    }

    /// Says whether the clause is carried.
    pub fn apply(&self, id: &mut ClauseId) -> bool {
        self.get(*id).map(|new| *id = new).is_some()
    }
}

impl Proof {
    /// While a proof is read: the clauses that no deletion has ended. The root units are among them.
    pub(super) fn undeleted(&self) -> Vec<ClauseId> {
        (0..self.len()).map(ClauseId::at).filter(|id| self.death(*id) == ClauseId::NEVER).collect()
    }

    /// The start of the next stretch.
    pub(super) fn carry(&self, carried: &[ClauseId], ids: &Renumbering) -> Proof {
        let mut next = Proof {
            units: self.units.iter().map(|unit| ids.get(*unit).unwrap_or(*unit)).collect(),
            inputs: carried.len(),
            formula_variables: self.formula_variables,
            counts: self.counts,
            ignored: self.ignored.clone(),
            ..Proof::empty(self.variables.clone())
        };
        next.roots =
            self.roots.iter().map(|&Root { lit, .. }| Root { lit, unit: next.unit(lit) }).collect();
        for id in carried.iter().copied() {
            // A derived clause leaves its parent behind.
            let is_input = self.origin(id) == Origin::Input;
            let origin = if is_input { Origin::Input } else { Origin::Lemma };
            let new = next.push(self.clause(id), origin);
            // A dead clause is carried only so that it can be cited.
            next.deaths[new.index()] = match self.death(id) {
                death @ (ClauseId::NEVER | ClauseId(0)) => death,
                _ => new.next(),
            };
            if !self.offsets.is_empty() {
                next.offsets.push(self.offsets.get(id.index()).copied().unwrap_or_default());
            }
        }
        next
    }

    /// About how much memory a clause takes.
    pub fn bytes(&self, id: ClauseId) -> usize {
        CLAUSE_BYTES + size_of_val(self.clause(id))
    }
}
