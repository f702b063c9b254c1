//! Child processes that never outlive the call that started them.
//!
//! An outside program is often a wrapper: a shell script, a pipeline, `timeout`. So it leads a
//! session of its own, and whatever is in that session ends with it. For the case that this process
//! is killed and can end nothing, a watchdog knows the sessions' process groups.

mod system;
mod watchdog;

pub use system::end_with_this_thread;

use crate::base::cancel::Cancel;
use crate::base::error::{Error, ErrorKind};
use crate::base::lock::lock;
use std::io;
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use system::Signal;
use watchdog::Watchdog;

/// How long a session has to end by itself, before it gets SIGTERM and again before SIGKILL.
const SESSION_GRACE: Duration = Duration::from_secs(1);
/// Longer, since a worker ends a session of its own meanwhile.
const PROCESS_GRACE: Duration = Duration::from_secs(5);
/// The pause between two looks at a process is this share of the wait so far, within limits.
const PAUSE_SHARE: u32 = 32;
const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);
const SIGTERM: u8 = 15;

/// Knows the children of one call, so that any thread can end them all. Clones share them.
#[derive(Clone, Default)]
pub struct Supervisor(Arc<Mutex<Children>>);

#[derive(Default)]
struct Children {
    running: Vec<Arc<Running>>,
    watchdog: Watchdog,
    is_stopped: bool,
    /// If there is one, a wait for a child must keep an eye on it.
    cancel: Option<Cancel>,
}

/// What ends together with a child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Nothing else. It stays in our process group.
    Process,
    /// All that it starts.
    Session,
}

struct Running {
    id: u32,
    reach: Reach,
    child: Mutex<Child>,
}

/// A child, which ends when this is dropped.
pub struct Process {
    pub stdin: Option<ChildStdin>,
    pub stdout: Option<ChildStdout>,
    pub stderr: Option<ChildStderr>,
    running: Arc<Running>,
    supervisor: Supervisor,
}

impl Supervisor {
    /// A child that is waited for is killed as soon as this is cancelled.
    pub fn with_cancel(cancel: Cancel) -> Supervisor {
        Supervisor(Arc::new(Mutex::new(Children { cancel: Some(cancel), ..Children::default() })))
    }

    pub fn spawn(&self, command: &mut Command, reach: Reach) -> io::Result<Process> {
        let mut children = lock(&self.0);
        if children.is_stopped {
            return Err(io::ErrorKind::Interrupted.into());
        }
        if reach == Reach::Session {
            children.watchdog.start();
            system::lead_a_session(end_with_this_thread(command));
            children.watchdog.expect(command);
        }
        let mut child = command.spawn().inspect_err(|_| children.update_watchdog())?;
        let (stdin, stdout, stderr) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let running = Arc::new(Running { id: child.id(), reach, child: Mutex::new(child) });
        children.running.push(running.clone());
        children.update_watchdog();
        Ok(Process { stdin, stdout, stderr, running, supervisor: self.clone() })
    }

    /// The children's process ids.
    pub fn ids(&self) -> Vec<u32> {
        lock(&self.0).running.iter().map(|running| running.id).collect()
    }

    /// Ends every child, and starts no more.
    pub fn stop(&self) {
        let mut children = lock(&self.0);
        children.is_stopped = true;
        end(&std::mem::take(&mut children.running));
        children.update_watchdog();
        children.watchdog = Watchdog::default();
    }

    /// It is an error if the call is being stopped, so that no child is blamed for how it ended.
    pub fn check_running(&self) -> Result<(), Error> {
        let children = lock(&self.0);
        if children.is_stopped {
            return Err(stopped());
        }
        children.cancel.iter().try_for_each(Cancel::check)
    }
}

pub fn stopped() -> Error {
    Error::new(ErrorKind::Interrupted(SIGTERM), "the run was stopped")
}

impl Children {
    fn update_watchdog(&mut self) {
        let sessions = self.running.iter().filter(|running| running.reach == Reach::Session);
        self.watchdog.watch(sessions.map(|running| running.id));
    }
}

impl Process {
    pub fn id(&self) -> u32 {
        self.running.id
    }

    /// Waits for the child, and then ends what it has left running.
    pub fn wait(&mut self) -> Result<ExitStatus, Error> {
        let status = self.wait_at_most(Duration::MAX)?;
        let cause = "a child's exit status was lost, as happens while SIGCHLD is ignored";
        status.ok_or_else(|| Error::new(ErrorKind::Exhausted, cause))
    }

    /// The same, but the child is ended too if it takes longer. It then has no status.
    pub fn wait_at_most(&mut self, limit: Duration) -> Result<Option<ExitStatus>, Error> {
        self.stdin = None;
        let cancel = lock(&self.supervisor.0).cancel.clone();
        if cancel.is_none() && limit == Duration::MAX && !self.running.has_exited() {
            system::wait_for_exit(self.running.id);
        }
        let is_cancelled = || cancel.as_ref().is_some_and(|cancel| cancel.check().is_err());
        poll(limit, || self.running.has_exited() || is_cancelled());
        if is_cancelled() {
            self.running.send(Signal::Kill);
        }
        let status = lock(&self.running.child).try_wait().ok().flatten();
        // The far end of a pipeline may still be writing the result of a program that has exited.
        let has_exited = status.is_some_and(|status| status.code().is_some());
        if has_exited && poll(SESSION_GRACE, || self.running.is_gone()) {
            self.forget();
        }
        self.end();
        self.supervisor.check_running().map(|()| status)
    }

    fn end(&self) {
        let is_known = lock(&self.supervisor.0).running.iter().any(|other| self.is(other));
        if is_known {
            end(std::slice::from_ref(&self.running));
            self.forget();
        }
    }

    /// Once it is gone, its id may become another process's.
    fn forget(&self) {
        let mut children = lock(&self.supervisor.0);
        children.running.retain(|other| !self.is(other));
        children.update_watchdog();
    }

    fn is(&self, other: &Arc<Running>) -> bool {
        Arc::ptr_eq(other, &self.running)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

impl Running {
    fn has_exited(&self) -> bool {
        !matches!(lock(&self.child).try_wait(), Ok(None))
    }

    fn is_gone(&self) -> bool {
        self.has_exited() && (self.reach == Reach::Process || system::is_session_empty(self.id))
    }

    fn send(&self, signal: Signal) {
        let mut child = lock(&self.child);
        if self.reach == Reach::Session && cfg!(unix) {
            system::signal_session(self.id, signal);
        } else if let Ok(None) = child.try_wait() {
            system::signal_child(&mut child, signal);
        }
    }

    fn grace(&self) -> Duration {
        if self.reach == Reach::Session { SESSION_GRACE } else { PROCESS_GRACE }
    }
}

/// SIGTERM comes first, which lets a worker remove its files and a wrapper pass the signal on.
fn end(children: &[Arc<Running>]) {
    let mut left: Vec<&Arc<Running>> = children.iter().filter(|it| !it.is_gone()).collect();
    for running in &left {
        running.send(Signal::Terminate);
    }
    let start = Instant::now();
    left.sort_by_key(|running| running.grace());
    for running in &left {
        if !poll(running.grace().saturating_sub(start.elapsed()), || running.is_gone()) {
            running.send(Signal::Kill);
        }
    }
    poll(SESSION_GRACE, || left.iter().all(|running| running.is_gone()));
}

/// Whether `is_done` came to hold in time.
fn poll(limit: Duration, is_done: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !is_done() {
        if start.elapsed() >= limit {
            return false;
        }
        std::thread::sleep((start.elapsed() / PAUSE_SHARE).clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
    }
    true
}
