//! Which clause of the store is in each of the matcher's slots.

use super::Proof;
use super::stretch::Renumbering;
use crate::base::prefetch::prefetch;
use crate::base::types::ClauseId;
use crate::read::chunk::Slot;

/// A slot is asked for this many steps before its use, and its clause half as many.
const AHEAD: usize = 16;

/// A free slot holds `NEVER`.
#[derive(Clone, Default)]
pub struct Slots(Vec<ClauseId>);

impl Slots {
    /// Asks for the memory that the steps with these slots will touch.
    #[inline]
    pub fn look_ahead(&self, proof: &Proof, next: &[Slot]) {
        if let Some(far) = next.get(AHEAD) {
            prefetch(&self.0, far.index());
        }
        if let Some(id) = next.get(AHEAD / 2).and_then(|near| self.0.get(near.index())) {
            // A free slot has no clause. Prefetching clause 0 instead spares a branch.
            let at = if *id == ClauseId::NEVER { 0 } else { id.index() };
            prefetch(&proof.starts, at);
            prefetch(&proof.deaths, at);
        }
    }

    #[inline]
    pub fn fill(&mut self, slot: Slot, id: ClauseId) {
        if slot != Slot::NONE {
            self.0.resize(self.0.len().max(slot.index() + 1), ClauseId::NEVER);
            self.0[slot.index()] = id;
        }
    }

    #[inline]
    pub fn take(&mut self, slot: Slot) -> Option<ClauseId> {
        let id = std::mem::replace(self.0.get_mut(slot.index())?, ClauseId::NEVER);
        (id != ClauseId::NEVER).then_some(id)
    }

    /// The clauses that a deletion could still mean.
    pub fn clauses(&self) -> impl Iterator<Item = ClauseId> {
        self.0.iter().copied().filter(|id| *id != ClauseId::NEVER)
    }

    /// Tautologies are not carried into the next stretch, so their slots become empty.
    pub fn renumber(&mut self, ids: &Renumbering) {
        for id in &mut self.0 {
            *id = ids.get(*id).unwrap_or(ClauseId::NEVER);
        }
    }
}
