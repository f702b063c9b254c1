//! A read-only index from literals to clauses, for all times at once, which every thread shares.

use crate::base::prefetch::prefetch;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use bytemuck::Zeroable;
use std::ops::Range;

/// A search skips this many entries at once where all of them are dead.
const BLOCK: usize = 16;

/// The times from `bottom` to `top`, both included.
#[derive(Clone, Copy)]
pub struct Window {
    pub bottom: ClauseId,
    pub top: ClauseId,
}

/// A clause, its lifetime, and what its reader wants to know before it reads the clause. The store
/// keeps its ids below 2^32, and a death is cut down to the store's length.
#[derive(Clone, Copy, Zeroable)]
pub struct Entry<T> {
    id: u32,
    death: u32,
    pub note: T,
}

pub struct LiteralIndex<T> {
    /// The entries of literal `l` are `entries[starts[l]..starts[l + 1]]`, in the order of birth.
    starts: Vec<usize>,
    entries: Vec<Entry<T>>,
    /// For each block of entries, the latest death in it.
    last_deaths: Vec<u32>,
}

impl<T> Entry<T> {
    #[inline]
    pub fn id(&self) -> ClauseId {
        ClauseId(self.id.into())
    }

    #[inline]
    pub fn death(&self) -> ClauseId {
        ClauseId(self.death.into())
    }
}

impl Window {
    pub fn at(time: ClauseId) -> Window {
        Window { bottom: time, top: time }
    }
}

impl<T: Copy + Zeroable> LiteralIndex<T> {
    /// Lists each clause of `ids` under its `literals`, each time with a `note`.
    pub fn new<'a>(
        proof: &Proof,
        ids: Range<usize>,
        literals: impl Fn(ClauseId) -> &'a [Lit],
        note: impl Fn(ClauseId, Lit) -> T,
    ) -> LiteralIndex<T> {
        let clauses = || ids.clone().map(ClauseId::at).map(|id| (id, literals(id)));
        // Each literal is counted two places up, so that filling leaves its start in place.
        let mut starts = vec![0_usize; proof.literal_count() + 2];
        for lit in clauses().flat_map(|(_, literals)| literals) {
            starts[lit.index() + 2] += 1;
        }
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        let count = starts.pop().unwrap_or_default();
        let mut entries: Vec<Entry<T>> = vec![Entry::zeroed(); count];
        for (id, literals) in clauses() {
            let death = proof.death(id).index().min(proof.len()) as u32;
            for lit in literals {
                let next = &mut starts[lit.index() + 1];
                entries[*next] = Entry { id: id.0 as u32, death, note: note(id, *lit) };
                *next += 1;
            }
        }
        let last_death =
            |block: &[Entry<T>]| block.iter().map(|entry| entry.death).fold(0, u32::max);
        let last_deaths = entries.chunks(BLOCK).map(last_death).collect();
        LiteralIndex { starts, entries, last_deaths }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Asks for the memory that a search for this literal starts with.
    #[inline]
    pub fn prefetch(&self, lit: Lit) {
        let start = self.starts[lit.index()];
        prefetch(&self.entries, start);
        prefetch(&self.last_deaths, start / BLOCK);
    }

    /// How many clauses are under `lit`, at all times together.
    pub fn count(&self, lit: Lit) -> usize {
        self.starts[lit.index() + 1] - self.starts[lit.index()]
    }

    /// Visits the clauses under `lit` that are live at some time in `window`, in rising order.
    /// Returns how many entries it read.
    #[inline]
    pub fn find(&self, lit: Lit, window: Window, mut visit: impl FnMut(Entry<T>)) -> u64 {
        let (mut at, end) = (self.starts[lit.index()], self.starts[lit.index() + 1]);
        let (is_short, mut read) = (end - at <= 2 * BLOCK, 0);
        while at < end {
            let next = (at - at % BLOCK + BLOCK).min(end);
            if is_short || u64::from(self.last_deaths[at / BLOCK]) > window.bottom.0 {
                for entry in &self.entries[at..next] {
                    if entry.id() >= window.top {
                        return read;
                    }
                    if entry.death() > window.bottom {
                        visit(*entry);
                    }
                    read += 1;
                }
            }
            at = next;
            read += 1;
        }
        read
    }
}
