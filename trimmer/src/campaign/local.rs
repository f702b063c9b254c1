//! The local engine: a worker process for each core, fed one part at a time.
//!
//! A worker that dies, say for want of memory, costs one attempt at one part.

use super::Part;
use super::folder::Campaign;
use crate::base::error::{Error, ErrorKind};
use crate::context::Context;
use crate::context::children::Reach;
use crate::process::dialogue::{Dialogue, PartAnswer, Reply};
use std::collections::{HashMap, VecDeque};
use std::ffi::OsString;
use std::ops::ControlFlow;
use std::process::Command;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

pub struct Local<'a> {
    /// A worker's program and arguments.
    pub command: &'a [OsString],
    pub workers: usize,
    pub retries: u16,
    /// A worker that spends longer on a cube is ended.
    pub cube_time_limit: Option<Duration>,
    pub context: &'a Context,
}

/// What came of the last attempt at a part.
pub enum Attempt {
    Done(PartAnswer),
    Failed(Error),
    TimedOut(Error),
}

struct Worker {
    dialogue: Dialogue,
    is_ready: bool,
    part: Part,
    deadline: Option<Instant>,
}

enum Event {
    Said(Reply),
    Ended,
    TimeIsUp,
}

/// An event, and the number of the worker that it is about.
type Numbered = (usize, Event);

impl Attempt {
    /// Files a failure, unless the worker has done so itself.
    pub fn record(&self, campaign: &Campaign, part: Part) -> Result<(), Error> {
        match self {
            Attempt::TimedOut(error) => campaign.record_time_out(part, error),
            Attempt::Failed(error) if campaign.failure(part).is_none() => {
                campaign.record_failure(part, error)
            }
            _ => Ok(()),
        }
    }
}

impl Local<'_> {
    /// Tells `settle` what became of each part, until that breaks off. It is an error only if
    /// workers cannot start.
    pub fn run(
        &self,
        parts: &[Part],
        mut settle: impl FnMut(Part, Attempt) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (sender, events) = channel();
        let (mut waiting, mut losses) = (VecDeque::from(parts.to_vec()), HashMap::new());
        let (mut workers, mut numbers, mut settled) = (HashMap::new(), 0.., 0);
        loop {
            while workers.len() < self.workers
                && let Some((part, number)) = waiting.pop_front().zip(numbers.next())
            {
                workers.insert(number, self.start(part, number, sender.clone())?);
            }
            if workers.is_empty() {
                return Ok(());
            }
            let (number, event) = next_event(&events, &workers);
            let Some(mut worker) = workers.remove(&number) else { continue };
            let (attempt, is_alive) = match event {
                Event::Said(Reply::Answer(_, outcome)) => {
                    (outcome.map_or_else(Attempt::Failed, Attempt::Done), true)
                }
                Event::Said(Reply::Ready { .. }) => {
                    let deadline = self.deadline(worker.part);
                    workers.insert(number, Worker { is_ready: true, deadline, ..worker });
                    continue;
                }
                // It has seen another worker's model.
                Event::Said(Reply::Verdict(_)) if worker.dialogue.succeeds() => return Ok(()),
                Event::TimeIsUp => (Attempt::TimedOut(self.time_out()), false),
                _ => match worker.dialogue.silence() {
                    error if !worker.is_ready && error.kind() == ErrorKind::BadInput => {
                        return Err(error);
                    }
                    error => (Attempt::Failed(error), false),
                },
            };
            self.context.children.check_running()?;
            let is_lost =
                matches!(&attempt, Attempt::Failed(error) if error.kind() == ErrorKind::Exhausted);
            if is_lost && losses.get(&worker.part).copied().unwrap_or(0) < self.retries {
                *losses.entry(worker.part).or_insert(0) += 1;
                waiting.push_back(worker.part);
            } else if settle(worker.part, attempt).is_break() {
                return Ok(());
            } else {
                settled += 1;
                self.context.progress()(settled, parts.len() as u64);
            }
            if is_alive && let Some(part) = waiting.pop_front() {
                worker.dialogue.ask(&part.to_string());
                workers.insert(number, Worker { part, deadline: self.deadline(part), ..worker });
            }
        }
    }

    fn start(&self, part: Part, number: usize, events: Sender<Numbered>) -> Result<Worker, Error> {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]);
        let (mut dialogue, replies) =
            Dialogue::start("the worker", &mut command, Reach::Process, &self.context.children)?;
        std::thread::spawn(move || {
            let mut all = replies.map(Event::Said).chain([Event::Ended]);
            all.try_for_each(|event| events.send((number, event)).ok())
        });
        dialogue.ask(&part.to_string());
        // Its clock starts once it has read the formula.
        Ok(Worker { dialogue, is_ready: false, part, deadline: None })
    }

    fn deadline(&self, part: Part) -> Option<Instant> {
        Instant::now().checked_add(self.cube_time_limit.filter(|_| part.is_cube())?)
    }

    fn time_out(&self) -> Error {
        let seconds = self.cube_time_limit.unwrap_or_default().as_secs_f64();
        let cause = format!("the time limit of {seconds} seconds for one cube has passed");
        Error::new(ErrorKind::Exhausted, cause)
    }
}

/// A reply that is there already comes before any deadline.
fn next_event(events: &Receiver<Numbered>, workers: &HashMap<usize, Worker>) -> Numbered {
    let deadlines = workers.iter().filter_map(|(number, worker)| Some((worker.deadline?, *number)));
    let Some((deadline, number)) = deadlines.min() else {
        return events.recv().expect("there is a sender");
    };
    let left = deadline.saturating_duration_since(Instant::now());
    events.recv_timeout(left).unwrap_or((number, Event::TimeIsUp))
}
