//! What the leader and the scouts tell each other, and who works where.

use super::agenda::Agenda;
use super::bits::ClauseSet;
use super::verdict::Verdict;
use crate::base::types::ClauseId;

pub const LEADER: usize = 0;

/// A scout leaves this percentage of a segment to the thread that it takes the rest from.
const LEFT: u64 = 35;
/// In grains: the least that is worth sharing, in the first pass and in the second.
const SHORTEST: u64 = 4;
const SHORTEST_AGAIN: u64 = 10;
/// In grains: a scout makes way when the leader is this close.
const CAUGHT_UP: u64 = 3;
/// The ticks from one turn to the next, for each lemma that is left, and at most. Long periods even
/// out the threads' pace, and short ones keep them from doing the same work near the end.
const PERIOD_BY_LEMMA: u64 = 64;
const LONGEST_PERIOD: u64 = 1 << 26;

/// The lemmas from `floor` up to `top`, which is not among them.
#[derive(Clone, Copy, Default)]
pub struct Segment {
    pub floor: ClauseId,
    pub top: ClauseId,
}

pub struct Board {
    /// The clauses that any thread takes to be needed, in the order of their posting.
    pub needed: Vec<ClauseId>,
    posted: ClauseSet,
    /// Lemmas that no scout has a verdict on.
    pub unchecked: ClauseSet,
    /// Once all segments are passed, what the scouts have missed is shared out anew.
    pub second_pass: bool,
    /// For the leader.
    verdicts: Vec<Verdict>,
    /// By thread: the lemmas ahead of it that nobody has passed yet.
    segments: Vec<Segment>,
    /// All that the leader has not passed.
    rest: Segment,
    grain: u64,
}

impl Segment {
    fn len(self) -> u64 {
        self.top.0.saturating_sub(self.floor.0)
    }
}

impl Board {
    pub fn new(threads: usize, agenda: &Agenda, first_lemma: ClauseId, grain: u64) -> Board {
        let rest = Segment { floor: first_lemma, top: agenda.frontier };
        let mut segments = vec![Segment::default(); threads];
        segments[LEADER] = rest;
        Board {
            needed: Vec::new(),
            posted: ClauseSet::new(agenda.frontier.index() + 1),
            unchecked: agenda.fresh.clone(),
            second_pass: false,
            verdicts: Vec::new(),
            segments,
            rest,
            grain,
        }
    }

    pub fn period(&self) -> u64 {
        (PERIOD_BY_LEMMA * self.rest.len().max(32 * self.grain)).min(LONGEST_PERIOD)
    }

    pub fn post_needed(&mut self, needed: &[ClauseId]) {
        for id in needed.iter().copied().filter(|id| *id < self.rest.top) {
            if !self.posted.contains(id) {
                self.posted.insert(id);
                self.needed.push(id);
            }
        }
    }

    pub fn post_verdicts(&mut self, mut verdicts: Vec<Verdict>) {
        verdicts.iter().for_each(|verdict| self.unchecked.remove(verdict.lemma));
        self.verdicts.append(&mut verdicts);
    }

    /// Notes how far the leader is. Returns the scouts' verdicts, and whether one has been here.
    pub fn lead(&mut self, frontier: ClauseId) -> (Vec<Verdict>, bool) {
        let ours = &mut self.segments[LEADER];
        (self.rest.top, ours.top) = (frontier, ours.top.min(frontier));
        (
            std::mem::take(&mut self.verdicts),
            self.second_pass || ours.len() == 0 || ours.top < frontier,
        )
    }

    /// Notes how far a scout is, and returns its floor if it is to go on. One that the leader
    /// catches up with hands its segment over.
    pub fn follow(&mut self, scout: usize, frontier: Option<ClauseId>) -> Option<ClauseId> {
        let ours = &mut self.segments[scout];
        ours.top = frontier.map_or(ours.floor, ClauseId::next);
        if ours.len() > 0 {
            if self.rest.top.0 > ours.top.0 + CAUGHT_UP * self.grain {
                return Some(ours.floor);
            }
            self.segments[LEADER] = std::mem::take(ours);
        }
        None
    }

    /// Gives a scout the lower part of the longest segment, if that is worth sharing.
    pub fn assign(&mut self, scout: usize) -> Option<Segment> {
        let shortest = SHORTEST * self.grain;
        let all_passed = self.segments[LEADER].len() <= shortest
            && self.segments[LEADER + 1..].iter().all(|segment| segment.len() == 0);
        if all_passed && !self.second_pass && self.rest.len() > SHORTEST_AGAIN * self.grain {
            (self.segments[LEADER], self.second_pass) = (self.rest, true);
        }
        let longest = self.segments.iter_mut().max_by_key(|segment| segment.len());
        let longest = longest.filter(|segment| segment.len() > shortest)?;
        let top = ClauseId(longest.top.0 - longest.len() * LEFT / 100);
        self.segments[scout] = Segment { floor: std::mem::replace(&mut longest.floor, top), top };
        Some(self.segments[scout])
    }
}
