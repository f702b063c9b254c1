//! One worker process as the pool sees it: started on demand, watched, and replaced.

use super::finding::{Finding, Status};
use super::job::Job;
use super::memory;
use crate::base::error::{Error, ErrorKind};
use crate::base::lock::lock;
use crate::context::Context;
use crate::context::children::{Process, Reach, end_with_this_thread};
use crate::process::template::{capture_file, last_lines};
use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// The time between two looks at a worker's memory.
const PAUSE: Duration = Duration::from_millis(20);
/// A worker whose last job was seen to take more bytes is replaced, since it may hold on to them.
const SMALL: usize = 64 << 20;
/// How long a worker has to exit once it has closed its output.
const LAST_WAIT: Duration = Duration::from_secs(5);

/// The memory that the workers share.
pub struct SharedMemory {
    pub total: Option<usize>,
    /// What each slot was last seen to take.
    pub used: Mutex<Vec<usize>>,
}

pub struct Slot<'a> {
    context: &'a Context,
    /// A worker's program and arguments.
    command: &'a [OsString],
    memory: &'a SharedMemory,
    number: usize,
    worker: Option<Worker>,
}

struct Worker {
    process: Process,
    replies: Receiver<String>,
    diagnostics: File,
}

pub struct Ending {
    pub finding: Finding,
    /// Whether the job was ended for the memory that all jobs take together.
    pub was_crowded_out: bool,
}

impl<'a> Slot<'a> {
    pub fn new(
        context: &'a Context,
        command: &'a [OsString],
        memory: &'a SharedMemory,
        number: usize,
    ) -> Slot<'a> {
        Slot { context, command, memory, number, worker: None }
    }

    /// It is an error only if no worker can be started, or if the batch is being stopped.
    pub fn run(&mut self, job: &Job, time_limit: Option<Duration>) -> Result<Ending, Error> {
        // A limit on memory holds for a whole process, and for good.
        let is_limited = job.memory_limit.is_some();
        let mut worker =
            self.worker.take().filter(|_| !is_limited).map_or_else(|| self.start(), Ok)?;
        let line = serde_json::to_string(job).expect("all keys are strings") + "\n";
        // If the worker does not listen, its silence will tell why.
        drop(worker.process.stdin.as_mut().map(|pipe| pipe.write_all(line.as_bytes())));
        let ending = self.watch(&mut worker, job.memory_limit, time_limit);
        let used = std::mem::take(&mut lock(&self.memory.used)[self.number]);
        let ending = ending?;
        // A call that fails may leave threads and children behind.
        if ending.finding.status == Status::Verified && !is_limited && used <= SMALL {
            self.worker = Some(worker);
        }
        self.context.children.check_running().map(|()| ending)
    }

    fn start(&self) -> Result<Worker, Error> {
        let (diagnostics, for_child) = capture_file()?;
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).stdin(Stdio::piped()).stdout(Stdio::piped());
        end_with_this_thread(command.stderr(for_child));
        let unstarted = |error| Error::io("a worker", &error);
        let mut process =
            self.context.children.spawn(&mut command, Reach::Process).map_err(unstarted)?;
        let lines = BufReader::new(process.stdout.take().expect("it is a pipe")).lines();
        let (sender, replies) = channel();
        let listen = move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line));
        std::thread::Builder::new().spawn(listen).map_err(unstarted)?;
        Ok(Worker { process, replies, diagnostics })
    }

    /// Waits for the worker's reply, or until it is past a limit.
    fn watch(
        &self,
        worker: &mut Worker,
        memory_limit: Option<usize>,
        time_limit: Option<Duration>,
    ) -> Result<Ending, Error> {
        let start = Instant::now();
        let ended = |status, cause: String, was_crowded_out| {
            let error = Error::new(ErrorKind::Exhausted, cause);
            Ok(Ending {
                finding: Finding::failure(status, &error, start.elapsed()),
                was_crowded_out,
            })
        };
        loop {
            let reply = match worker.replies.recv_timeout(PAUSE) {
                Ok(line) => Some(serde_json::from_str(&line).ok()),
                Err(RecvTimeoutError::Disconnected) => Some(None),
                Err(RecvTimeoutError::Timeout) => None,
            };
            if let Some(reply) = reply {
                let finding = reply.map_or_else(|| worker.explain_silence(start), Ok)?;
                return Ok(Ending { finding, was_crowded_out: false });
            }
            if let Some(limit) = time_limit.filter(|limit| start.elapsed() >= *limit) {
                let cause = format!("the time limit of {} seconds has passed", limit.as_secs_f64());
                return ended(Status::TimeOut, cause, false);
            }
            let used = memory::in_use(worker.process.id());
            if let Some(limit) = memory_limit.filter(|limit| used > *limit) {
                let cause = format!("the memory limit of {limit} bytes is too low");
                return ended(Status::Exhausted, cause, false);
            }
            if self.must_make_room(used) {
                return ended(Status::Exhausted, "there is not enough memory".into(), true);
            }
        }
    }

    /// Whether the workers take too much together, and this one the most.
    fn must_make_room(&self, used: usize) -> bool {
        let mut all = lock(&self.memory.used);
        all[self.number] = used;
        self.memory.total.is_some_and(|total| all.iter().sum::<usize>() > total)
            && all.iter().all(|other| *other <= used)
    }
}

impl Worker {
    /// For a worker that has ended without a reply.
    fn explain_silence(&mut self, start: Instant) -> Result<Finding, Error> {
        let status = self.process.wait_at_most(LAST_WAIT)?;
        let said = last_lines(&mut self.diagnostics).unwrap_or_default().join("; ");
        let said = said.trim_start_matches("ratchet: ");
        let ending = status.map_or("no status".into(), |status| status.to_string());
        let (status, error) = match status.and_then(|status| status.code()) {
            Some(3) => (Status::Exhausted, Error::new(ErrorKind::Exhausted, said)),
            // This is how the system ends a process when its memory runs out.
            None if ending.contains("SIGKILL") => {
                let cause = "its worker was killed, most likely for want of memory";
                (Status::Exhausted, Error::new(ErrorKind::Exhausted, cause))
            }
            _ => (
                Status::Crash,
                Error::not_proved(format!("its worker ended with {ending}: {said}")),
            ),
        };
        Ok(Finding::failure(status, &error, start.elapsed()))
    }
}
