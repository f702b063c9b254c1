//! How a memory limit is shared out.

use crate::base::types::ClauseId;
use crate::proof::Proof;

// These estimates are on the high side of what solvers' proofs take.
/// The program itself, and the verifier's.
const BASE: usize = 16 << 20;
/// What a thread takes for buffers, whatever the proof.
const THREAD: usize = 8 << 20;
/// Both engines' tables, for each literal.
const LITERAL: usize = 150;
/// The shared index, for each clause.
const INDEX: usize = 40;
/// A segment's copies of the live clauses, in times their size in the store.
const COPIES: usize = 2;
/// Longer stretches and blocks would gain nothing.
const LONGEST_STRETCH: usize = 4 << 30;
const LARGEST_BLOCK: usize = 16 << 20;

/// All sizes are in bytes.
#[derive(Clone, Copy)]
pub struct Budget {
    limit: usize,
    /// What a stretch may add to the clauses that it starts with.
    pub stretch: usize,
    /// The hints that go to disk together.
    pub block: usize,
}

impl Budget {
    pub fn new(limit: Option<usize>) -> Budget {
        let limit = limit.unwrap_or(usize::MAX);
        let stretch = (limit / 8).min(LONGEST_STRETCH);
        Budget { limit, stretch, block: (limit / 64).min(LARGEST_BLOCK) }
    }

    /// For tests: the same with stretches of this size, if one is given.
    pub fn with_stretch(self, bytes: Option<usize>) -> Budget {
        bytes.map_or(self, |stretch| Budget { stretch, block: stretch / 8, ..self })
    }

    /// Threads may take a quarter of the limit for their buffers.
    pub fn threads(self) -> usize {
        (self.limit / 4 / THREAD).max(1)
    }

    /// Whether lemmas of so many bytes can all be live at once.
    pub fn holds_at_once(self, bytes: usize) -> bool {
        bytes <= self.limit / 4
    }

    /// For the hints that are not on disk yet.
    pub fn hints(self) -> usize {
        self.limit / 4
    }

    /// How many segments have room for both engines, should they touch every live clause.
    pub fn segments(self, proof: &Proof) -> usize {
        let (mut live, mut most, mut all) = (0, 0, 0);
        let mut dying = proof.by_death.iter().rev().peekable();
        for id in (0..proof.len()).map(ClauseId::at) {
            while let Some(dead) = dying.next_if(|dead| proof.death(**dead) <= id) {
                live -= proof.bytes(*dead);
            }
            live += if proof.is_live(id, id.next()) { proof.bytes(id) } else { 0 };
            (most, all) = (live.max(most), all + proof.bytes(id));
        }
        // The verifier holds the formula meanwhile, which is taken to be as large.
        let room =
            self.limit.saturating_sub(BASE + all + INDEX * proof.len() + most + self.hints());
        room / (THREAD + LITERAL * proof.literal_count() + COPIES * most)
    }
}
