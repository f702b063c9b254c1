//! Which lemmas to check next.
//!
//! The *frontier* moves from the empty clause towards the formula. Below it, lemmas are checked in
//! any order: those known to be needed first, and others on speculation.

use super::bits::ClauseSet;
use crate::base::types::ClauseId;

/// How many lemmas a worker wants, and from where.
#[derive(Clone, Copy)]
pub struct Request {
    pub most: usize,
    /// Lemmas not known to be needed make up this number.
    pub least: usize,
    /// How far below the frontier they may be.
    pub reach: u64,
}

pub struct Agenda {
    /// Lemmas that no worker has had yet, and those of them that are needed.
    pub fresh: ClauseSet,
    pub wanted: ClauseSet,
    /// Every needed clause, in the order in which it became so.
    pub needed: Vec<ClauseId>,
    pub frontier: ClauseId,
    /// No lemma below this is issued.
    pub floor: ClauseId,
    /// Whether a scout has been here, and has left only few lemmas that are needed.
    pub scouted: bool,
    /// Of the lemmas lately checked, the share that was not needed, in 65,536ths.
    waste: u64,
}

impl Agenda {
    pub fn new(
        fresh: ClauseSet,
        wanted: ClauseSet,
        needed: Vec<ClauseId>,
        frontier: ClauseId,
    ) -> Agenda {
        Agenda { fresh, wanted, needed, frontier, floor: ClauseId(0), scouted: false, waste: 0 }
    }

    /// The percentage of recent checks that were in vain.
    pub fn waste(&self) -> u64 {
        (100 * self.waste) >> 16
    }

    /// Notes that the frontier passes a lemma that was checked.
    pub fn count_check(&mut self, needed: bool) {
        self.waste = self.waste - self.waste / 1024 + if needed { 0 } else { 63 };
    }

    /// Asks for a lemma to be checked, unless a worker has had it.
    #[inline]
    pub fn want(&mut self, lemma: ClauseId) {
        if self.fresh.contains(lemma) {
            self.wanted.insert(lemma);
        }
    }

    pub fn strike(&mut self, lemma: ClauseId) {
        self.fresh.remove(lemma);
        self.wanted.remove(lemma);
    }

    /// The lemmas to check next, latest first.
    pub fn issue(&mut self, request: Request) -> Vec<ClauseId> {
        let bottom = ClauseId(self.frontier.0.saturating_sub(request.reach)).max(self.floor);
        let mut lemmas: Vec<ClauseId> =
            self.wanted.descending(self.frontier, bottom).take(request.most).collect();
        let spare =
            self.fresh.descending(self.frontier, bottom).filter(|id| !self.wanted.contains(*id));
        lemmas.extend(spare.take(request.least.saturating_sub(lemmas.len())));
        lemmas.iter().for_each(|lemma| self.strike(*lemma));
        lemmas.sort_unstable_by(|a, b| b.cmp(a));
        lemmas
    }
}
