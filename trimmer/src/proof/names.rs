//! The ids that LRAT and FRAT files give their clauses.

use super::hints::{Hint, Hints};
use super::stretch::Renumbering;
use crate::base::types::ClauseId;
use foldhash::HashMap;
use std::collections::VecDeque;

#[derive(Clone, Default)]
pub struct Names {
    live: HashMap<u64, ClauseId>,
    scratch: Vec<Hint>,
    /// The input clauses that have no id yet, in order. `None` is one that is never live.
    unnamed: VecDeque<Option<ClauseId>>,
    /// The largest id that an input clause or a lemma has been given.
    last: u64,
}

impl Names {
    pub fn insert(&mut self, name: u64, id: ClauseId) {
        self.live.insert(name, id);
    }

    /// Gives the formula's clause at `position` the next id that no lemma takes. CaDiCaL's library
    /// numbers both in one sequence. In any other file, the formula gets the ids from 1 on this way.
    pub fn postpone(&mut self, position: ClauseId, stored: ClauseId) {
        self.unnamed.resize(self.unnamed.len().max(position.index() + 1), None);
        self.unnamed[position.index()] = Some(stored);
    }

    /// Call this before a lemma takes the id `name`.
    pub fn name_inputs_before(&mut self, name: u64) {
        self.name_inputs_up_to(name.saturating_sub(1));
        self.last = self.last.max(name);
    }

    /// For an id that a step cites, and that so can be no later lemma's.
    pub fn get_or_name(&mut self, name: u64) -> Option<ClauseId> {
        self.name_inputs_up_to(name);
        self.get(name)
    }

    fn name_inputs_up_to(&mut self, name: u64) {
        while self.last < name
            && let Some(input) = self.unnamed.pop_front()
        {
            self.last += 1;
            self.live.extend(input.map(|input| (self.last, input)));
        }
    }

    pub fn get(&self, name: u64) -> Option<ClauseId> {
        self.live.get(&name).copied()
    }

    pub fn remove(&mut self, name: u64) -> Option<ClauseId> {
        self.live.remove(&name)
    }

    pub fn clauses(&self) -> impl Iterator<Item = ClauseId> {
        self.live.values().chain(self.unnamed.iter().flatten()).copied()
    }

    pub fn renumber(&mut self, ids: &Renumbering) {
        self.live.retain(|_, id| ids.apply(id));
        for input in &mut self.unnamed {
            *input = input.and_then(|id| ids.get(id));
        }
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
