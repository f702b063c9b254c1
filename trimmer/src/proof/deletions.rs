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
use std::hash::{BuildHasher, Hash};

const SMALLEST: usize = 16;
/// An entry is asked for this many steps before its use.
pub const ENTRY_AHEAD: usize = 16;
/// By this many steps before a deletion its entry has come, and so its clause can be asked for.
const CLAUSE_AHEAD: usize = 8;

/// Three quarters of a fingerprint, to keep entries small. Two clauses share one with odds of 2^-96.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Key([u32; 3]);

#[derive(Clone, Copy, Default)]
struct Entry<Id> {
    key: Key,
    /// How many live clauses have the key. It is 0 in a free entry.
    copies: u32,
    id: Id,
}

/// Of several copies, the newest is deleted first: the oldest needs the least to be checked.
#[derive(Clone)]
pub struct Deletions<Id = ClauseId> {
    /// A power of two of entries, of which `taken`, at most two thirds, are not free.
    newest: Vec<Entry<Id>>,
    taken: usize,
    hasher: RandomState,
    copy_before: HashMap<Id, Id>,
}

impl Key {
    #[inline]
    fn of(fingerprint: Fingerprint) -> Key {
        let [first, second] = fingerprint.halves();
        Key([first as u32, (first >> 32) as u32, (second >> 32) as u32])
    }
}

impl<Id> Entry<Id> {
    fn is_free(&self) -> bool {
        self.copies == 0
    }
}

impl<Id: Copy + Default + Eq + Hash> Deletions<Id> {
    pub fn new() -> Deletions<Id> {
        Deletions {
            newest: vec![Entry::default(); SMALLEST],
            taken: 0,
            hasher: RandomState::default(),
            copy_before: HashMap::default(),
        }
    }

    /// By the hash's top bits, so that entries keep their order when the table grows.
    #[inline]
    fn home(&self, Key([low, high, _]): Key) -> usize {
        let hash = self.hasher.hash_one(u64::from(high) << 32 | u64::from(low));
        (hash >> (64 - self.newest.len().trailing_zeros())) as usize
    }

    #[inline]
    fn wrap(&self, at: usize) -> usize {
        at & (self.newest.len() - 1)
    }

    /// Where a key is, or where it would go.
    #[inline]
    fn place(&self, key: Key) -> usize {
        let mut at = self.home(key);
        while !self.newest[at].is_free() && self.newest[at].key != key {
            at = self.wrap(at + 1);
        }
        at
    }

    /// Asks for the memory that a step with this fingerprint will touch.
    #[inline]
    pub fn prefetch(&self, fingerprint: Fingerprint) {
        let home = self.home(Key::of(fingerprint));
        prefetch(&self.newest, home);
        prefetch(&self.newest, home + 2);
    }

    /// The clause that a deletion would mean now.
    #[inline]
    pub fn peek(&self, fingerprint: Fingerprint) -> Option<Id> {
        let entry = self.newest[self.place(Key::of(fingerprint))];
        (!entry.is_free()).then_some(entry.id)
    }

    #[inline]
    pub fn add(&mut self, fingerprint: Fingerprint, id: Id) {
        if 3 * (self.taken + 1) > 2 * self.newest.len() {
            self.refill(2 * self.newest.len());
        }
        let key = Key::of(fingerprint);
        let at = self.place(key);
        let before = self.newest[at];
        self.newest[at] = Entry { key, copies: before.copies.saturating_add(1), id };
        if before.is_free() {
            self.taken += 1;
        } else {
            self.copy_before.insert(id, before.id);
        }
    }

    #[inline]
    pub fn remove(&mut self, fingerprint: Fingerprint) -> Option<Id> {
        let at = self.place(Key::of(fingerprint));
        let Entry { key, copies, id } = Some(self.newest[at]).filter(|entry| !entry.is_free())?;
        if copies > 1
            && let Some(before) = self.copy_before.remove(&id)
        {
            self.newest[at] = Entry { key, copies: copies - 1, id: before };
        } else {
            self.vacate(at);
        }
        Some(id)
    }

    /// Frees an entry, and moves up those that could no longer be found past it.
    #[inline]
    fn vacate(&mut self, mut hole: usize) {
        let mut at = self.wrap(hole + 1);
        while !self.newest[at].is_free() {
            let home = self.home(self.newest[at].key);
            if self.wrap(at.wrapping_sub(home)) >= self.wrap(at.wrapping_sub(hole)) {
                self.newest[hole] = self.newest[at];
                hole = at;
            }
            at = self.wrap(at + 1);
        }
        self.newest[hole] = Entry::default();
        self.taken -= 1;
    }

    fn refill(&mut self, size: usize) {
        let old = std::mem::replace(&mut self.newest, vec![Entry::default(); size]);
        for entry in old.into_iter().filter(|entry| !entry.is_free()) {
            let at = self.place(entry.key);
            self.newest[at] = entry;
        }
    }
}

impl Deletions<ClauseId> {
    /// Asks for the memory that the next steps will touch. `later` gives the step at a distance
    /// from the current one, if there is one.
    #[inline]
    pub(super) fn look_ahead(&self, proof: &Proof, later: impl Fn(usize) -> Option<Upcoming>) {
        if let Some(step) = later(ENTRY_AHEAD) {
            self.prefetch(step.fingerprint);
        }
        let deletion = later(CLAUSE_AHEAD).filter(|step| step.is_deletion);
        if let Some(id) = deletion.and_then(|step| self.peek(step.fingerprint)) {
            prefetch(&proof.starts, id.index());
            prefetch(&proof.deaths, id.index());
        }
    }

    /// Only tautologies are lost: any other clause in here is carried.
    pub(super) fn renumber(&mut self, ids: &Renumbering) {
        let taken = self.newest.iter_mut().filter(|entry| !entry.is_free());
        let lost: Vec<Key> =
            taken.filter_map(|entry| (!ids.apply(&mut entry.id)).then_some(entry.key)).collect();
        lost.into_iter().for_each(|key| self.vacate(self.place(key)));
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
