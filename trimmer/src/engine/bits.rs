//! A set of clause ids, one bit each.

use crate::base::types::ClauseId;
use std::ops::Range;

/// Comparing is as quick for fewer ids than this, or where the set would have more words for each.
const FEWEST_FOR_BITS: usize = 32;
const WORDS_PER_ID: u64 = 8;

/// A new set is all zeros, so only the pages with a member take memory.
#[derive(Clone)]
pub struct ClauseSet(Vec<u64>);

impl ClauseSet {
    pub fn new(clauses: usize) -> ClauseSet {
        ClauseSet(vec![0; clauses / 64 + 1])
    }

    #[inline]
    pub fn contains(&self, id: ClauseId) -> bool {
        self.0[id.index() / 64] >> (id.0 % 64) & 1 == 1
    }

    /// Says whether the id is new.
    #[inline]
    pub fn insert(&mut self, id: ClauseId) -> bool {
        let is_new = !self.contains(id);
        if is_new {
            self.0[id.index() / 64] |= 1 << (id.0 % 64);
        }
        is_new
    }

    /// Says whether the id was there.
    #[inline]
    pub fn remove(&mut self, id: ClauseId) -> bool {
        let was_there = self.contains(id);
        self.0[id.index() / 64] &= !(1 << (id.0 % 64));
        was_there
    }

    /// The 64 ids from `64 * at` on, to combine sets by.
    #[inline]
    pub fn word(&self, at: usize) -> u64 {
        self.0[at]
    }
}

/// The words of a set that lie in `ids`, the last first, with their places.
#[inline]
fn words(ids: Range<ClauseId>, word: impl Fn(usize) -> u64) -> impl Iterator<Item = (usize, u64)> {
    let (start, end) = (ids.start.index(), ids.end.index());
    (start / 64..end.div_ceil(64)).rev().map(move |at| {
        let from_start = u64::MAX << start.saturating_sub(64 * at);
        let before_end = u64::MAX >> (64 * (at + 1)).saturating_sub(end);
        (at, word(at) & from_start & before_end)
    })
}

/// The members in `ids`, latest first, of the set that has these words.
#[inline]
pub fn descending(
    ids: Range<ClauseId>,
    word: impl Fn(usize) -> u64,
) -> impl Iterator<Item = ClauseId> {
    words(ids, word).flat_map(|(at, mut word)| {
        std::iter::from_fn(move || {
            let bit = word.checked_ilog2()?;
            word ^= 1 << bit;
            Some(ClauseId::at(64 * at + bit as usize))
        })
    })
}

/// How many members in `ids` the set has that has these words.
pub fn count(ids: Range<ClauseId>, word: impl Fn(usize) -> u64) -> u64 {
    words(ids, word).map(|(_, word)| u64::from(word.count_ones())).sum()
}

/// Sorts ids, and drops their repeats. Where they lie close together, a set of bits does both.
pub fn sort_distinct(ids: &mut Vec<ClauseId>) {
    let bounds = |(least, most): (u64, u64), id: &ClauseId| (least.min(id.0), most.max(id.0));
    let (least, most) = ids.iter().fold((u64::MAX, 0), bounds);
    if ids.len() < FEWEST_FOR_BITS || (most - least) / 64 > WORDS_PER_ID * ids.len() as u64 {
        ids.sort();
        return ids.dedup();
    }
    let mut words = vec![0_u64; (most - least) as usize / 64 + 1];
    for place in ids.drain(..).map(|id| id.0 - least) {
        words[place as usize / 64] |= 1 << (place % 64);
    }
    for (first, mut word) in (least..).step_by(64).zip(words) {
        while word != 0 {
            ids.push(ClauseId(first + u64::from(word.trailing_zeros())));
            word &= word - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_are_sorted_without_repeats_however_far_apart() {
        for (count, spread) in [(0, 1), (5, 1), (500, 1), (500, 7), (500, 100_000)] {
            let id = |at: u64| ClauseId(70 + at * at % 211 * spread);
            let mut ids: Vec<ClauseId> = (0..count).map(id).collect();
            let expected = std::collections::BTreeSet::from_iter(ids.clone());
            sort_distinct(&mut ids);
            assert_eq!(ids, Vec::from_iter(expected));
        }
    }

    #[test]
    fn a_range_has_just_its_own_members() {
        let is_member = |id: &u64| id % 3 != 1;
        let mut set = ClauseSet::new(200);
        (0..200).filter(is_member).for_each(|id| assert!(set.insert(ClauseId(id))));
        for start in [0, 1, 63, 64, 65, 128, 200] {
            for end in [0, 1, 63, 64, 65, 127, 128, 200] {
                let ids = ClauseId(start)..ClauseId(end);
                let expected: Vec<_> = (start..end).rev().filter(is_member).map(ClauseId).collect();
                let found: Vec<_> = descending(ids.clone(), |at| set.word(at)).collect();
                assert_eq!(found, expected);
                assert_eq!(count(ids, |at| set.word(at)), expected.len() as u64);
            }
        }
    }
}
