//! Davis-Putnam with lemma generation: decide, propagate, learn, restart and forget.

use super::info::{Info, Kind};
use super::solver::{Solver, Why};
use crate::base::types::Lit;
use crate::propagate::ClauseRef;

/// Restarts come after this many conflicts times the terms of Luby's sequence.
const RESTART_UNIT: u64 = 100;
/// The nth reduction comes this many conflicts times the root of n after the one before.
const REDUCE_UNIT: f64 = 1000.0;
/// Learned clauses up to the first glue stay for good, and up to the second while they are used.
const GLUE_FOR_GOOD: u32 = 2;
const GLUE_WHILE_USED: u32 = 6;

pub enum Found {
    /// The trail is still that of the conflict.
    Holds(Why),
    /// Every variable is assigned, and the clause is false.
    Model,
    /// The budget is spent.
    Nothing,
}

#[derive(Default)]
pub struct Schedule {
    pub conflicts: u64,
    restarts: u64,
    restart_at: u64,
    reductions: u64,
    reduce_at: u64,
}

/// The term `index`, from 1, of 1 1 2 1 1 2 4 ...
fn luby(index: u64) -> u64 {
    let power = 1 << index.ilog2();
    if index + 1 == 2 * power { power } else { luby(index + 1 - power) }
}

impl Solver<'_> {
    /// Tries to make `clause` RUP within `budget` conflicts. Its negation is the first level. The
    /// caller returns to the root.
    pub fn search(&mut self, clause: &[Lit], budget: u64) -> Found {
        let limit = self.schedule.conflicts.saturating_add(budget);
        while self.schedule.conflicts < limit && !self.is_stopped() {
            let mut conflict = None;
            if self.level() == 0 {
                if let Some(why) = self.assume_false(clause) {
                    return Found::Holds(why);
                }
            } else if self.schedule.conflicts > self.schedule.reduce_at {
                self.reduce();
            } else if self.schedule.conflicts >= self.schedule.restart_at {
                self.restart();
            } else if let Some(lit) = self.next_decision() {
                conflict = self.decide(lit);
            } else {
                return Found::Model;
            }
            if let Some(why) = conflict.and_then(|conflict| self.recover(conflict)) {
                return Found::Holds(why);
            }
        }
        Found::Nothing
    }

    /// Learns until propagation is free of conflicts, or has one that rests on no decision.
    fn recover(&mut self, mut conflict: ClauseRef) -> Option<Why> {
        while self.level() > 1 {
            self.schedule.conflicts += 1;
            self.learn(conflict);
            conflict = self.propagate()?;
        }
        self.refuted |= self.level() == 0;
        Some(if self.refuted { Why::Root } else { Why::Conflict(conflict) })
    }

    fn next_decision(&mut self) -> Option<Lit> {
        let var = std::iter::from_fn(|| self.order.pop());
        var.map(|var| self.phases[var.index()]).find(|lit| self.core.is_open(*lit))
    }

    fn restart(&mut self) {
        self.backtrack(1);
        self.schedule.restarts += 1;
        self.schedule.restart_at =
            self.schedule.conflicts + RESTART_UNIT * luby(self.schedule.restarts);
    }

    /// Forgets the worse half of the learned clauses that have not earned their place.
    fn reduce(&mut self) {
        self.backtrack(0);
        let is_at_risk = |clause: &ClauseRef| {
            let Info { kind, used, glue } = self.info(*clause);
            kind == Kind::Learned && glue > if used { GLUE_WHILE_USED } else { GLUE_FOR_GOOD }
        };
        let mut worst: Vec<ClauseRef> = self.clauses.iter().copied().filter(is_at_risk).collect();
        worst.sort_by_cached_key(|clause| {
            let info = self.info(*clause);
            (info.used, std::cmp::Reverse((info.glue, self.literals(*clause).len())))
        });
        worst.truncate(worst.len() / 2);
        worst.sort_unstable();
        let mut worst = worst.into_iter().peekable();
        self.collect(|clause, _, info| match worst.next_if_eq(&clause) {
            Some(_) => Info { kind: Kind::Gone, ..info },
            None => Info { used: info.used && info.kind != Kind::Learned, ..info },
        });
        self.schedule.reductions += 1;
        let interval = REDUCE_UNIT * (self.schedule.reductions as f64).sqrt();
        // Collecting visits every clause, so a large formula does it less often.
        self.schedule.reduce_at =
            self.schedule.conflicts + (interval as u64).max(self.clauses.len() as u64 / 100);
    }
}
