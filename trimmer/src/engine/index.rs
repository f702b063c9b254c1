//! A read-only index from literals to clauses, for all times at once, which every thread shares.

use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use bytemuck::Zeroable;
use rayon::prelude::*;
use std::ops::Range;

/// A search skips this many entries at once where all of them are dead.
const BLOCK: usize = 16;
/// Each thread that builds the index reads every clause's literals, so more would gain little.
const MOST_SHARDS: usize = 16;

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

impl<T: Copy + Send + Zeroable> LiteralIndex<T> {
    /// Lists each clause of `ids` under its `literals`, each time with a `note`. With one shard, no
    /// other thread takes part.
    pub fn new<'a>(
        proof: &Proof,
        ids: Range<usize>,
        shards: usize,
        literals: impl Fn(ClauseId) -> &'a [Lit] + Sync,
        note: impl Fn(ClauseId, Lit) -> T + Sync,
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
        let mut entries: Vec<Entry<T>> = bytemuck::zeroed_vec(starts.pop().unwrap_or_default());
        let fill = |shard: Shard<T>| {
            for (id, literals) in clauses() {
                for lit in literals {
                    let place = lit.index().wrapping_sub(shard.first_literal);
                    if let Some(next) = shard.next.get_mut(place) {
                        let death = proof.death(id).index().min(proof.len());
                        let entry =
                            Entry { id: id.0 as u32, death: death as u32, note: note(id, *lit) };
                        shard.entries[*next - shard.first_entry] = entry;
                        *next += 1;
                    }
                }
            }
        };
        match Shard::split(&mut starts[1..], &mut entries, shards.min(MOST_SHARDS)) {
            shards if shards.len() > 1 => shards.into_par_iter().for_each(fill),
            shards => shards.into_iter().for_each(fill),
        }
        let last_death =
            |block: &[Entry<T>]| block.iter().map(|entry| entry.death).fold(0, u32::max);
        let last_deaths = entries.chunks(BLOCK).map(last_death).collect();
        LiteralIndex { starts, entries, last_deaths }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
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

/// A range of literals with their entries, which one thread fills.
struct Shard<'a, T> {
    first_literal: usize,
    first_entry: usize,
    /// By literal, where its next entry goes.
    next: &'a mut [usize],
    entries: &'a mut [Entry<T>],
}

impl<'a, T> Shard<'a, T> {
    /// Makes `count` shards of about as many entries each.
    fn split(next: &'a mut [usize], entries: &'a mut [Entry<T>], count: usize) -> Vec<Self> {
        let all = entries.len();
        let mut shards = vec![Shard { first_literal: 0, first_entry: 0, next, entries }];
        for part in (1..count).rev() {
            let first = &mut shards[0];
            let first_literal = first.next.partition_point(|start| *start < all / count * part);
            let first_entry = first.next.get(first_literal).copied().unwrap_or(first.entries.len());
            let next = first.next.split_off_mut(first_literal..).unwrap_or_default();
            let entries = first.entries.split_off_mut(first_entry..).unwrap_or_default();
            shards.push(Shard { first_literal, first_entry, next, entries });
        }
        shards
    }
}
