//! What all threads share: the proof, and the indexes by which they find its clauses.
//!
//! Every clause that is ever live has two *keys*: literals of its own that no root unit falsifies
//! while it lives. It can neither propagate nor conflict until a key is false, so a thread needs no
//! copy of it before then. Keys never move, as watches do, which is why threads can share them.

use super::index::{Entry, LiteralIndex, Window};
use super::occurrences::Occurrences;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

/// A lookup visits every part of the index, so there are at most this many.
const MOST_PARTS: usize = 16;
/// A part has at least this many clauses. It also has one for each entry in its table of literals.
const SMALLEST_PART: usize = 1 << 15;
/// However few the threads, a part has about this many clauses at most, so that it is freed soon.
const LARGEST_PART: usize = 1 << 21;

pub struct ColdClauses<'p> {
    pub proof: &'p Proof,
    pub by_key: KeyIndex,
    pub occurrences: Occurrences<'p>,
}

/// Lists each clause under its keys, and each entry notes the other key.
///
/// It has a part for each range of births. The threads build the parts side by side, and a part is
/// freed when the backward pass has gone by.
pub struct KeyIndex(RwLock<Vec<Part>>);

struct Part {
    first: ClauseId,
    index: LiteralIndex<Lit>,
}

impl<'p> ColdClauses<'p> {
    /// Runs on the current thread pool.
    pub fn new(proof: &'p Proof) -> ColdClauses<'p> {
        ColdClauses { proof, by_key: KeyIndex::new(proof), occurrences: Occurrences::new(proof) }
    }

    /// Frees what only the lemmas from `first` on would use.
    pub fn release_from(&self, first: ClauseId) {
        let mut parts = self.by_key.0.write().unwrap_or_else(PoisonError::into_inner);
        parts.retain(|part| part.first < first);
        self.occurrences.release_from(first);
    }
}

impl KeyIndex {
    /// How many parts a proof's index has on the current thread pool.
    pub fn part_count(proof: &Proof) -> usize {
        let smallest = if cfg!(test) { 8 } else { SMALLEST_PART.max(proof.literal_count()) };
        let useful = rayon::current_num_threads().max(proof.len().div_ceil(LARGEST_PART));
        useful.min(proof.len() / smallest).clamp(1, MOST_PARTS)
    }

    fn new(proof: &Proof) -> KeyIndex {
        let count = KeyIndex::part_count(proof);
        let start = |number: usize| proof.len() * number / count;
        let part = |number: usize| Part::new(proof, start(number)..start(number + 1));
        KeyIndex(RwLock::new((0..count).into_par_iter().map(part).collect()))
    }

    #[inline]
    fn parts(&self) -> RwLockReadGuard<'_, Vec<Part>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many clauses have this key, in the parts that are not freed yet.
    pub fn count(&self, key: Lit) -> usize {
        self.parts().iter().map(|part| part.index.count(key)).sum()
    }

    /// Visits the clauses with this key that are live at some time in `window`, in rising order.
    /// Returns how many entries it read.
    #[inline]
    pub fn find(&self, key: Lit, window: Window, mut visit: impl FnMut(Entry<Lit>)) -> u64 {
        let parts = self.parts();
        let begun = || parts.iter().take_while(|part| part.first < window.top);
        begun().for_each(|part| part.index.prefetch(key));
        begun().map(|part| part.index.find(key, window, &mut visit)).sum()
    }
}

impl Part {
    fn new(proof: &Proof, ids: Range<usize>) -> Part {
        let is_cold = |id: ClauseId| proof.is_live(id, id.next()) && !proof.is_root_unit(id);
        let keys_of = |id: ClauseId| if is_cold(id) { keys(proof, id) } else { [Lit::TRUE; 2] };
        let shared_out = ids.clone().into_par_iter().with_min_len(SMALLEST_PART);
        let all_keys: Vec<[Lit; 2]> = shared_out.map(ClauseId::at).map(keys_of).collect();
        let first = ids.start;
        let listed = |id: ClauseId| match &all_keys[id.index() - first] {
            [Lit::TRUE, _] => &[][..],
            [Lit::FALSE, _] => &[Lit::FALSE][..],
            both => &both[..],
        };
        let other = |id: ClauseId, key: Lit| {
            let [one, two] = all_keys[id.index() - first];
            Lit(one.0 ^ two.0 ^ key.0)
        };
        Part { first: ClauseId::at(first), index: LiteralIndex::new(proof, ids, listed, other) }
    }
}

/// The two literals that root units falsify last, or the first two that they never do. A shorter
/// clause is made up with FALSE, so that every thread has a copy.
#[inline]
pub fn keys(proof: &Proof, id: ClauseId) -> [Lit; 2] {
    let (clause, open_until) = (proof.clause(id), |lit: Lit| proof.unit(!lit));
    let &[mut first, mut second, ref rest @ ..] = clause else { return [Lit::FALSE; 2] };
    for lit in rest.iter().copied() {
        if open_until(first) < open_until(second) {
            std::mem::swap(&mut first, &mut second);
        }
        if open_until(second) >= proof.death(id) {
            break;
        }
        if open_until(lit) > open_until(second) {
            second = lit;
        }
    }
    [first, second]
}
