//! From the log of firings to each finished lane's hints, in one backward pass.

use super::log::Picks;
use super::mask::Mask;
use super::vector::Vector;
use super::{AHEAD, Harvest, LaneEngine};
use crate::base::types::Lit;
use crate::engine::lemma_check::LemmaCheck;
use crate::proof::hints::{Hint, Hints};

impl<V: Vector> LaneEngine<'_, V> {
    /// Empties every lane that is no longer active.
    #[inline(always)]
    pub(super) fn harvest(&mut self, stuck: V::Mask) -> Harvest {
        let (proof, v, done) = (self.proof, self.v, self.occupied.minus(&self.active));
        // A conflict is logged as making FALSE true, so this asks for every conflict.
        self.needs[Lit::TRUE] = V::Mask::ALL;
        while let Some((clause, lanes)) = self.log.conflicts.pop() {
            self.log.push(clause, Lit::FALSE, lanes);
        }
        self.trace(v);
        let proved = V::Mask::ALL.minus(&self.needs[Lit::TRUE]);
        done.for_each(|lane| {
            for lit in proof.clause(self.lemmas[lane]) {
                let lit = self.set.find_local(*lit).expect("a lane's lemma has been assumed");
                self.needs[lit].remove(lane);
                if self.set.unit(!lit) >= self.lemmas[lane] {
                    self.falses[lit].remove(lane);
                }
            }
        });
        for root in &self.set.roots {
            if v.load(&self.needs[!root.lit]).any() {
                let lanes = std::mem::take(&mut self.needs[!root.lit]);
                lanes.for_each(|lane| self.hints[lane].push(Hint::clause(root.unit)));
            }
        }
        let mut harvest = Harvest::default();
        proved.for_each(|lane| {
            let lemma = self.lemmas[lane];
            self.work.hints += self.hints[lane].len() as u64;
            let hints = Hints::pack(lemma, self.hints[lane].drain(..).rev());
            harvest.verdicts.push(LemmaCheck::implied(lemma, hints));
        });
        stuck.for_each(|lane| harvest.stuck.push(self.lemmas[lane]));
        self.forget(v.load(&done));
        harvest
    }

    /// Gives each lane the firings that its conflict rests on, last first, and makes them hot.
    #[inline(always)]
    fn trace(&mut self, v: V) {
        let (mut needs, mut used) = (self.needs.view(), Vec::with_capacity(2 * self.hot.len()));
        let firings = &self.log.firings[..];
        for (at, (firing, fired)) in firings.iter().zip(&self.log.lanes).enumerate().rev() {
            let ahead = firings[at.saturating_sub(AHEAD)];
            self.arena.prefetch(ahead.clause);
            needs.prefetch(ahead.unit);
            let wanted = v.load(&needs[!firing.unit]);
            let hit = wanted & v.load(fired);
            if !hit.any() {
                continue;
            }
            needs[!firing.unit] = wanted.without(hit).mask();
            let unchanged = needs[firing.unit];
            let literals = self.arena.literals(firing.clause);
            // Repeating the last literal of a short clause spares a branch on its length.
            if let Some(last) = literals.len().checked_sub(1) {
                for lit in [0, 1, 2, 3].map(|at: usize| literals[at.min(last)]) {
                    needs[lit] = (v.load(&needs[lit]) | hit).mask();
                }
            }
            for lit in literals.iter().skip(4) {
                needs[*lit] = (v.load(&needs[*lit]) | hit).mask();
            }
            needs[firing.unit] = unchanged;
            let hint = Hint::clause(self.arena.id(firing.clause));
            hit.mask().for_each(|lane| self.hints[lane].push(hint));
            used.push((firing.clause, self.set.now));
        }
        used.reverse();
        used.append(&mut self.hot);
        self.hot = used;
    }

    /// Undoes the firings of the lanes in `done`.
    #[inline(always)]
    fn forget(&mut self, done: V) {
        let mut falses = self.falses.view();
        let (firings, lanes, mut kept) = (&mut self.log.firings[..], &mut self.log.lanes[..], 0);
        for start in (0..firings.len()).step_by(64) {
            let mut left = Picks::default();
            for (firing, fired) in firings[start..].iter().zip(&lanes[start..]).take(64) {
                let fired = done.load(fired);
                falses[!firing.unit] =
                    done.load(&falses[!firing.unit]).without(fired & done).mask();
                left.push(fired.without(done).any());
            }
            for at in left.indices() {
                (firings[kept], lanes[kept]) =
                    (firings[start + at], done.load(&lanes[start + at]).without(done).mask());
                kept += 1;
            }
        }
        self.log.firings.truncate(kept);
        self.log.lanes.truncate(kept);
        self.touched = 0;
        self.occupied = self.active;
    }
}
