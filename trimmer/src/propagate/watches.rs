//! The watch lists of all literals, in one flat array.
//!
//! A large formula has a million short lists. Allocating and freeing each would take up to a fifth
//! of its check.

use super::arena::overflow;
use super::table::LitTable;
use crate::base::prefetch::prefetch;
use crate::base::types::Lit;
use std::ops::{Index, IndexMut, Range};

/// Set in a watch whose blocker is the clause's only other literal.
pub const BINARY: u32 = 1 << 31;
/// A list that grows gets room for at least this many watches.
const LEAST_ROOM: usize = 4;
/// What a place holds until a watch is put there.
const UNUSED: Watch = Watch { blocker: Lit::TRUE, clause: 0 };

#[derive(Clone, Copy)]
pub struct Watch {
    pub blocker: Lit,
    pub clause: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    First,
    Second,
}

/// A list has the places from `start` to `end`, and room up to `limit`. One that is not allocated is
/// all zeros.
#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    end: u32,
    limit: u32,
}

/// Two watch lists for each literal below the count given to `new` or `grow`. A *place* is an index
/// into the array that they share, and indexing this type with one gives its watch.
pub struct Watches {
    /// By literal and tier.
    lists: LitTable<[List; 2]>,
    /// The literals that have an allocated list. `clear` need not pass the others.
    allocated: Vec<Lit>,
    /// A full list moves to the end, with twice the room. Its old places are lost until `clear`.
    places: Vec<Watch>,
}

impl List {
    fn is_allocated(&self) -> bool {
        self.limit > self.start
    }
}

impl Watches {
    pub fn new(literals: usize) -> Watches {
        let lists = LitTable::sized(literals, Default::default());
        Watches { lists, allocated: Vec::new(), places: Vec::new() }
    }

    pub fn grow(&mut self, literals: usize) {
        self.lists.grow(literals, Default::default());
    }

    /// The places of a list's watches. Pushing to other lists does not move them.
    #[inline(always)]
    pub fn list(&self, tier: Tier, lit: Lit) -> Range<usize> {
        let List { start, end, .. } = self.lists[lit][tier as usize];
        start as usize..end as usize
    }

    #[inline(always)]
    pub fn push(&mut self, tier: Tier, lit: Lit, watch: Watch) {
        let List { end, limit, .. } = self.lists[lit][tier as usize];
        if end == limit {
            self.enlarge(tier, lit);
        }
        let list = &mut self.lists[lit][tier as usize];
        self.places[list.end as usize] = watch;
        list.end += 1;
    }

    #[inline(never)]
    fn enlarge(&mut self, tier: Tier, lit: Lit) {
        if !self.lists[lit].iter().any(List::is_allocated) {
            self.allocated.push(lit);
        }
        let (old, start) = (self.list(tier, lit), self.places.len());
        let end = start + old.len();
        let limit = start + LEAST_ROOM.max(2 * old.len());
        let [start, end, limit] =
            [start, end, limit].map(|place| u32::try_from(place).unwrap_or_else(|_| overflow()));
        self.places.extend_from_within(old);
        self.places.resize(limit as usize, UNUSED);
        self.lists[lit][tier as usize] = List { start, end, limit };
    }

    /// Takes a watch out of its list. The list's last watch takes its place.
    #[inline(always)]
    pub fn remove(&mut self, tier: Tier, lit: Lit, place: usize) {
        let list = &mut self.lists[lit][tier as usize];
        list.end -= 1;
        self.places[place] = self.places[list.end as usize];
    }

    /// Empties all lists, and closes the gaps between them. Each keeps room for 1.5 times as many
    /// watches as it had, since mostly the same clauses come back.
    pub fn clear(&mut self) {
        let mut start = 0;
        self.allocated.retain(|lit| {
            for list in &mut self.lists[*lit] {
                let old = std::mem::take(list);
                let length = old.end - old.start;
                if length > 0 {
                    let room = length.saturating_add(length / 2 + 1).min(old.limit - old.start);
                    *list = List { start, end: start, limit: start + room };
                    start += room;
                }
            }
            self.lists[*lit].iter().any(List::is_allocated)
        });
        self.places.truncate(start as usize);
    }

    /// Asks for the memory that says where a literal's lists are.
    #[inline(always)]
    pub fn prefetch_lists(&mut self, lit: Lit) {
        self.lists.view().prefetch(lit);
    }

    /// Asks for a list's first watches.
    #[inline(always)]
    pub fn prefetch_watches(&self, tier: Tier, lit: Lit) {
        prefetch(&self.places, self.list(tier, lit).start);
    }
}

impl Index<usize> for Watches {
    type Output = Watch;

    #[inline(always)]
    fn index(&self, place: usize) -> &Watch {
        &self.places[place]
    }
}

impl IndexMut<usize> for Watches {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut Watch {
        &mut self.places[place]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_list_behaves_like_a_vector_of_its_own() {
        const LITERALS: usize = 40;
        let (mut watches, mut vectors) = (Watches::new(LITERALS), vec![Vec::new(); 2 * LITERALS]);
        let list_of = |at: usize| ([Tier::First, Tier::Second][at % 2], Lit(at as u32 / 2));
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = |below: usize| rng.usize(..below);
        for clause in 0..20_000 {
            // Some lists get long, and others stay empty through several calls of `clear`.
            let most = 1 + random(vectors.len());
            let at = random(most);
            let (tier, lit) = list_of(at);
            if random(if clause < 10_000 { 400 } else { 20 }) == 0 {
                let count: usize = vectors.iter().map(Vec::len).sum();
                watches.clear();
                assert!(watches.places.len() <= 2 * count);
                vectors.iter_mut().for_each(Vec::clear);
            } else if random(3) == 0 && !vectors[at].is_empty() {
                let index = random(vectors[at].len());
                watches.remove(tier, lit, watches.list(tier, lit).start + index);
                vectors[at].swap_remove(index);
            } else {
                watches.push(tier, lit, Watch { blocker: lit, clause });
                vectors[at].push(clause);
            }
            for (at, vector) in vectors.iter().enumerate() {
                let (tier, lit) = list_of(at);
                let clauses = watches.list(tier, lit).map(|place| watches[place].clause);
                assert!(clauses.eq(vector.iter().copied()));
            }
        }
    }
}
