//! Davis-Putnam with lemma generation: decide, propagate, learn, restart and forget.

use super::info::{ClauseInfo, Kind};
use super::solver::{Justification, Solver};
use crate::base::types::Lit;
use crate::propagate::ClauseRef;

/// Learned clauses up to the first glue stay for good, and up to the second while they are used.
const GLUE_FOR_GOOD: u32 = 2;
const GLUE_WHILE_USED: u32 = 6;

pub enum SearchOutcome {
    /// The trail is still that of the conflict.
    Holds(Justification),
    /// Every variable is assigned, and the clause is false.
    Model,
    /// The budget is spent.
    Unknown,
}

impl Solver<'_> {
    /// Tries to make `clause` RUP within `budget` conflicts. Its negation is the first level. The
    /// caller returns to the root.
    pub fn search(&mut self, clause: &[Lit], budget: u64) -> SearchOutcome {
        let limit = self.schedule.conflicts.saturating_add(budget);
        while self.schedule.conflicts < limit && !self.is_stopped() {
            let mut conflict = None;
            if self.level() == 0 {
                if let Some(justification) = self.assume_false(clause) {
                    return SearchOutcome::Holds(justification);
                }
            } else if self.schedule.is_reduction_due() {
                self.reduce();
            } else if self.schedule.is_restart_due() {
                self.restart();
            } else if let Some(lit) = self.next_decision() {
                conflict = self.decide(lit);
            } else {
                return SearchOutcome::Model;
            }
            if let Some(justification) = conflict.and_then(|conflict| self.recover(conflict)) {
                return SearchOutcome::Holds(justification);
            }
        }
        SearchOutcome::Unknown
    }

    /// Learns until propagation is free of conflicts, or has one that rests on no decision.
    fn recover(&mut self, mut conflict: ClauseRef) -> Option<Justification> {
        while self.level() > 1 {
            self.schedule.conflicts += 1;
            self.learn(conflict);
            conflict = self.propagate()?;
        }
        self.refuted |= self.level() == 0;
        Some(if self.refuted { Justification::Root } else { Justification::Conflict(conflict) })
    }

    fn next_decision(&mut self) -> Option<Lit> {
        let var = std::iter::from_fn(|| self.order.pop());
        var.map(|var| self.phases[var.index()]).find(|lit| self.propagator.is_open(*lit))
    }

    fn restart(&mut self) {
        self.backtrack(1);
        self.schedule.note_restart();
    }

    /// Forgets the worse half of the learned clauses whose glue is too high to keep them.
    fn reduce(&mut self) {
        self.backtrack(0);
        let is_at_risk = |clause: &ClauseRef| {
            let ClauseInfo { kind, used, glue } = self.info(*clause);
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
            Some(_) => ClauseInfo { kind: Kind::Deleted, ..info },
            None => ClauseInfo { used: info.used && info.kind != Kind::Learned, ..info },
        });
        self.schedule.note_reduction(self.clauses.len());
    }
}
