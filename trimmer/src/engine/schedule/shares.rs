//! Which segment has which lemmas, and when it pays to make another.

use crate::base::types::ClauseId;
use crate::engine::bits::{self, ClauseSet};
use crate::engine::findings::Findings;
use std::ops::Range;

/// Before its cost is known, a segment has at least this many lemmas.
const GRAIN: u64 = 4000;
/// In a later epoch, it takes this many open lemmas to be worth a segment.
pub const MISSED_GRAIN: u64 = 400;
/// A new segment costs about this many ticks, and this many for each clause that it will copy.
const START_TICKS: u64 = 5_000_000;
const START_TICKS_PER_CLAUSE: u64 = 150;
/// A segment is halved if what is left of it costs this many times more than a new one's start.
const WORTH_HALVING: u64 = 2;
/// A turn is this share of a segment's remaining work, within bounds. Short turns spread news
/// sooner, and long ones keep a segment in its core's cache.
const TURNS_LEFT: u64 = 8;
const SHORTEST_TURN: u64 = 1 << 20;
const LONGEST_TURN: u64 = 1 << 24;

#[derive(Clone, Copy)]
pub enum Pass {
    /// No lemma of the range has been passed yet, so most of its wanted lemmas are still unknown.
    First,
    /// The open lemmas are the few that earlier epochs have missed, in a wave of these costs.
    Again(Costs),
}

/// What an epoch has cost on average, in ticks.
#[derive(Clone, Copy, Default)]
pub struct Costs {
    verdict: u64,
    new_segment: u64,
}

/// What a segment's turn has done.
pub struct Turn {
    /// The segment has passed the lemmas from this one on.
    pub end: ClauseId,
    pub verdicts: u64,
    /// Without those for copying clauses, which do not recur.
    pub ticks: u64,
    pub copied_clauses: usize,
}

/// A segment, as of its last merge.
struct Share {
    lemmas: Range<ClauseId>,
    /// The ticks spent, the weight that they were spent on, and the weight left.
    ticks: u64,
    done: u64,
    left: u64,
    start_ticks: u64,
}

/// The *weight* of a range is its number of lemmas in a first pass, and later that of its open ones.
pub struct Shares<'a> {
    findings: &'a Findings<'a>,
    pass: Pass,
    /// For tests: the shortest segment, whatever it costs.
    grain: Option<u64>,
    /// By segment, and the numbers of the unfinished ones.
    all: Vec<Share>,
    active: Vec<usize>,
    verdicts: u64,
}

impl Share {
    fn ticks_per_lemma(&self) -> u64 {
        (self.ticks / self.done.max(1)).max(1)
    }

    fn ticks_left(&self) -> u64 {
        self.ticks_per_lemma().saturating_mul(self.left)
    }

    fn is_worth_halving(&self, grain: Option<u64>) -> bool {
        if let Some(grain) = grain {
            return self.done > 0 && self.left >= 2 * grain;
        }
        // The first lemmas meet cold engines, and say little about the cost of the rest.
        let is_warm = 2 * self.ticks > self.start_ticks;
        is_warm && self.left >= 2 && self.ticks_left() > WORTH_HALVING * self.start_ticks
    }
}

impl<'a> Shares<'a> {
    pub fn new(findings: &'a Findings<'a>, pass: Pass, grain: Option<u16>) -> Shares<'a> {
        let (all, active) = Default::default();
        Shares { findings, pass, grain: grain.map(u64::from), all, active, verdicts: 0 }
    }

    pub fn costs(&self) -> Costs {
        let sum = |part: fn(&Share) -> u64| self.all.iter().map(part).sum::<u64>();
        Costs {
            verdict: sum(|share| share.ticks) / self.verdicts.max(1) + 1,
            new_segment: sum(|share| share.start_ticks) / self.all.len() as u64,
        }
    }

    /// The lemmas that a segment has not passed.
    pub fn lemmas(&self, number: usize) -> Range<ClauseId> {
        self.all[number].lemmas.clone()
    }

    /// The same, of every unfinished segment.
    pub fn unfinished(&self) -> impl Iterator<Item = Range<ClauseId>> {
        self.active.iter().map(|number| self.lemmas(*number))
    }

    /// Whether no lemma above this segment is left.
    pub fn is_top(&self, number: usize) -> bool {
        self.unfinished().all(|other| other.end <= self.lemmas(number).end)
    }

    fn weight_word(&self, wanted: &ClauseSet, at: usize) -> u64 {
        match self.pass {
            Pass::First => self.findings.unchecked.word(at),
            Pass::Again(_) => self.findings.open_word(wanted, at),
        }
    }

    fn weight(&self, lemmas: Range<ClauseId>, wanted: &ClauseSet) -> u64 {
        bits::count(lemmas, |at| self.weight_word(wanted, at))
    }

    /// The first lemma of the upper part of `lemmas` that has this weight.
    fn below(&self, lemmas: Range<ClauseId>, weight: u64, wanted: &ClauseSet) -> ClauseId {
        let mut members = bits::descending(lemmas.clone(), |at| self.weight_word(wanted, at));
        members.nth(weight as usize).map_or(lemmas.start, ClauseId::next)
    }

    fn add(&mut self, lemmas: Range<ClauseId>, wanted: &ClauseSet) -> usize {
        let (number, left) = (self.all.len(), self.weight(lemmas.clone(), wanted));
        self.all.push(Share { lemmas, ticks: 0, done: 0, left, start_ticks: START_TICKS });
        self.active.push(number);
        number
    }

    /// Makes up to `most` first segments, and returns their numbers. One goes on from each place in
    /// `resumed`, and the others share the lemmas above those by weight.
    pub fn cut(
        &mut self,
        lemmas: Range<ClauseId>,
        resumed: &[ClauseId],
        most: usize,
    ) -> Range<usize> {
        let floors = || resumed.iter().copied().chain([lemmas.start]);
        // These come first, so that they get their own workers back.
        for (end, floor) in resumed.iter().zip(floors().skip(1)) {
            self.add(floor..*end, &self.findings.wanted);
        }
        let top = resumed.first().copied().unwrap_or(lemmas.start)..lemmas.end;
        self.cut_evenly(top, most.saturating_sub(resumed.len()).max(1));
        0..self.all.len()
    }

    fn cut_evenly(&mut self, mut lemmas: Range<ClauseId>, most: usize) {
        let usual = match self.pass {
            Pass::First => GRAIN,
            Pass::Again(costs) => MISSED_GRAIN.max(costs.new_segment / costs.verdict),
        };
        let wanted = &self.findings.wanted;
        let weight = self.weight(lemmas.clone(), wanted);
        let count = (weight / self.grain.unwrap_or(usual)).clamp(1, most as u64);
        for _ in 1..count {
            let floor = self.below(lemmas.clone(), weight / count, wanted);
            self.add(floor..lemmas.end, wanted);
            lemmas.end = floor;
        }
        self.add(lemmas, wanted);
    }

    /// Halves the segment with the most work left, if that pays. Returns the lower half's number.
    pub fn halve(&mut self, wanted: &ClauseSet) -> Option<usize> {
        let worthy = self.active.iter().filter(|at| self.all[**at].is_worth_halving(self.grain));
        let number = *worthy.max_by_key(|at| self.all[**at].ticks_left())?;
        // The old segment works on while the new one starts, so it keeps the larger part.
        let old = &self.all[number];
        let head_start = (old.start_ticks / old.ticks_per_lemma()).min(old.left / 2);
        let kept = (old.left + head_start) / 2;
        let lower = old.lemmas.start..self.below(old.lemmas.clone(), kept, wanted);
        self.all[number].lemmas.start = lower.end;
        self.all[number].left = kept;
        Some(self.add(lower, wanted))
    }

    /// The ticks for the next turn.
    pub fn budget(&self) -> u64 {
        let left = self.active.iter().map(|number| self.all[*number].ticks_left());
        let mean = left.fold(0, u64::saturating_add) / self.active.len().max(1) as u64;
        match self.grain {
            Some(grain) => grain * SHORTEST_TURN / GRAIN,
            None => (mean / TURNS_LEFT).clamp(SHORTEST_TURN, LONGEST_TURN),
        }
    }

    /// Notes a turn, and says whether its segment has lemmas left.
    pub fn record(&mut self, number: usize, turn: Turn, wanted: &ClauseSet) -> bool {
        let Range { start, end } = self.lemmas(number);
        debug_assert!(turn.end <= end);
        let done = match self.pass {
            Pass::First => self.weight(turn.end..end, wanted),
            Pass::Again(_) => turn.verdicts,
        };
        let left = match self.pass {
            Pass::First => self.all[number].left.saturating_sub(done),
            Pass::Again(_) => self.weight(start..turn.end, wanted),
        };
        self.verdicts += turn.verdicts;
        let share = &mut self.all[number];
        share.lemmas.end = turn.end;
        share.ticks += turn.ticks;
        share.done += done;
        share.left = left;
        share.start_ticks = START_TICKS + START_TICKS_PER_CLAUSE * turn.copied_clauses as u64;
        self.active.retain(|other| *other != number || start < turn.end);
        start < turn.end
    }
}
