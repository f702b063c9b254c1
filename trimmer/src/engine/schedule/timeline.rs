//! How long a run would take if every tick took the same time and every thread had a core.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Follows a pipeline: a task waits for the merge that planned it and for a free thread, and its
/// merge waits for it and for the merge before.
pub struct Timeline {
    /// When each thread is next free.
    threads: BinaryHeap<Reverse<u64>>,
    /// When each task that is not merged yet was planned.
    planned: VecDeque<u64>,
    /// When the serial work so far has ended.
    now: u64,
    total: u64,
}

impl Timeline {
    pub fn new(threads: usize) -> Timeline {
        let threads = vec![Reverse(0); threads].into();
        Timeline { threads, planned: VecDeque::new(), now: 0, total: 0 }
    }

    /// The ticks of all threads together.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The ticks on the longest chain of work that waits for other work.
    pub fn critical_path(&self) -> u64 {
        self.threads.iter().map(|free| free.0).fold(self.now, u64::max)
    }

    /// Returns when the work ends.
    fn occupy(&mut self, ready: u64, ticks: u64) -> u64 {
        let Reverse(free) = self.threads.pop().unwrap_or_default();
        let end = free.max(ready) + ticks;
        self.threads.push(Reverse(end));
        self.total += ticks;
        end
    }

    /// Work that all later work waits for.
    pub fn serial(&mut self, ticks: u64) {
        self.now = self.occupy(self.critical_path(), ticks);
    }

    /// Work that all later work waits for, and of which the threads share `parallel` while one of
    /// them does `serial`.
    pub fn overlapped(&mut self, serial: u64, parallel: u64) {
        let span = serial.max((serial + parallel) / self.threads.len() as u64);
        self.serial(span);
        self.total += serial + parallel - span;
    }

    /// Work that one thread has done beside the tasks since `start`. The others share its tasks.
    pub fn background(&mut self, start: u64, ticks: u64) {
        let left = ticks.saturating_sub(self.critical_path() - start);
        self.overlapped(left, ticks - left);
    }

    pub fn plan(&mut self) {
        self.planned.push_back(self.now);
    }

    /// The oldest task has taken `task` ticks, and its merge `merge`.
    pub fn merge(&mut self, task: u64, merge: u64) {
        let planned = self.planned.pop_front().unwrap_or(self.now);
        let end = self.occupy(planned, task + merge);
        self.now = end.max(self.now + merge);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn four_tasks(threads: usize) -> Timeline {
        let mut timeline = Timeline::new(threads);
        timeline.serial(5);
        (0..4).for_each(|_| timeline.plan());
        [100, 10, 10, 10].into_iter().for_each(|task| timeline.merge(task, 1));
        timeline.overlapped(10, 70);
        timeline
    }

    #[test]
    fn one_thread_takes_all_the_work() {
        let timeline = four_tasks(1);
        assert_eq!((timeline.total(), timeline.critical_path()), (219, 219));
    }

    #[test]
    fn more_threads_wait_for_the_longest_task_and_the_serial_work() {
        assert_eq!(four_tasks(2).critical_path(), 5 + 104 + 40);
        assert_eq!(four_tasks(64).critical_path(), 5 + 104 + 10);
        assert_eq!(four_tasks(64).total(), 219);
    }
}
