//! Unit propagation over the watch lists.

use super::propagator::{BINARY, FALSE, Propagator, TRUE, Watch};
use crate::base::prefetch::prefetch;
use crate::base::types::Lit;
use crate::propagate::arena::ClauseRef;

const CLAUSES_AHEAD: usize = 8;

impl Propagator {
    /// Propagates the first tier alone, and returns the clause that is false, if any.
    #[inline]
    pub fn propagate_first_tier(&mut self) -> Option<ClauseRef> {
        self.first_tier(&mut |_, _| {})
    }

    #[inline(always)]
    fn first_tier(&mut self, touch: &mut impl FnMut(&mut Self, Lit)) -> Option<ClauseRef> {
        while let Some(&lit) = self.trail.get(self.heads[0]) {
            self.heads[0] += 1;
            touch(self, !lit);
            if let Err(clause) = self.visit::<0>(!lit, 0) {
                return Some(clause);
            }
        }
        None
    }

    /// Propagates both tiers: the first to a fixpoint after each literal that the second yields.
    pub fn propagate(&mut self) -> Option<ClauseRef> {
        self.propagate_with(|_, _| {})
    }

    /// The same, where `touch` may attach more clauses before a false literal's are visited.
    pub fn propagate_with(&mut self, mut touch: impl FnMut(&mut Self, Lit)) -> Option<ClauseRef> {
        loop {
            if let Some(clause) = self.first_tier(&mut touch) {
                return Some(clause);
            }
            while self.heads[0] == self.trail.len() {
                let lit = *self.trail.get(self.heads[1])?;
                match self.visit::<1>(!lit, self.resume) {
                    Err(clause) => return Some(clause),
                    Ok(Some(next)) => self.resume = next,
                    Ok(None) => (self.heads[1], self.resume) = (self.heads[1] + 1, 0),
                }
            }
        }
    }

    /// Asks for the first clauses of these watches, and for the tier's next list. On a large formula,
    /// most of the time goes to waiting for them.
    #[inline(always)]
    fn look_ahead<const TIER: usize>(&self, watches: &[Watch]) {
        // The first tier's head is at the next literal already, and the second tier's just before it.
        if let Some(next) = self.trail.get(self.heads[TIER] + TIER) {
            prefetch(&self.watches[TIER][!*next], 0);
        }
        for watch in watches.iter().take(CLAUSES_AHEAD) {
            self.arena.prefetch_lifetime(ClauseRef(watch.clause & !BINARY));
        }
    }

    /// Visits the watches of a false literal from `start` on. The second tier stops after one
    /// unit, and says where to go on. An error is a conflict.
    #[inline(always)]
    fn visit<const TIER: usize>(
        &mut self,
        falsified: Lit,
        start: usize,
    ) -> Result<Option<usize>, ClauseRef> {
        if self.watches[TIER][falsified].is_empty() {
            return Ok(None);
        }
        let mut list = std::mem::take(&mut self.watches[TIER][falsified]);
        let (mut at, mut outcome) = (start, Ok(None));
        self.work.watch_lists += 1;
        self.look_ahead::<TIER>(&list[start.min(list.len())..]);
        while let Some(&watch) = list.get(at) {
            at += 1;
            if self.values[watch.blocker] == TRUE {
                continue;
            }
            let clause = ClauseRef(watch.clause & !BINARY);
            let mut unit = watch.blocker;
            self.work.watch_clauses += 1;
            if watch.clause & BINARY == 0 {
                let literals = self.arena.literals_mut(clause);
                unit = Lit(literals[0].0 ^ literals[1].0 ^ falsified.0);
                if self.values[unit] == TRUE {
                    list[at - 1].blocker = unit;
                    continue;
                }
                if let Some(open) =
                    (2..literals.len()).find(|at| self.values[literals[*at]] != FALSE)
                {
                    let lit = literals[open];
                    if self.values[lit] == TRUE {
                        list[at - 1].blocker = lit;
                        continue;
                    }
                    (literals[0], literals[1], literals[open]) = (unit, lit, falsified);
                    self.watches[TIER][lit].push(Watch { blocker: unit, clause: watch.clause });
                    at -= 1;
                    list.swap_remove(at);
                    continue;
                }
            }
            if !self.is_live(clause) {
                if self.arena.id(clause) >= self.top {
                    at -= 1;
                    list.swap_remove(at);
                }
            } else if self.values[unit] == FALSE {
                outcome = Err(clause);
                break;
            } else {
                self.imply(unit, clause);
                self.watches.iter_mut().for_each(|tier| tier.view().prefetch(!unit));
                if TIER == 1 {
                    outcome = Ok(Some(at));
                    break;
                }
            }
        }
        self.work.watch_visits += (at - start) as u64;
        self.watches[TIER][falsified] = list;
        outcome
    }
}
