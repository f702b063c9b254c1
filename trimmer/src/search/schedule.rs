//! When the search restarts, and when it forgets learned clauses.

/// Restarts come after this many conflicts times the terms of Luby's sequence.
const RESTART_UNIT: u64 = 100;
/// The nth reduction comes this many conflicts times the root of n after the one before.
const REDUCE_UNIT: f64 = 1000.0;

#[derive(Default)]
pub struct Schedule {
    pub conflicts: u64,
    restarts: u64,
    restart_at: u64,
    reductions: u64,
    reduce_at: u64,
}

/// The term `index`, from 1, of 1 1 2 1 1 2 4 ...
fn luby(index: u64) -> u64 {
    let power = 1 << index.ilog2();
    if index + 1 == 2 * power { power } else { luby(index + 1 - power) }
}

impl Schedule {
    pub fn is_restart_due(&self) -> bool {
        self.conflicts >= self.restart_at
    }

    pub fn is_reduction_due(&self) -> bool {
        self.conflicts > self.reduce_at
    }

    pub fn note_restart(&mut self) {
        self.restarts += 1;
        self.restart_at = self.conflicts + RESTART_UNIT * luby(self.restarts);
    }

    /// A reduction visits all `clauses`, so a large formula has them less often.
    pub fn note_reduction(&mut self, clauses: usize) {
        self.reductions += 1;
        let interval = REDUCE_UNIT * (self.reductions as f64).sqrt();
        self.reduce_at = self.conflicts + (interval as u64).max(clauses as u64 / 100);
    }
}
