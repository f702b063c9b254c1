//! Before a round: fills the free lanes, and brings the tiers up to date with their times.

use super::mask::Mask;
use super::vector::Vector;
use super::{AHEAD, CORE, HOT, LaneEngine, REST};
use crate::base::types::ClauseId;
use crate::engine::bits::ClauseSet;
use crate::engine::index::Window;

/// The cold tiers are rebuilt after this many ticks for each of their clauses, or once the lanes
/// have moved a step for every so many clauses, and at least this far.
const RETIER_TICKS: u64 = 1000;
const CLAUSES_PER_STEP: u64 = 2;
const RETIER_DISTANCE: u64 = 4096;
/// A clause stays hot for this many rounds after a conflict has rested on it.
const HOT_ROUNDS: u32 = 2;
/// A clause leaves the working set when neither of its keys was false in this many rounds.
const KEPT_ROUNDS: u32 = 12;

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
            self.drop_inactive();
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

    pub(super) fn prepare(&mut self, frontier: ClauseId, filled: V::Mask, needed: &ClauseSet) {
        self.lifetimes.reset(&self.lemmas, self.occupied);
        let (bottom, latest) = self.lifetimes.span();
        let top = latest.max(frontier);
        self.set.move_to(Window { bottom, top }, &mut self.arena);
        self.assume(filled);
        if bottom <= self.horizon || self.work.lane_ticks() > self.retier_at {
            let distance = RETIER_DISTANCE.max(self.set.clause_count() as u64 / CLAUSES_PER_STEP);
            self.horizon = ClauseId(bottom.0.saturating_sub(distance));
            self.retier(needed);
            let patience = RETIER_TICKS * (self.set.clause_count() as u64 + RETIER_DISTANCE);
            self.retier_at = self.work.lane_ticks() + patience;
        }
        let oldest = self.set.now.saturating_sub(HOT_ROUNDS);
        self.file_arrivals(needed);
        for tier in &mut self.tiers[CORE..] {
            self.work.lane_upkeep += tier
                .refresh(top, &mut self.lifetimes, |young| self.hot.push((young, oldest)))
                as u64;
        }
        self.work.lane_upkeep += (2 * self.hot.len() + self.set.roots.len() / 4) as u64;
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
                let is_first = self.arena.stamp(clause) != self.set.now;
                kept += usize::from(is_first & (self.arena.id(clause) < top));
                self.arena.set_stamp(clause, self.set.now);
            }
        }
        self.hot.truncate(kept);
    }

    /// Tells the working set of the literals that have become false, and files what it copies.
    #[inline(never)]
    pub(super) fn touch_firings(&mut self, needed: &ClauseSet) {
        self.touch_log();
        self.add_variables();
        self.file_arrivals(needed);
    }

    fn touch_log(&mut self) {
        for firing in &self.log.firings[self.touched..] {
            self.set.touch(!firing.unit, &mut self.arena);
        }
        self.touched = self.log.firings.len();
    }

    fn touch_lemmas(&mut self, lanes: V::Mask) {
        lanes.for_each(|lane| {
            for lit in self.proof.clause(self.lemmas[lane]) {
                let lit = self.set.local(*lit);
                self.set.touch(lit, &mut self.arena);
            }
        });
    }

    /// Makes room for the working set's new variables, and assigns those that the root does.
    fn add_variables(&mut self) {
        self.falses.grow(self.set.literal_count(), V::Mask::NONE);
        self.needs.grow(self.set.literal_count(), V::Mask::NONE);
        for root in &self.set.roots[self.known_roots..] {
            self.falses[!root.lit] = self.lifetimes.after(root.unit);
        }
        self.known_roots = self.set.roots.len();
    }

    fn file_arrivals(&mut self, needed: &ClauseSet) {
        let top = self.set.window().top;
        for clause in self.set.arrivals.drain(..) {
            let (id, death) = (self.arena.id(clause), self.arena.death(clause));
            let tier = &mut self.tiers[if needed.contains(id) { CORE } else { REST }];
            let is_mortal = id >= self.horizon || death <= top;
            tier.push(&self.arena, clause, is_mortal.then_some(&mut self.lifetimes));
        }
    }

    /// Drops the clauses that are born too late or long untouched, and files the others anew, so
    /// that newly needed ones move into the core.
    fn retier(&mut self, needed: &ClauseSet) {
        // A lane that is carried over keeps the clauses that its false literals are keys of.
        self.touched = 0;
        self.touch_log();
        self.touch_lemmas(self.occupied);
        self.add_variables();
        self.work.lane_upkeep += (4 * self.set.clause_count() + self.arena.size() / 16) as u64;
        self.set.shrink(KEPT_ROUNDS, &mut self.arena, |moved| {
            for firing in &mut self.log.firings {
                firing.clause = moved(firing.clause).expect("a clause that fired has a false key");
            }
            self.hot
                .retain_mut(|(clause, _)| moved(*clause).map(|place| *clause = place).is_some());
        });
        self.tiers[CORE..].iter_mut().for_each(|tier| tier.clear());
        self.set.arrivals.extend(self.arena.clauses());
        self.file_arrivals(needed);
    }

    /// In each newly filled lane: the root literals of its time are true, and its lemma is false.
    fn assume(&mut self, filled: V::Mask) {
        for root in &self.set.roots[..self.known_roots] {
            self.falses[!root.lit].copy_lanes(&self.lifetimes.after(root.unit), &filled);
        }
        self.add_variables();
        filled.for_each(|lane| {
            for lit in self.proof.clause(self.lemmas[lane]) {
                let lit = self.set.local(*lit);
                if self.set.touch(lit, &mut self.arena) || lit.index() >= self.falses.len() {
                    self.add_variables();
                }
                self.falses[lit].insert(lane);
            }
        });
    }
}
