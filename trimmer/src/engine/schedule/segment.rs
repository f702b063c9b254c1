//! A range of lemmas that is checked backward in turns, by whichever thread is free.

use crate::base::types::ClauseId;
use crate::engine::worker::Worker;
use crate::engine::worklist::{News, Worklist};
use crate::propagate::work::Work;
use std::sync::Arc;

pub struct Segment<'a, 'p> {
    /// Its place in the epoch's list.
    pub number: usize,
    /// How many batches of newly wanted clauses it has been told.
    pub heard: usize,
    pub worklist: Worklist<'a>,
    pub worker: Worker<'p>,
}

/// One turn of a segment.
pub struct Task<'a, 'p> {
    pub segment: Box<Segment<'a, 'p>>,
    /// The segment's first lemma, which rises when another takes over its lower part.
    pub floor: ClauseId,
    /// The clauses that have become wanted since the segment's last turn.
    pub wanted: Vec<Arc<[ClauseId]>>,
    /// The turn ends with the first batch that brings its ticks to this.
    pub budget: u64,
}

pub struct Output<'a, 'p> {
    pub segment: Box<Segment<'a, 'p>>,
    pub news: News,
    /// Of this turn alone.
    pub work: Work,
}

impl<'a, 'p> Task<'a, 'p> {
    pub fn run(self) -> Output<'a, 'p> {
        let Task { mut segment, floor, wanted, budget } = self;
        let Segment { worklist, worker, .. } = &mut *segment;
        let before = worker.work();
        worklist.update(floor, wanted.iter().flat_map(|batch| batch.iter().copied()));
        let deadline = before.checking_ticks() + budget;
        while worklist.frontier().is_some() && worker.work().checking_ticks() < deadline {
            worker.check_batch(worklist);
        }
        if worklist.frontier().is_none() {
            worker.empty_lanes(worklist);
        }
        let (news, work) = (worklist.take_news(), worker.work().minus(before));
        Output { segment, news, work }
    }
}
