//! Unit propagation over the watch lists.

use super::propagator::{FALSE, Propagator, TRUE};
use super::watches::{BINARY, Tier, Watch};
use crate::base::types::Lit;
use crate::propagate::arena::ClauseRef;
use std::ops::Range;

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
            if let Err(clause) = self.visit(Tier::First, !lit, 0) {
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
                match self.visit(Tier::Second, !lit, self.resume) {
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
    fn look_ahead(&self, tier: Tier, places: Range<usize>) {
        // The first tier's head is at the next literal already, and the second tier's just before it.
        if let Some(next) = self.trail.get(self.heads[tier as usize] + tier as usize) {
            self.watches.prefetch_watches(tier, !*next);
        }
        for place in places.take(CLAUSES_AHEAD) {
            self.arena.prefetch_lifetime(ClauseRef(self.watches[place].clause & !BINARY));
        }
    }

    /// Visits the watches of a false literal from `start` on. The second tier stops after one
    /// unit, and says where to go on. An error is a conflict.
    #[inline(always)]
    fn visit(
        &mut self,
        tier: Tier,
        falsified: Lit,
        start: usize,
    ) -> Result<Option<usize>, ClauseRef> {
        let list = self.watches.list(tier, falsified);
        if list.is_empty() {
            return Ok(None);
        }
        let (mut at, mut end, mut outcome) = (list.start + start, list.end, Ok(None));
        self.work.watch_lists += 1;
        self.look_ahead(tier, at..end);
        while at < end {
            let watch = self.watches[at];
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
                    self.watches[at - 1].blocker = unit;
                    continue;
                }
                if let Some(open) =
                    (2..literals.len()).find(|at| self.values[literals[*at]] != FALSE)
                {
                    let lit = literals[open];
                    if self.values[lit] == TRUE {
                        self.watches[at - 1].blocker = lit;
                        continue;
                    }
                    (literals[0], literals[1], literals[open]) = (unit, lit, falsified);
                    self.watches.push(tier, lit, Watch { blocker: unit, clause: watch.clause });
                    at -= 1;
                    end -= 1;
                    self.watches.remove(tier, falsified, at);
                    continue;
                }
            }
            if !self.is_live(clause) {
                if self.arena.id(clause) >= self.top {
                    at -= 1;
                    end -= 1;
                    self.watches.remove(tier, falsified, at);
                }
            } else if self.values[unit] == FALSE {
                outcome = Err(clause);
                break;
            } else {
                self.imply(unit, clause);
                self.watches.prefetch_lists(!unit);
                if tier == Tier::Second {
                    outcome = Ok(Some(at - list.start));
                    break;
                }
            }
        }
        self.work.watch_visits += (at - list.start - start) as u64;
        outcome
    }
}
