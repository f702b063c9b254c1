//! Threads that take turns at shared state in a fixed order, and work in between, so that the
//! result is the same however they are scheduled.

use std::sync::{Condvar, Mutex, PoisonError};

struct Table<T> {
    shared: T,
    turn: usize,
    stopped: bool,
}

/// One thread's place in the order.
pub struct Seat<'a, T> {
    pub index: usize,
    table: &'a Mutex<Table<T>>,
    wakers: &'a [Condvar],
}

/// Runs `work` on this many threads of the current pool. The first to leave, even by a panic,
/// stops the others.
pub fn run<T: Send, R: Send>(
    threads: usize,
    shared: T,
    work: impl Fn(Seat<T>) -> R + Sync,
) -> Vec<R> {
    let table = Mutex::new(Table { shared, turn: 0, stopped: false });
    let wakers: Vec<Condvar> = (0..threads).map(|_| Condvar::new()).collect();
    let seated = |index: usize| work(Seat { index, table: &table, wakers: &wakers });
    if threads == 1 {
        return vec![seated(0)];
    }
    let done =
        rayon::broadcast(|thread| (thread.index() < threads).then(|| seated(thread.index())));
    done.into_iter().flatten().collect()
}

impl<T> Seat<'_, T> {
    /// Waits for our turn, and takes it. `None` means that it is time to leave, and `act` may say
    /// so too.
    pub fn turn<R>(&self, act: impl FnOnce(&mut T) -> Option<R>) -> Option<R> {
        let waits = |table: &mut Table<T>| table.turn != self.index && !table.stopped;
        let mut table = self.wakers[self.index].wait_while(self.table.lock().ok()?, waits).ok()?;
        if table.stopped {
            return None;
        }
        let result = act(&mut table.shared)?;
        let next = (self.index + 1) % self.wakers.len();
        table.turn = next;
        drop(table);
        self.wakers[next].notify_one();
        Some(result)
    }
}

impl<T> Drop for Seat<'_, T> {
    fn drop(&mut self) {
        self.table.lock().unwrap_or_else(PoisonError::into_inner).stopped = true;
        self.wakers.iter().for_each(Condvar::notify_one);
    }
}
