//! The one place where threads start. The proof takes this function on trust.

use std::panic::resume_unwind;
use std::thread::{Builder, scope};

/// Runs `work` on up to `count` threads, this one among them.
///
/// All that the proof assumes is that each item of the result was returned by a call of `work`.
pub fn on_threads<T: Send>(count: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    scope(|scope| {
        // If the system refuses a thread, the others take its share.
        let spawn = |_| Builder::new().spawn_scoped(scope, &work).ok();
        let others: Vec<_> = (1..count).map_while(spawn).collect();
        let mut results = vec![work()];
        for other in others {
            results.push(other.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    })
}
