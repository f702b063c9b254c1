//! The rules that run at the root, before and between searches. Each logs what it derives.

mod classes;
mod gates;
mod gauss;
mod linear;
mod lookahead;
mod pure;
mod stalmarck;
mod subsume;

use super::cdcl::SearchOutcome;
use super::solver::Solver;
use crate::proof::witness::Rule;

/// The first search gets this many conflicts, and each later one twice as many as the one before.
const FIRST_SEARCH: u64 = 4000;
/// A rule may spend this many ticks, plus this share of what propagation has cost since its turn.
const FREE_TICKS: u64 = 2_000_000;
const SHARE: u64 = 20;
/// Before the first search, it may spend this many on each clause, if that is more. A chain that a
/// rule leaves half done can cost the search a pass over all variables for each link.
const TICKS_PER_CLAUSE: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// Gaussian elimination on the XORs in the clauses
    Gauss,
    /// Make a literal true whose negation occurs nowhere
    Pure,
    /// Remove subsumed clauses, and shorten clauses by self-subsumption
    Subsume,
    /// Keep what both values of a variable imply
    La1,
    /// Keep what all four values of two variables imply
    La2,
    /// Keep what every literal of a clause implies
    Recursive,
    /// Stålmarck's saturation over AND and equivalence gates
    Stalmarck,
    /// Conflict-driven search
    Cdcl,
}

impl Technique {
    pub fn needs_rat(&self) -> bool {
        matches!(self, Technique::Gauss | Technique::Pure)
    }
}

#[derive(Clone)]
pub struct Strategy {
    pub techniques: Vec<Technique>,
    pub conflicts: u64,
}

impl Default for Strategy {
    fn default() -> Strategy {
        let techniques = vec![Technique::Gauss, Technique::Subsume, Technique::Cdcl];
        Strategy { techniques, conflicts: u64::MAX }
    }
}

impl Strategy {
    /// Without the techniques whose steps these rules exclude.
    pub(super) fn within(mut self, rules: Rule) -> Strategy {
        self.techniques.retain(|technique| rules > Rule::Rup || !technique.needs_rat());
        self
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Refuted,
    /// `Solver::model` satisfies the clauses that propagate.
    Satisfied,
    Open,
}

/// What a rule may still spend: propagation, and whatever else it charges.
struct Effort(u64);

impl Effort {
    fn charge(&mut self, ticks: usize) {
        self.0 = self.0.saturating_sub(ticks as u64);
    }

    fn is_left(&self, solver: &Solver) -> bool {
        !solver.refuted && solver.propagator.work.watch_ticks() < self.0 && !solver.is_stopped()
    }
}

impl Solver<'_> {
    /// Runs the rules and the search in turn. Without the search, it ends once the rules add no
    /// root literal and change no clause.
    pub fn solve(&mut self, strategy: &Strategy) -> Status {
        let searches = strategy.techniques.contains(&Technique::Cdcl);
        let limit = self.schedule.conflicts.saturating_add(strategy.conflicts);
        let mut budget = FIRST_SEARCH;
        let mut allowance = FREE_TICKS.max(TICKS_PER_CLAUSE * self.clauses.len() as u64);
        loop {
            let before = (self.propagator.trail().len(), self.clauses.len());
            let ticks = if searches { allowance } else { u64::MAX };
            strategy.techniques.iter().for_each(|technique| self.apply(*technique, ticks));
            if self.refuted {
                return Status::Refuted;
            } else if self.unsatisfied().next().is_none() {
                return Status::Satisfied;
            } else if !searches && before != (self.propagator.trail().len(), self.clauses.len()) {
                continue;
            } else if !searches || self.schedule.conflicts >= limit || self.is_stopped() {
                return Status::Open;
            }
            let start = self.propagator.work.watch_ticks();
            let found = self.search(&[], budget.min(limit - self.schedule.conflicts));
            self.backtrack(0);
            match found {
                SearchOutcome::Holds(_) => return Status::Refuted,
                SearchOutcome::Model => return Status::Satisfied,
                SearchOutcome::Unknown => budget = budget.saturating_mul(2),
            }
            allowance = FREE_TICKS + (self.propagator.work.watch_ticks() - start) / SHARE;
        }
    }

    fn apply(&mut self, technique: Technique, ticks: u64) {
        let effort = Effort(self.propagator.work.watch_ticks().saturating_add(ticks));
        // Probing would overwrite the saved phases, which the search relies on.
        let mut phases = self.phases.clone();
        match technique {
            _ if self.refuted || self.is_stopped() => {}
            Technique::Gauss => self.eliminate(effort, &mut phases),
            Technique::Pure => self.assign_pure_literals(),
            Technique::Subsume => self.subsume(effort),
            Technique::La1 => self.look_ahead_on_one(effort),
            Technique::La2 => self.look_ahead_on_two(effort),
            Technique::Recursive => self.learn_recursively(effort),
            Technique::Stalmarck => self.saturate(effort),
            Technique::Cdcl => {}
        }
        self.phases = phases;
        self.propagator.trail().iter().for_each(|lit| self.phases[lit.var().index()] = *lit);
    }
}
