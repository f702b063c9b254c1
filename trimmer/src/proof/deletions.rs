//! Which live clause a deletion means.
//!
//! The table is our own, with linear probing, so that an entry can be asked for ahead of its use.
//! Waiting for entries is otherwise most of the time that it takes to read a proof.

use super::Proof;
use super::stretch::Renumbering;
use crate::base::prefetch::prefetch;
use crate::base::types::ClauseId;
use crate::read::fingerprint::{Fingerprint, Upcoming};
use foldhash::HashMap;
use foldhash::fast::RandomState;
use std::hash::BuildHasher;

const SMALLEST: usize = 16;
/// An entry is asked for this many steps before its use.
const ENTRY_AHEAD: usize = 16;
/// By this many steps before a deletion its entry has come, and so its clause can be asked for.
const CLAUSE_AHEAD: usize = 8;

#[derive(Clone, Copy)]
struct Entry {
    fingerprint: Fingerprint,
    /// `NEVER` in a free entry.
    id: ClauseId,
}

/// Of several copies, the newest is deleted first: the oldest needs the least to be checked.
#[derive(Clone)]
pub struct Deletions {
    /// A power of two of entries, of which `taken`, at most two thirds, are not free.
    newest: Vec<Entry>,
    taken: usize,
    hasher: RandomState,
    copy_before: HashMap<ClauseId, ClauseId>,
}

impl Entry {
    fn free() -> Entry {
        Entry { fingerprint: Fingerprint::default(), id: ClauseId::NEVER }
    }

    fn is_free(&self) -> bool {
        self.id == ClauseId::NEVER
    }
}

impl Deletions {
    pub fn new() -> Deletions {
        Deletions {
            newest: vec![Entry::free(); SMALLEST],
            taken: 0,
            hasher: RandomState::default(),
            copy_before: HashMap::default(),
        }
    }

    /// By the hash's top bits, so that entries keep their order when the table grows.
    #[inline]
    fn home(&self, fingerprint: Fingerprint) -> usize {
        (self.hasher.hash_one(fingerprint) >> (64 - self.newest.len().trailing_zeros())) as usize
    }

    #[inline]
    fn wrap(&self, at: usize) -> usize {
        at & (self.newest.len() - 1)
    }

    /// Where a fingerprint is, or where it would go.
    #[inline]
    fn place(&self, fingerprint: Fingerprint) -> usize {
        let mut at = self.home(fingerprint);
        while !self.newest[at].is_free() && self.newest[at].fingerprint != fingerprint {
            at = self.wrap(at + 1);
        }
        at
    }

    /// Asks for the memory that the next steps will touch. `later` gives the step at a distance
    /// from the current one, if there is one.
    #[inline]
    pub(super) fn look_ahead(&self, proof: &Proof, later: impl Fn(usize) -> Option<Upcoming>) {
        if let Some(step) = later(ENTRY_AHEAD) {
            let home = self.home(step.fingerprint);
            prefetch(&self.newest, home);
            prefetch(&self.newest, home + 2);
        }
        if let Some(step) = later(CLAUSE_AHEAD).filter(|step| step.is_deletion) {
            let id = self.peek(step.fingerprint);
            prefetch(&proof.starts, id.index());
            prefetch(&proof.deaths, id.index());
        }
    }

    /// The clause that a deletion would mean now, or `NEVER`.
    #[inline]
    pub fn peek(&self, fingerprint: Fingerprint) -> ClauseId {
        self.newest[self.place(fingerprint)].id
    }

    #[inline]
    pub fn add(&mut self, fingerprint: Fingerprint, id: ClauseId) {
        if 3 * (self.taken + 1) > 2 * self.newest.len() {
            self.refill(2 * self.newest.len());
        }
        let at = self.place(fingerprint);
        let before = std::mem::replace(&mut self.newest[at], Entry { fingerprint, id });
        if before.is_free() {
            self.taken += 1;
        } else {
            self.copy_before.insert(id, before.id);
        }
    }

    #[inline]
    pub fn remove(&mut self, fingerprint: Fingerprint) -> Option<ClauseId> {
        let at = self.place(fingerprint);
        let id = Some(self.newest[at]).filter(|entry| !entry.is_free())?.id;
        match self.copy_before.remove(&id) {
            Some(before) => self.newest[at].id = before,
            None => self.vacate(at),
        }
        Some(id)
    }

    /// Frees an entry, and moves up those that could no longer be found past it.
    #[inline]
    fn vacate(&mut self, mut hole: usize) {
        let mut at = self.wrap(hole + 1);
        while !self.newest[at].is_free() {
            let home = self.home(self.newest[at].fingerprint);
            if self.wrap(at.wrapping_sub(home)) >= self.wrap(at.wrapping_sub(hole)) {
                self.newest[hole] = self.newest[at];
                hole = at;
            }
            at = self.wrap(at + 1);
        }
        self.newest[hole] = Entry::free();
        self.taken -= 1;
    }

    fn refill(&mut self, size: usize) {
        let old = std::mem::replace(&mut self.newest, vec![Entry::free(); size]);
        for entry in old.into_iter().filter(|entry| !entry.is_free()) {
            let at = self.place(entry.fingerprint);
            self.newest[at] = entry;
        }
    }

    /// The clauses that a deletion could still mean.
    pub(super) fn clauses(&self) -> impl Iterator<Item = ClauseId> {
        let newest = self.newest.iter().filter(|entry| !entry.is_free()).map(|entry| entry.id);
        newest.chain(self.copy_before.values().copied())
    }

    /// Only tautologies are lost: any other clause in here is carried.
    pub(super) fn renumber(&mut self, ids: &Renumbering) {
        let taken = self.newest.iter_mut().filter(|entry| !entry.is_free());
        let lost: Vec<Fingerprint> = taken
            .filter_map(|entry| (!ids.apply(&mut entry.id)).then_some(entry.fingerprint))
            .collect();
        lost.into_iter().for_each(|fingerprint| self.vacate(self.place(fingerprint)));
        let both = |(id, before): (ClauseId, ClauseId)| ids.get(id).zip(ids.get(before));
        self.copy_before = self.copy_before.drain().filter_map(both).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::types::Lit;

    #[test]
    fn a_deletion_finds_the_newest_live_copy() {
        let (mut deletions, mut copies) = (Deletions::new(), vec![Vec::new(); 3000]);
        let mut state = 1_u64;
        for id in (0..60_000).map(ClauseId) {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let clause = (state >> 33) as usize % (8 + id.index() / 21);
            let fingerprint = Fingerprint::of_distinct(&[Lit(clause as u32)]);
            if (state >> 20) % 9 < 4 {
                deletions.add(fingerprint, id);
                copies[clause].push(id);
            } else {
                assert!(deletions.remove(fingerprint) == copies[clause].pop());
            }
        }
        assert_eq!(deletions.taken, copies.iter().filter(|ids| !ids.is_empty()).count());
        assert!(deletions.taken > 10 * SMALLEST);
    }
}
