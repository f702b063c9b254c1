//! All that is kept of a proof's start, so that the rest can be read without it.

use super::Reading;
use super::loader::Loader;
use super::roots::Roots;
use crate::base::types::{ClauseId, Lit};

/// The clauses that are not deleted at some step, under a reading that derives roots.
pub struct Snapshot(Loader);

impl Snapshot {
    /// The loader has just cut a stretch off.
    pub(super) fn new(loader: Loader) -> Snapshot {
        debug_assert!(loader.builder.reading.derive_roots && loader.builder.added == 0);
        Snapshot(loader)
    }

    pub fn clause_count(&self) -> usize {
        self.0.builder.proof.len()
    }

    /// As the files write it.
    pub fn clause(&self, id: ClauseId) -> Vec<Lit> {
        self.0.builder.proof.external(id).collect()
    }

    /// A root unit that satisfies this clause.
    pub fn unit_in(&self, id: ClauseId) -> Option<ClauseId> {
        let units =
            self.0.builder.proof.clause(id).iter().map(|lit| self.0.builder.proof.unit(*lit));
        units.min().filter(|unit| *unit != ClauseId::NEVER)
    }

    /// What `reading` would have come to. Without roots, it lacks just the derived units and the
    /// clauses whose deletions it honours.
    pub(super) fn resume(&self, reading: &Reading) -> Loader {
        let mut loader = self.0.clone();
        let (old, new) = (&self.0.builder, &mut loader.builder);
        new.reading = reading.clone();
        if reading.derive_roots {
            return loader;
        }
        let is_ignored = |number: &u64| reading.ignored.binary_search(number).is_ok();
        let spared = old.proof.ignored.iter().zip(&old.spared);
        let spared = spared.filter(|(number, _)| is_ignored(number)).map(|(_, id)| *id);
        let proof = &mut new.proof;
        proof.deaths = (0..proof.len()).map(|id| ClauseId::at(id).next()).collect();
        for id in old.slots.clauses().chain(old.names.clauses()).chain(spared) {
            if let Some(death) = proof.deaths.get_mut(id.index()) {
                *death = ClauseId::NEVER;
            }
        }
        proof.units.fill(ClauseId::NEVER);
        proof.roots.clear();
        proof.ignored.clear();
        new.spared.clear();
        new.roots = Roots::default();
        loader
    }
}
