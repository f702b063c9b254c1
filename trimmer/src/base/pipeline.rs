//! Tasks that run on any thread, and whose results are merged in the order of their planning.
//!
//! What is planned depends only on the results merged so far, so a run is the same however its
//! threads are scheduled. No thread ever blocks: the one that finishes the oldest task merges it,
//! and whatever else is ready behind it.

use super::lock::lock;
use rayon::ScopeFifo;
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard};

/// The serial part of a pipeline. The run ends when it plans nothing and no task is left.
pub trait Planner: Send {
    type Task: Send;
    type Output: Send;

    /// The next task, or `None` if there is none until another result is merged. `running` tasks
    /// are planned and not merged yet.
    fn plan(&mut self, running: usize) -> Option<Self::Task>;
    fn merge(&mut self, output: Self::Output);
}

struct Queue<'a, P: Planner> {
    /// `None` while a thread is merging.
    planner: Option<&'a mut P>,
    /// A place for the output of each task that is not merged yet, the oldest first.
    outputs: VecDeque<Option<P::Output>>,
    merged: usize,
}

struct Pipeline<'a, P: Planner, W> {
    queue: Mutex<Queue<'a, P>>,
    work: W,
}

/// Does `work` on each of the planner's tasks, on the current thread pool.
pub fn run<P: Planner>(planner: &mut P, work: impl Fn(P::Task) -> P::Output + Sync) {
    let queue = Mutex::new(Queue { planner: None, outputs: VecDeque::new(), merged: 0 });
    let pipeline = Pipeline { queue, work };
    rayon::scope_fifo(|scope| pipeline.serve(planner, scope));
}

impl<'a, P: Planner, W: Fn(P::Task) -> P::Output + Sync> Pipeline<'a, P, W> {
    fn queue(&self) -> MutexGuard<'_, Queue<'a, P>> {
        lock(&self.queue)
    }

    /// Plans and merges until the oldest task is one that is still running.
    fn serve<'s>(&'s self, planner: &'a mut P, scope: &ScopeFifo<'s>) {
        loop {
            let mut running = self.queue().outputs.len();
            while let Some(task) = planner.plan(running) {
                self.start(task, scope);
                running += 1;
            }
            let mut queue = self.queue();
            let Some(output) = queue.outputs.front_mut().and_then(Option::take) else {
                queue.planner = Some(planner);
                return;
            };
            queue.outputs.pop_front();
            queue.merged += 1;
            drop(queue);
            planner.merge(output);
        }
    }

    fn start<'s>(&'s self, task: P::Task, scope: &ScopeFifo<'s>) {
        let mut queue = self.queue();
        let number = queue.merged + queue.outputs.len();
        queue.outputs.push_back(None);
        drop(queue);
        scope.spawn_fifo(move |scope| self.finish(number, (self.work)(task), scope));
    }

    fn finish<'s>(&'s self, number: usize, output: P::Output, scope: &ScopeFifo<'s>) {
        let mut queue = self.queue();
        let place = number - queue.merged;
        if let Some(planner) = queue.planner.take_if(|_| place == 0) {
            queue.outputs.pop_front();
            queue.merged += 1;
            drop(queue);
            planner.merge(output);
            self.serve(planner, scope);
        } else {
            queue.outputs[place] = Some(output);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each task is made from all results before it, so any disorder changes the record.
    struct Chain {
        planned: u64,
        record: Vec<u64>,
    }

    impl Planner for Chain {
        type Task = u64;
        type Output = u64;

        fn plan(&mut self, running: usize) -> Option<u64> {
            (running < 7 && self.planned < 500).then(|| {
                self.planned += 1;
                self.record.last().unwrap_or(&1) % 1009 + self.planned
            })
        }

        fn merge(&mut self, output: u64) {
            self.record.push(output);
        }
    }

    #[test]
    fn results_are_merged_in_the_order_of_planning() {
        let records = [1, 2, 3, 16].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let mut chain = Chain { planned: 0, record: Vec::new() };
            let uneven = |task: u64| {
                (0..task % 5).for_each(|_| std::thread::yield_now());
                task * task
            };
            pool.install(|| run(&mut chain, uneven));
            chain.record
        });
        assert_eq!(records[0].len(), 500);
        assert!(records.iter().all(|record| *record == records[0]));
    }
}
