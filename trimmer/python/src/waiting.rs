//! A job runs on a thread of its own, which never touches Python. The caller's thread waits without
//! the GIL, and wakes to run signal handlers and the progress callback.

use crate::job::Job;
use crate::outcome::Outcome;
use pyo3::prelude::*;
use ratchet::{Cancel, Observer};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How often signals are looked for, and at most how often counts are reported.
const PAUSE: Duration = Duration::from_millis(50);

enum Event {
    /// A stage, how much of it is done, and how much there is.
    Progress(String, u64, u64),
    Ended,
}

#[pyfunction]
pub fn run(py: Python, job: Job, progress: Option<Bound<PyAny>>) -> PyResult<Outcome> {
    let (sender, events) = channel();
    let cancel = Cancel::new();
    let mut options = job.options.0.clone().cancel(cancel.clone());
    if progress.is_some() {
        options = options.observer(Arc::new(Reporter::new(sender.clone())));
    }
    let job = &job;
    std::thread::scope(|scope| {
        let work = move || {
            let outcome = job.run(options);
            drop(sender.send(Event::Ended));
            outcome
        };
        let thread = match std::thread::Builder::new().spawn_scoped(scope, work) {
            Ok(thread) => thread,
            Err(error) => return Ok(Outcome::exhausted(format!("cannot start a thread: {error}"))),
        };
        let waited = wait(py, events, progress).inspect_err(|_| cancel.cancel());
        let joined = py.detach(|| thread.join());
        waited?;
        Ok(joined.unwrap_or_else(|_| Outcome::exhausted("internal error: a panic".into())))
    })
}

/// Fails with what a signal handler or the callback raises.
fn wait(py: Python, mut events: Receiver<Event>, progress: Option<Bound<PyAny>>) -> PyResult<()> {
    loop {
        let events = &mut events;
        match (py.detach(move || events.recv_timeout(PAUSE)), &progress) {
            (Ok(Event::Ended) | Err(RecvTimeoutError::Disconnected), _) => return Ok(()),
            (Ok(Event::Progress(stage, done, total)), Some(callback)) => {
                callback.call1((stage, done, total))?;
            }
            _ => {}
        }
        py.check_signals()?;
    }
}

struct Reporter {
    events: Sender<Event>,
    /// When counts may be reported again.
    due: Mutex<Instant>,
}

impl Reporter {
    fn new(events: Sender<Event>) -> Reporter {
        Reporter { events, due: Mutex::new(Instant::now()) }
    }
}

impl Observer for Reporter {
    fn stage(&self, name: &str) {
        drop(self.events.send(Event::Progress(name.into(), 0, 0)));
    }

    fn progress(&self, done: u64, total: u64) {
        let Ok(mut due) = self.due.lock() else { return };
        if Instant::now() >= *due {
            *due = Instant::now() + PAUSE;
            drop(self.events.send(Event::Progress("checking".into(), done, total)));
        }
    }
}
