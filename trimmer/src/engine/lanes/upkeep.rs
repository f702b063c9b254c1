//! Before a round: fills the free lanes, and brings the tiers up to date with their times.

use super::mask::Mask;
use super::vector::Vector;
use super::{AHEAD, CORE, HOT, LaneEngine, REST, Search};
use crate::base::types::ClauseId;
use crate::engine::arena::ClauseRef;
use crate::engine::bits::ClauseSet;

/// The cold tiers are rebuilt after this many rounds, or once the lanes have moved this far.
const RETIER_ROUNDS: u32 = 12;
const RETIER_DISTANCE: u64 = 4096;
/// A clause stays hot for this many rounds after a conflict has rested on it.
const HOT_ROUNDS: u32 = 2;

impl<V: Vector> LaneEngine<'_, V> {
    /// Empties the lanes that the frontier has leapt past. They would bring in every clause between.
    pub(super) fn leave_behind(&mut self, frontier: ClauseId) {
        self.active = self.occupied;
        self.occupied.for_each(|lane| {
            if self.lemmas[lane].0 > frontier.0 + RETIER_DISTANCE {
                self.active.remove(lane);
            }
        });
        if self.active != self.occupied {
            self.v.enable(Search(self, 0));
        }
    }

    /// Returns the lanes filled. A lane whose lemma the frontier has passed stops: it is not needed.
    pub(super) fn fill(&mut self, frontier: ClauseId, lemmas: &[ClauseId]) -> V::Mask {
        let (mut filled, mut rest) = (V::Mask::NONE, lemmas.iter());
        V::Mask::ALL.minus(&self.occupied).for_each(|lane| {
            if let Some(lemma) = rest.next() {
                self.lemmas[lane] = *lemma;
                self.occupied.insert(lane);
                filled.insert(lane);
            }
        });
        self.active = self.occupied;
        self.occupied.for_each(|lane| {
            if self.lemmas[lane] > frontier {
                self.active.remove(lane);
            }
        });
        filled
    }

    pub(super) fn cover(&mut self, frontier: ClauseId, needed: &ClauseSet) {
        self.lifetimes.reset(&self.lemmas, self.occupied);
        let (bottom, top) = (self.lifetimes.span().0, self.lifetimes.span().1.max(frontier));
        if bottom <= self.horizon || self.round.is_multiple_of(RETIER_ROUNDS) {
            self.horizon = ClauseId(bottom.0.saturating_sub(RETIER_DISTANCE));
            self.retier(top, needed);
        }
        for clause in self.arena.admit(self.proof, top, bottom) {
            self.file_cold(clause, top, needed);
        }
        let oldest = self.round.saturating_sub(HOT_ROUNDS);
        for tier in &mut self.tiers[CORE..] {
            self.work.lane_upkeep +=
                tier.refresh(&mut self.lifetimes, |young| self.hot.push((young, oldest))) as u64;
        }
        self.work.lane_upkeep += (2 * self.hot.len() + self.proof.roots.len() / 4) as u64;
        self.sift_hot(top, oldest);
        self.tiers[HOT].rebuild(&self.arena, &self.hot, &mut self.lifetimes);
    }

    /// Keeps one entry for each hot clause that is born before `top` and used since `oldest`.
    fn sift_hot(&mut self, top: ClauseId, oldest: u32) {
        let (hot, mut kept) = (&mut self.hot[..], 0);
        for at in 0..hot.len() {
            self.arena.prefetch(hot[(at + AHEAD).min(hot.len() - 1)].0);
            let (clause, used) = hot[at];
            if used >= oldest {
                hot[kept] = (clause, used);
                let is_first = self.arena.stamp(clause) != self.round;
                kept += usize::from(is_first & (self.arena.id(clause) < top));
                self.arena.set_stamp(clause, self.round);
            }
        }
        self.hot.truncate(kept);
    }

    fn file_cold(&mut self, clause: ClauseRef, top: ClauseId, needed: &ClauseSet) {
        let (id, death) = (self.arena.id(clause), self.arena.death(clause));
        let tier = if needed.contains(id) { CORE } else { REST };
        self.tiers[tier].push(&self.arena, clause, id >= self.horizon || death <= top);
    }

    /// Drops the clauses born after `top`, and moves newly needed ones into the core.
    fn retier(&mut self, top: ClauseId, needed: &ClauseSet) {
        self.arena.compact(top, |moved| {
            for firing in &mut self.log.firings {
                firing.clause =
                    moved(firing.clause).expect("a clause that fired is born before its lane");
            }
            self.hot
                .retain_mut(|(clause, _)| moved(*clause).map(|place| *clause = place).is_some());
        });
        self.work.lane_upkeep += self.arena.size() as u64 / 4;
        self.tiers[CORE..].iter_mut().for_each(|tier| tier.clear());
        for clause in self.arena.clauses().collect::<Vec<_>>() {
            self.file_cold(clause, top, needed);
        }
    }

    /// In each newly filled lane: the root literals of its time are true, and its lemma is false.
    pub(super) fn assume(&mut self, filled: V::Mask) {
        let (roots, bottom) = (&self.proof.roots, self.lifetimes.span().0);
        self.base = roots[..self.base].partition_point(|root| root.unit < bottom);
        for root in &roots[self.base..] {
            let life = self.lifetimes.life(root.unit, ClauseId::NEVER);
            self.falses[!root.lit].copy_lanes(self.lifetimes.lives().lanes(life), &filled);
        }
        filled.for_each(|lane| {
            self.proof
                .clause(self.lemmas[lane])
                .iter()
                .for_each(|lit| self.falses[*lit].insert(lane))
        });
    }
}
