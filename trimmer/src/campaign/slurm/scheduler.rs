//! Gets arrays into Slurm's queue, within a site's limits and through its hiccups, and waits.

use super::programs::{Cause, Refusal};
use super::queue::{Array, Listing, Queue, is_ordinary_wait};
use crate::base::error::Error;
use crate::campaign::Part;
use crate::campaign::folder::Campaign;
use crate::context::Context;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The pause between two looks at the queue is this share of the wait so far, within limits.
const PAUSE_SHARE: u32 = 4;
const SHORTEST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// After a failure the pause starts at this, and doubles.
const FIRST_BACK_OFF: Duration = Duration::from_secs(1);
/// So many failures in a row are put up with: for half a minute.
const PATIENCE: u32 = 5;
/// For seven minutes: a controller restarts in less, and forgets a finished job after five.
const LONG_PATIENCE: u32 = 12;

pub struct Scheduler<'a> {
    context: &'a Context,
    campaign: &'a Campaign,
    queue: Queue<'a>,
    /// The most tasks in an array, by the site's configuration.
    configured: usize,
    /// The same, as far as this round's refusals have shown.
    largest: usize,
    /// Whether an array may join one that is half done.
    overlaps: bool,
    /// How often in a row even a single task was refused.
    refusals: u32,
    /// The last look at the queue, and what was submitted since.
    listing: Listing,
    told_reasons: BTreeSet<String>,
    told_command: String,
}

pub enum Submission {
    Accepted {
        first_log: PathBuf,
    },
    /// Nothing was submitted. The next array must heed `largest`.
    Resized,
}

impl<'a> Scheduler<'a> {
    pub fn new(
        context: &'a Context,
        campaign: &'a Campaign,
        queue: Queue<'a>,
    ) -> Result<Scheduler<'a>, Error> {
        let configured = patiently(context, || queue.largest_array())?;
        let listing = patiently(context, || queue.list())?;
        let mut scheduler = Scheduler {
            context,
            campaign,
            queue,
            configured,
            largest: configured,
            overlaps: false,
            refusals: 0,
            listing,
            told_reasons: BTreeSet::new(),
            told_command: String::new(),
        };
        scheduler.report_how_to_cancel();
        Ok(scheduler)
    }

    pub fn tasks(&self) -> usize {
        self.listing.tasks
    }

    pub fn largest(&self) -> usize {
        self.largest
    }

    /// What filled the queue in the round before may be gone.
    pub fn begin_round(&mut self, overlaps: bool) {
        (self.largest, self.overlaps) = (self.configured, overlaps);
    }

    /// Submits one array with a task for each list, once there is room for it.
    pub fn submit(&mut self, lists: &[Vec<Part>]) -> Result<Submission, Error> {
        self.wait(if self.overlaps { self.largest / 2 } else { 0 })?;
        if self.campaign.has_model() {
            return Ok(Submission::Resized);
        }
        let array = self.queue.prepare(lists)?;
        let job_id = match self.submit_patiently(&array) {
            Ok(job_id) => job_id,
            Err(refusal) if matches!(refusal.cause, Cause::JobLimit | Cause::QueueFull) => {
                return self.make_room(lists.len(), refusal).map(|()| Submission::Resized);
            }
            Err(refusal) => return Err(refusal.error),
        };
        self.context.note(&format!("submitted job {job_id} with {} tasks", lists.len()));
        self.report_how_to_cancel();
        self.listing.tasks += lists.len();
        self.listing.job_ids.insert(job_id);
        self.refusals = 0;
        Ok(Submission::Accepted { first_log: array.keep() })
    }

    fn submit_patiently(&mut self, array: &Array) -> Result<String, Refusal> {
        let mut failures = 0;
        loop {
            match self.queue.submit(array) {
                Err(refusal) if refusal.cause == Cause::Passing && failures < PATIENCE => {
                    back_off(self.context, &refusal.error, failures);
                    failures += 1;
                }
                submitted => return submitted,
            }
            // The controller may have taken the job, and only its answer got lost.
            let listed = self.queue.list().map(|listing| listing.job_ids).unwrap_or_default();
            if let Some(job_id) = listed.difference(&self.listing.job_ids).next() {
                return Ok(job_id.clone());
            }
        }
    }

    /// Every task of an array counts as a job, whether it runs or not.
    fn make_room(&mut self, tasks: usize, Refusal { cause, error }: Refusal) -> Result<(), Error> {
        let said = error.one_line();
        if self.listing.tasks > 0 {
            self.context.note(&format!("waiting for our own tasks to make room: {said}"));
            self.overlaps = false;
            return Ok(());
        } else if tasks > 1 {
            self.largest = tasks / 2;
            self.context
                .note(&format!("{tasks} tasks are refused, so trying {}: {said}", self.largest));
            return Ok(());
        }
        // Other jobs are in the way. Once they are gone, there may be room for more than one task.
        let patience = if cause == Cause::QueueFull { LONG_PATIENCE } else { PATIENCE };
        if self.refusals >= patience && !self.queue.has_any_job() {
            return Err(error.note("not even a single task is accepted"));
        }
        back_off(self.context, &error, self.refusals);
        self.refusals += 1;
        self.largest = self.configured;
        Ok(())
    }

    /// Until at most so many tasks are in the queue. A model cancels them all.
    pub fn wait(&mut self, most: usize) -> Result<(), Error> {
        let (start, mut failures) = (Instant::now(), 0);
        while self.listing.tasks > most && !self.campaign.has_model() {
            let pause = (start.elapsed() / PAUSE_SHARE).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            std::thread::sleep(pause);
            match self.queue.list() {
                Ok(listing) => {
                    (self.listing, failures) = (listing, 0);
                    self.report_reasons();
                }
                Err(refusal) if failures == LONG_PATIENCE => return Err(refusal.error),
                Err(refusal) => {
                    back_off(self.context, &refusal.error, failures);
                    failures += 1;
                }
            }
        }
        if self.campaign.has_model() && self.listing.tasks > 0 {
            self.queue
                .cancel()
                .unwrap_or_else(|refusal| self.context.warn(&refusal.error.one_line()));
            self.listing = Listing::default();
        }
        Ok(())
    }

    /// Each reason is told once.
    fn report_reasons(&mut self) {
        for reason in &self.listing.reasons {
            if reason == "None" || !self.told_reasons.insert(reason.clone()) {
                continue;
            }
            if is_ordinary_wait(reason) {
                self.context.note(&format!("tasks are pending: {reason}"));
            } else {
                self.context.warn(&format!("tasks are pending, and may never start: {reason}"));
            }
        }
    }

    /// The command changes when `sbatch` names a cluster.
    fn report_how_to_cancel(&mut self) {
        let command = self.queue.cancel_command();
        if command != self.told_command {
            self.context.note(&format!("jobs outlive this command: {command} ends them"));
            self.told_command = command;
        }
    }
}

fn patiently<T>(context: &Context, ask: impl Fn() -> Result<T, Refusal>) -> Result<T, Error> {
    for failures in 0..PATIENCE {
        match ask() {
            Err(refusal) if refusal.cause != Cause::Lasting => {
                back_off(context, &refusal.error, failures)
            }
            answer => return answer.map_err(|refusal| refusal.error),
        }
    }
    ask().map_err(|refusal| refusal.error)
}

/// `failures` counts those before this one.
fn back_off(context: &Context, error: &Error, failures: u32) {
    let pause = FIRST_BACK_OFF.saturating_mul(2u32.saturating_pow(failures)).min(LONGEST_PAUSE);
    context.warn(&format!("{}; trying again in {} seconds", error.one_line(), pause.as_secs()));
    std::thread::sleep(pause);
}
