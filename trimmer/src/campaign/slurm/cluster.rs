//! Submits job arrays, waits for the queue to empty, and submits what was lost.

use super::programs::Programs;
use super::queue::{Job, Queue, last_words};
use super::scheduler::{Scheduler, Submission};
use crate::base::error::{Error, ErrorKind};
use crate::campaign::Part;
use crate::campaign::filing::look_at_each;
use crate::campaign::folder::Campaign;
use crate::context::Context;
use rayon::prelude::*;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Unless told otherwise, a round has no more tasks than this, to spare the scheduler.
const USUAL_TASKS: usize = 1000;
/// The pause between two looks for late files is this share of their latency.
const LOOKS_FOR_FILES: u32 = 10;

pub struct Cluster<'a> {
    pub context: &'a Context,
    pub campaign: &'a Campaign,
    pub job: Job<'a>,
    pub keep: bool,
    pub cubes_per_task: Option<NonZeroUsize>,
    pub retries: u16,
    pub file_latency: Duration,
}

impl Cluster<'_> {
    /// Goes on while rounds get something done. It is an error only if Slurm refuses.
    pub fn run(&self, parts: &[Part]) -> Result<(), Error> {
        let programs = Programs { context: self.context };
        self.context.stage("waiting for Slurm");
        let mut scheduler = Scheduler::new(
            self.context,
            self.campaign,
            Queue::of(self.campaign, &self.job, programs),
        )?;
        let mut open = self.open(parts);
        if let tasks @ 1.. = scheduler.tasks() {
            self.context.note(&format!("waiting for {tasks} tasks of an earlier run"));
            scheduler.wait(0)?;
            open = self.open_after_latency(&open);
        }
        let (mut idle_rounds, mut is_retry) = (0, false);
        while !open.is_empty() && !self.campaign.has_model() {
            let log = self.round(&mut scheduler, &open, is_retry)?;
            let still_open = self.open_after_latency(&open);
            idle_rounds = if still_open.len() < open.len() { 0 } else { idle_rounds + 1 };
            (open, is_retry) = (still_open, true);
            if idle_rounds > u32::from(self.retries) && !self.campaign.has_model() {
                return self.give_up(&open, &log);
            } else if !open.is_empty() && !self.campaign.has_model() {
                self.context
                    .note(&format!("{} parts were lost, and are submitted again", open.len()));
            }
        }
        Ok(())
    }

    /// The parts that are not done, and for which another attempt might help.
    fn open(&self, parts: &[Part]) -> Vec<Part> {
        let undone = self.campaign.undone(parts, self.keep);
        look_at_each(&undone, |part| self.campaign.is_worth_retrying(part).then_some(part))
    }

    /// This machine has looked for each receipt before it was there, and a network file system
    /// repeats that answer for a while.
    fn open_after_latency(&self, parts: &[Part]) -> Vec<Part> {
        let (start, mut open) = (Instant::now(), self.open(parts));
        let may_be_late = |open: &[Part]| !open.is_empty() && !self.campaign.has_model();
        if may_be_late(&open) && !self.file_latency.is_zero() {
            let (count, seconds) = (open.len(), self.file_latency.as_secs_f64());
            self.context
                .note(&format!("waiting up to {seconds} seconds for {count} late receipts"));
        }
        while may_be_late(&open) && start.elapsed() < self.file_latency {
            std::thread::sleep(self.file_latency / LOOKS_FOR_FILES);
            open = self.open(&open);
        }
        open
    }

    /// A list of parts for each task. A retry is spread thin, since a part that kills its task takes
    /// the rest of its list along.
    fn lists(&self, parts: &[Part], largest: usize, is_retry: bool) -> Vec<Vec<Part>> {
        let usual = parts.len().min(largest).min(USUAL_TASKS);
        let asked = self.cubes_per_task.map_or(usual, |each| parts.len().div_ceil(each.get()));
        let tasks = if is_retry { asked.max(usual) } else { asked };
        // Neighbours are alike in hardness, so they go to different tasks.
        (0..tasks).map(|task| parts[task..].iter().step_by(tasks).copied().collect()).collect()
    }

    /// Gives each part one attempt. Returns the first log of the last array.
    fn round(
        &self,
        scheduler: &mut Scheduler,
        parts: &[Part],
        is_retry: bool,
    ) -> Result<PathBuf, Error> {
        // Arrays overlap, but not under a limit on the tasks at once, which holds for each apart.
        scheduler.begin_round(self.job.most_at_once.is_none());
        let (mut lists, mut log) =
            (self.lists(parts, scheduler.largest(), is_retry), PathBuf::new());
        while !lists.is_empty() && !self.campaign.has_model() {
            let tasks = lists.len().min(scheduler.largest());
            match scheduler.submit(&lists[..tasks])? {
                Submission::Accepted { first_log } => {
                    log = first_log;
                    lists.drain(..tasks);
                }
                Submission::Resized => {
                    let left: Vec<Part> = interleave(&lists);
                    lists = self.lists(&left, scheduler.largest(), is_retry);
                }
            }
        }
        scheduler.wait(0).map(|()| log)
    }

    /// Marks as failed the parts whose workers did not live to do so.
    fn give_up(&self, parts: &[Part], log: &Path) -> Result<(), Error> {
        let lost = Error::new(ErrorKind::Exhausted, "its task ended first, in every attempt");
        let lost = last_words(log).iter().fold(lost, |error, line| error.note(line));
        let silent = |part: &&Part| self.campaign.failure(**part).is_none();
        parts
            .par_iter()
            .filter(silent)
            .try_for_each(|part| self.campaign.record_failure(*part, &lost))
    }
}

/// The parts in the order from which the lists were dealt.
fn interleave(lists: &[Vec<Part>]) -> Vec<Part> {
    let longest = lists.iter().map(Vec::len).max().unwrap_or(0);
    let column = |position: usize| lists.iter().filter_map(move |list| list.get(position).copied());
    (0..longest).flat_map(column).collect()
}
