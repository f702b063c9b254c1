//! An epoch: the threads check a range of lemmas once, backward, over findings that do not change.
//!
//! The range is cut into segments. Their turns are the tasks of a pipeline, whose merges tell each
//! segment what the others want. When a thread is left without a segment, the one with the most work
//! left is halved.
//! A lemma that is wanted only after its segment has passed it waits for the next epoch. A later
//! epoch ends early if a thread is idle while many such lemmas wait. Its segments go on in the next.

use super::idle::IdleWorkers;
use super::segment::{Output, Segment, Task};
use super::shares::{Costs, MISSED_GRAIN, Pass, Shares, Turn};
use super::timeline::Timeline;
use crate::base::pipeline::{self, Planner};
use crate::base::types::ClauseId;
use crate::engine::Settings;
use crate::engine::bits::{self, ClauseSet};
use crate::engine::cold::ColdClauses;
use crate::engine::findings::Findings;
use crate::engine::lemma_check::LemmaCheck;
use crate::engine::worker::Worker;
use crate::engine::worklist::{News, Worklist};
use crate::propagate::work::Work;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

/// Of the lemmas that outlive a segment, the last this many are taken to be wanted.
const GUESSES: usize = 500;
/// With this many segments, all of them are. That is more work, but it leaves nothing for a later
/// epoch, whose chains of lemmas few threads can share.
const MANY_SEGMENTS: usize = 8;
/// What merging costs for each verdict or wanted clause.
const MERGE_TICKS: u64 = 4;
/// What fresh memory and cold caches cost, for each clause by which a working set passes its peak.
const GROWTH_TICKS: u64 = 250;

/// What an epoch is to do.
pub struct Order<'p> {
    pub lemmas: Range<ClauseId>,
    pub pass: Pass,
    /// Where each unfinished segment of the epoch before has stopped, highest first.
    pub resumed: Vec<ClauseId>,
    /// The most segments at once, for which there are threads and memory.
    pub segments: usize,
    /// The epoch stops early at this many bytes of hints, or if asked at a lemma that seems to fail.
    pub hint_bytes: usize,
    pub stops_at_failure: bool,
    pub idle: IdleWorkers<'p>,
}

/// What an epoch has done.
pub struct EpochResult<'p> {
    /// All lemmas from this one on have been passed.
    pub floor: ClauseId,
    /// Where each unfinished segment has stopped, highest first.
    pub unfinished: Vec<ClauseId>,
    pub wanted: ClauseSet,
    /// The members of `wanted` that are new.
    pub newly_wanted: Vec<Arc<[ClauseId]>>,
    pub followed: Vec<Vec<LemmaCheck>>,
    pub unfollowed: Vec<Vec<LemmaCheck>>,
    pub hint_bytes: usize,
    pub has_failure: bool,
    pub idle: IdleWorkers<'p>,
    pub costs: Costs,
    pub work: Work,
}

pub struct Epoch<'a, 'p> {
    cold: &'p ColdClauses<'p>,
    settings: &'a Settings,
    findings: &'a Findings<'a>,
    timeline: &'a mut Timeline,
    order: Order<'p>,
    shares: Shares<'a>,
    /// The segments that are between turns.
    waiting: VecDeque<Box<Segment<'a, 'p>>>,
    /// In a later epoch: the lemmas that have got a verdict.
    checked: ClauseSet,
    is_stopped: bool,
    outcome: EpochResult<'p>,
}

impl<'a, 'p> Epoch<'a, 'p> {
    pub fn run(
        cold: &'p ColdClauses<'p>,
        settings: &'a Settings,
        findings: &'a Findings<'a>,
        timeline: &'a mut Timeline,
        mut order: Order<'p>,
    ) -> EpochResult<'p> {
        let outcome = EpochResult {
            floor: order.lemmas.start,
            unfinished: Vec::new(),
            wanted: findings.wanted.clone(),
            newly_wanted: Vec::new(),
            followed: Vec::new(),
            unfollowed: Vec::new(),
            hint_bytes: 0,
            has_failure: false,
            idle: std::mem::take(&mut order.idle),
            costs: Costs::default(),
            work: Work { epochs: 1, ..Work::default() },
        };
        let mut epoch = Epoch {
            cold,
            settings,
            findings,
            timeline,
            shares: Shares::new(findings, order.pass, settings.grain),
            order,
            waiting: VecDeque::new(),
            checked: ClauseSet::new(findings.proof.len()),
            is_stopped: false,
            outcome,
        };
        let Order { lemmas, resumed, segments, .. } = &epoch.order;
        for number in epoch.shares.cut(lemmas.clone(), resumed, *segments) {
            epoch.add_segment(number);
        }
        pipeline::run(&mut epoch, Task::run);
        epoch.finish()
    }

    fn finish(mut self) -> EpochResult<'p> {
        let mut unfinished = Vec::from_iter(self.shares.unfinished().map(|lemmas| lemmas.end));
        unfinished.sort_unstable_by(|a, b| b.cmp(a));
        if matches!(self.order.pass, Pass::Again(_)) {
            for mut segment in self.waiting {
                segment.worker.empty_lanes(&mut segment.worklist);
                self.outcome.idle.add(segment.worklist.lemmas().end, segment.worker);
            }
        }
        let floor = unfinished.first().copied().unwrap_or(self.outcome.floor);
        EpochResult { floor, unfinished, costs: self.shares.costs(), ..self.outcome }
    }

    /// Whether this is a later epoch, and the part that all have passed has open lemmas enough for a
    /// segment. Fewer are not worth making all segments pause.
    fn has_missed_many(&self) -> bool {
        let passed = self.shares.unfinished().map(|lemmas| lemmas.end).max();
        let (Pass::Again(_), Some(passed)) = (self.order.pass, passed) else { return false };
        let open = |at: usize| self.findings.open_word(&self.outcome.wanted, at);
        let missed =
            bits::count(passed..self.order.lemmas.end, |at| open(at) & !self.checked.word(at));
        missed >= self.settings.grain.map_or(MISSED_GRAIN, u64::from)
    }

    fn add_segment(&mut self, number: usize) {
        let (lemmas, is_first_pass) =
            (self.shares.lemmas(number), matches!(self.order.pass, Pass::First));
        let wanted = self.outcome.wanted.clone();
        let mut worklist = Worklist::new(self.findings, lemmas.clone(), wanted, is_first_pass);
        if is_first_pass && lemmas.end < self.order.lemmas.end {
            let latest = bits::descending(lemmas.clone(), |at| self.findings.unchecked.word(at));
            if self.cold.proof.counts.few_witnesses() {
                let outliving = latest.filter(|id| self.cold.proof.is_live(*id, lemmas.end));
                let most = if self.order.segments < MANY_SEGMENTS { GUESSES } else { usize::MAX };
                outliving.take(most).for_each(|id| worklist.guess(id));
                // Such as a symmetry breaker's steps, on which all of a solver's proof rests.
                let is_open =
                    |id: &ClauseId| lemmas.contains(id) && self.findings.unchecked.contains(*id);
                let mut witnessed: Vec<ClauseId> =
                    self.cold.proof.with_witnesses().filter(is_open).collect();
                witnessed.sort_unstable();
                witnessed.into_iter().for_each(|id| worklist.guess(id));
            } else {
                // A proof that is full of witnesses comes from a construction, which wastes few steps.
                latest.for_each(|id| worklist.guess(id));
            }
        }
        let worker = self.outcome.idle.take(lemmas.end);
        if worker.is_none() {
            let busy = self.shares.unfinished().count();
            self.outcome.idle.keep(self.order.segments.saturating_sub(busy));
        }
        let worker = worker.unwrap_or_else(|| Worker::new(self.cold, self.settings));
        let heard = self.outcome.newly_wanted.len();
        self.waiting.push_back(Box::new(Segment { number, heard, worklist, worker }));
        self.outcome.work.segments += 1;
    }

    fn tell_progress(&self) {
        if let (Some(progress), Pass::First) = (&self.settings.progress, self.order.pass) {
            let ahead = self.shares.unfinished().map(|ids| ids.end.0.saturating_sub(ids.start.0));
            let proof = self.cold.proof;
            let done = proof.len() as u64 - self.order.lemmas.start.0 - ahead.sum::<u64>();
            progress(done, (proof.len() - proof.inputs) as u64);
        }
    }
}

impl EpochResult<'_> {
    fn add(&mut self, mut news: News) {
        self.hint_bytes += news.hint_bytes;
        news.wanted.retain(|id| self.wanted.insert(*id));
        self.newly_wanted.push(news.wanted.into());
        self.followed.push(news.followed);
        self.unfollowed.push(news.unfollowed);
    }
}

impl<'a, 'p> Planner for Epoch<'a, 'p> {
    type Task = Task<'a, 'p>;
    type Output = Output<'a, 'p>;

    fn plan(&mut self, running: usize) -> Option<Task<'a, 'p>> {
        if self.is_stopped || self.settings.cancel.check().is_err() {
            return None;
        }
        if self.waiting.is_empty()
            && running < self.order.segments.min(rayon::current_num_threads())
        {
            self.is_stopped = self.has_missed_many();
            if self.is_stopped {
                return None;
            }
            let number = self.shares.halve(&self.outcome.wanted)?;
            self.add_segment(number);
        }
        let mut segment = self.waiting.pop_front()?;
        let wanted = self.outcome.newly_wanted[segment.heard..].to_vec();
        segment.heard = self.outcome.newly_wanted.len();
        self.timeline.plan();
        let floor = self.shares.lemmas(segment.number).start;
        Some(Task { segment, floor, wanted, budget: self.shares.budget() })
    }

    fn merge(&mut self, Output { mut segment, news, mut work }: Output<'a, 'p>) {
        let (number, end) = (segment.number, segment.worklist.lemmas().end);
        let is_top = self.shares.is_top(number);
        let verdicts = (news.followed.len() + news.unfollowed.len()) as u64;
        let merge_ticks = MERGE_TICKS * (verdicts + news.wanted.len() as u64);
        let growth_ticks = GROWTH_TICKS * segment.worker.note_growth() as u64;
        self.timeline.merge(work.checking_ticks() + growth_ticks, merge_ticks);
        work.scout_lemmas = if is_top { 0 } else { work.watch_lemmas + work.lane_lemmas };
        self.outcome.work = self.outcome.work.plus(work);
        self.outcome.has_failure |= news.has_failure && is_top;
        if matches!(self.order.pass, Pass::Again(_)) {
            for verdict in news.followed.iter().chain(&news.unfollowed) {
                self.checked.insert(verdict.lemma);
            }
        }
        self.outcome.add(news);

        // A stop keeps only what is above all segments, so the highest must have moved.
        let is_full = self.outcome.hint_bytes > self.order.hint_bytes;
        let fails = self.outcome.has_failure && self.order.stops_at_failure;
        self.is_stopped |= (is_full || fails) && is_top && end < self.order.lemmas.end;

        let ticks = work.checking_ticks() - work.setup_ticks();
        let turn = Turn { end, verdicts, ticks, copied_clauses: segment.worker.clause_count() };
        if self.shares.record(number, turn, &self.outcome.wanted) {
            self.waiting.push_back(segment);
        } else {
            self.outcome.idle.add(end, segment.worker);
        }
        self.tell_progress();
    }
}
