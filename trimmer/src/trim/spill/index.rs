//! What is on disk, and how far the check has come.

use super::version1::Extent;
use crate::engine::Settled;
use crate::proof::{Outline, Reading};
use crate::trim::storage::Failed;

#[derive(Clone, Default)]
pub struct Index {
    /// The readings tried so far. The stretches are those of the last, or there are none.
    pub passes: Vec<Pass>,
    pub stretch_bytes: usize,
    pub stretches: Vec<Entry>,
}

#[derive(Clone)]
pub struct Pass {
    pub reading: Reading,
    pub outline: Outline,
    pub failed: Option<Failed>,
}

#[derive(Clone)]
pub struct Entry {
    /// A `Stretch`.
    pub clauses: Extent,
    /// How many steps it has, and how many of the last of them are final.
    pub steps: u64,
    pub done: u64,
    pub wrong_hints: u64,
    /// Each a `Block`, the latest steps first.
    pub blocks: Vec<Extent>,
    /// Once all is done: the last use of each clause.
    pub last_uses: Option<Extent>,
}

/// Needed steps, the latest first.
pub type Block = Vec<Settled>;

impl Entry {
    pub fn new(clauses: Extent, steps: u64) -> Entry {
        Entry { clauses, steps, done: 0, wrong_hints: 0, blocks: Vec::new(), last_uses: None }
    }
}

impl Index {
    pub fn extents(&self) -> impl Iterator<Item = Extent> {
        self.stretches.iter().flat_map(|entry| {
            [entry.clauses].into_iter().chain(entry.blocks.iter().copied()).chain(entry.last_uses)
        })
    }

    /// How many steps are final, and how many there are.
    pub fn progress(&self) -> (u64, u64) {
        let sum = |part: fn(&Entry) -> u64| self.stretches.iter().map(part).sum();
        (sum(|entry| entry.done), sum(|entry| entry.steps))
    }
}
