//! Workers whose segments are done. A working set is costly, so later segments take them over.

use crate::base::types::ClauseId;
use crate::engine::worker::Worker;

/// Each with the first lemma that it has passed. A worker can only move towards the formula.
#[derive(Default)]
pub struct IdleWorkers<'p>(Vec<(ClauseId, Worker<'p>)>);

impl<'p> IdleWorkers<'p> {
    pub fn add(&mut self, reached: ClauseId, worker: Worker<'p>) {
        let place = self.0.partition_point(|(other, _)| *other < reached);
        self.0.insert(place, (reached, worker));
    }

    /// The nearest worker that can check the lemmas before `end`.
    pub fn take(&mut self, end: ClauseId) -> Option<Worker<'p>> {
        let place = self.0.partition_point(|(reached, _)| *reached < end);
        (place < self.0.len()).then(|| self.0.remove(place).1)
    }

    /// Frees all but so many. Those that are furthest down can serve the fewest segments.
    pub fn keep(&mut self, most: usize) {
        self.0.drain(..self.0.len().saturating_sub(most));
    }
}
