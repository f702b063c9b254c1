//! The ids that LRAT and FRAT files give their clauses.

use super::hints::{Hint, Hints};
use super::stretch::Renumbering;
use crate::base::types::ClauseId;
use foldhash::HashMap;

#[derive(Clone, Default)]
pub struct Names {
    live: HashMap<u64, ClauseId>,
    scratch: Vec<Hint>,
}

impl Names {
    pub fn insert(&mut self, name: u64, id: ClauseId) {
        self.live.insert(name, id);
    }

    pub fn get(&self, name: u64) -> Option<ClauseId> {
        self.live.get(&name).copied()
    }

    pub fn remove(&mut self, name: u64) -> Option<ClauseId> {
        self.live.remove(&name)
    }

    pub fn clauses(&self) -> impl Iterator<Item = ClauseId> {
        self.live.values().copied()
    }

    pub fn renumber(&mut self, ids: &Renumbering) {
        self.live.retain(|_, id| ids.apply(id));
    }

    /// `codes` are pairs of names, old and new, each doubled.
    pub fn relocate(&mut self, codes: &[u64]) {
        let moved: Vec<_> = codes
            .chunks_exact(2)
            .filter_map(|two| Some((two[1] / 2, self.remove(two[0] / 2)?)))
            .collect();
        self.live.extend(moved);
    }

    /// A lemma's hints, if it claims to be RUP. A name that is not live becomes the lemma itself,
    /// which no replay can use.
    pub fn resolve(&mut self, lemma: ClauseId, codes: &[u64]) -> Hints {
        if codes.is_empty() || codes.iter().any(|code| code % 2 == 1) {
            return Hints::default();
        }
        let hints = codes
            .iter()
            .map(|code| Hint::clause(self.live.get(&(code / 2)).copied().unwrap_or(lemma)));
        self.scratch.extend(hints);
        Hints::pack(lemma, self.scratch.drain(..))
    }
}
