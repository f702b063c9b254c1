//! Takes a proof from its end to its start in *waves* of lemmas.
//!
//! A wave gets epochs until none of its lemmas is open. Nothing can open a lemma above an epoch's
//! range again, so those are marked beside that epoch. A wave's hints are all that must be in
//! memory at once, and all that is lost when a run is killed.

use super::epoch::{Epoch, EpochResult, Order};
use super::idle::IdleWorkers;
use super::marking::Marking;
use super::shares::Pass;
use super::timeline::Timeline;
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::bits::descending;
use crate::engine::cold::ColdClauses;
use crate::engine::findings::{Findings, Finished};
use crate::engine::{MemoryBudget, Settings, Settled};
use crate::propagate::work::Work;

/// A wave has at most this many steps for each thread. Each cut between two segments makes the lower
/// one miss lemmas, so waves are long. The limit only bounds the hints that wait to be marked.
const STEPS_PER_THREAD: u64 = 1 << 20;
/// There is one spare segment for this many threads.
const THREADS_PER_SPARE: usize = 16;
/// Until a wave has shown better, a step is taken to have this many bytes of hints. Too few would
/// stop the first wave early, and lose the work of its lower segments.
const FIRST_STEP_BYTES: u64 = 2048;
/// What it costs to file a verdict or a wanted clause after an epoch, and to follow a hint then.
const FILING_TICKS: u64 = 6;
const FOLLOWING_TICKS: u64 = 2;

/// Takes the needed steps that have become final, latest first, and how many steps are final in
/// all. Says whether to go on.
pub type Taker<'a> = &'a mut (dyn FnMut(Vec<Settled>, u64) -> bool + Send);

pub struct Waves<'a, 'p> {
    pub cold: &'p ColdClauses<'p>,
    pub settings: &'a Settings,
    pub room: MemoryBudget,
    pub findings: Findings<'a>,
    pub timeline: &'a mut Timeline,
    pub work: Work,
}

/// What one wave leaves to the next.
struct Carried<'p> {
    idle: IdleWorkers<'p>,
    step_bytes: u64,
    /// A lemma that seems to fail ends its wave, but only once: the core may do without many.
    stops_at_failure: bool,
}

/// Marks the steps that have become final, and hands them over.
struct Marker<'a, 'p> {
    marking: &'a mut Marking<'p>,
    taker: Taker<'a>,
    steps: usize,
    goes_on: bool,
}

impl Marker<'_, '_> {
    /// Returns the ticks taken.
    fn mark(&mut self, finished: Finished) -> u64 {
        if finished.hints.is_empty() || !self.goes_on {
            return 0;
        }
        let done = (self.steps - finished.first.index()) as u64;
        let ticks = self.marking.mark(finished);
        let settled = std::mem::take(&mut self.marking.settled);
        self.goes_on = match self.marking.failure {
            Some(_) => !self.marking.has_ended(),
            None => (self.taker)(settled, done),
        };
        ticks
    }
}

impl<'a, 'p> Waves<'a, 'p> {
    pub fn run(&mut self, marking: &mut Marking, taker: Taker) -> Result<(), Error> {
        let proof = self.cold.proof;
        let marker = &mut Marker { marking, taker, steps: proof.len(), goes_on: true };
        let mut carried = Carried {
            idle: IdleWorkers::default(),
            step_bytes: FIRST_STEP_BYTES,
            stops_at_failure: !self.settings.every_lemma,
        };
        let mut floor = self.findings.end();
        while floor.index() > proof.inputs && marker.goes_on {
            let order = self.first_order(floor, &mut carried);
            let outcome = self.epoch(order, marker)?;
            let seems_to_fail = outcome.has_failure && carried.stops_at_failure;
            floor = self.finish_wave(outcome, &mut carried, marker)?;
            self.cold.release_from(floor);
            if seems_to_fail || floor.index() == proof.inputs {
                carried.stops_at_failure = false;
                self.timeline.serial(marker.mark(self.findings.split_off(floor)));
            }
        }
        Ok(())
    }

    /// A spare segment lets a thread go on while it waits for the oldest turn. With few threads, its
    /// working set costs more than the waiting.
    fn segments(&self) -> usize {
        let threads = rayon::current_num_threads();
        (threads + threads / THREADS_PER_SPARE).min(self.room.segments)
    }

    fn first_order(&self, end: ClauseId, carried: &mut Carried<'p>) -> Order<'p> {
        // The wave before is still in memory, and this one should end well before it has to stop.
        let hint_bytes = self.room.hint_bytes / 2;
        let affordable = hint_bytes as u64 / 2 / carried.step_bytes;
        let per_thread =
            self.settings.grain.map_or(STEPS_PER_THREAD, |grain| 64 * u64::from(grain));
        let longest = (per_thread * self.segments() as u64).min(affordable).max(1);
        let left = (end.index() - self.cold.proof.inputs) as u64;
        Order {
            lemmas: ClauseId(end.0 - left.div_ceil(left.div_ceil(longest)))..end,
            pass: Pass::First,
            resumed: Vec::new(),
            segments: self.segments(),
            hint_bytes,
            stops_at_failure: carried.stops_at_failure,
            idle: std::mem::take(&mut carried.idle),
        }
    }

    /// The steps above the epoch's range are final, and are marked meanwhile.
    fn epoch(&mut self, order: Order<'p>, marker: &mut Marker) -> Result<EpochResult<'p>, Error> {
        let finished = self.findings.split_off(order.lemmas.end);
        let start = self.timeline.critical_path();
        let (ticks, outcome) = rayon::join(
            || marker.mark(finished),
            || Epoch::run(self.cold, self.settings, &self.findings, self.timeline, order),
        );
        self.timeline.background(start, ticks);
        self.settings.cancel.check().map(|()| outcome)
    }

    /// Checks what the wave's first epoch has missed, and returns the wave's first step.
    fn finish_wave(
        &mut self,
        first: EpochResult<'p>,
        carried: &mut Carried<'p>,
        marker: &mut Marker,
    ) -> Result<ClauseId, Error> {
        let (floor, end) = (first.floor, self.findings.end());
        let costs = first.costs;
        carried.step_bytes = first.hint_bytes as u64 / (end.0 - floor.0) + 1;
        carried.idle = self.file(first, floor);
        let mut resumed = Vec::new();
        while marker.goes_on {
            let open = |at: usize| self.findings.open_word(&self.findings.wanted, at);
            let Some(latest) = descending(floor..self.findings.end(), open).next() else { break };
            resumed.retain(|end| *end <= latest);
            let order = Order {
                lemmas: floor..latest.next(),
                pass: Pass::Again(costs),
                resumed,
                segments: self.segments(),
                hint_bytes: usize::MAX,
                stops_at_failure: false,
                idle: std::mem::take(&mut carried.idle),
            };
            let mut outcome = self.epoch(order, marker)?;
            resumed = std::mem::take(&mut outcome.unfinished);
            carried.idle = self.file(outcome, floor);
        }
        Ok(floor)
    }

    /// Adds an epoch's verdicts from `floor` on to the findings, and follows those that it has not.
    fn file(&mut self, outcome: EpochResult<'p>, floor: ClauseId) -> IdleWorkers<'p> {
        let findings = &mut self.findings;
        let (mut unfollowed, mut filed) = (outcome.wanted.clone(), 0);
        findings.wanted = outcome.wanted;
        for verdict in outcome.followed.into_iter().flatten().filter(|it| it.lemma >= floor) {
            let lemma = verdict.lemma;
            if findings.record(verdict) {
                unfollowed.remove(lemma);
            }
            filed += 1;
        }
        for verdict in outcome.unfollowed.into_iter().flatten().filter(|it| it.lemma >= floor) {
            findings.record(verdict);
            filed += 1;
        }
        let newly_wanted = outcome.newly_wanted.iter().flat_map(|batch| batch.iter().copied());
        let stack: Vec<ClauseId> = newly_wanted.filter(|id| unfollowed.contains(*id)).collect();
        filed += stack.len() as u64;
        let hints = findings.follow_all(stack);
        self.timeline.serial(FILING_TICKS * filed + FOLLOWING_TICKS * hints);
        self.work = self.work.plus(outcome.work);
        outcome.idle
    }
}
