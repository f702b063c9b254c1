//! Goes through a proof's events, and finds a rule for each needed clause that leaves.

use super::ending::{CheckOrder, removal_times};
use super::failure::FailedStep;
use super::formula::{Level, Prefix};
use super::paths::Paths;
use super::qrat_proof::{Event, QratProof};
use super::redundancy::{Checker, Clauses, Pivot, Redundancy};
use super::watched::EventIndex;
use super::{Claim, Reduction, Rule, Settings, Steps};
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::propagate::Tier;
use std::collections::BTreeSet;

pub struct Sweep<'s> {
    settings: &'s Settings,
    clauses: Clauses<'s>,
    checker: Checker,
    paths: Paths,
    /// By level, how many literals the live clauses have; and by quantifier, the levels with any.
    counts: Vec<usize>,
    in_use: [BTreeSet<Level>; 2],
    steps: Steps,
}

impl<'s> Sweep<'s> {
    pub fn new(qrat: &'s QratProof, prefix: &'s Prefix, settings: &'s Settings) -> Sweep<'s> {
        Sweep {
            settings,
            clauses: Clauses::new(&qrat.formula, prefix),
            checker: Checker::new(&qrat.formula),
            paths: Paths::new(prefix.literal_count()),
            counts: vec![0; prefix.innermost().0 as usize + 1],
            in_use: Default::default(),
            steps: Steps::default(),
        }
    }

    /// The outer error says that the call was cancelled.
    pub fn run(mut self, order: &CheckOrder) -> Result<Result<Steps, FailedStep>, Error> {
        let leaves = removal_times(self.clauses.formula, &order.events);
        let is_refutation = order.claim == Claim::False;
        let tier = if is_refutation { Tier::Second } else { Tier::First };
        for ids in order.live.chunks(4096) {
            self.settings.cancel.check()?;
            for id in ids {
                self.enter(*id, leaves[id.index()], tier);
            }
        }
        let needed = if self.settings.every_step { &order.live } else { &order.needed };
        for id in needed {
            self.clauses.need(*id);
        }
        let mut failure = None;
        for (at, event) in order.events.iter().enumerate() {
            self.settings.cancel.check()?;
            if let Some(progress) = self.settings.progress.as_ref().filter(|_| at % 4096 == 0) {
                progress(at as u64, order.events.len() as u64);
            }
            self.clauses.watched.advance(EventIndex(at + 1));
            if let Some(id) = event.removed {
                self.leave(id);
            }
            if let Some(id) = event.added {
                self.enter(id, leaves[id.index()], Tier::Second);
                if self.settings.every_step && !(is_refutation && event.removed.is_some()) {
                    self.close_run();
                    self.cite(id);
                }
            }
            self.clauses.watched.tidy();
            failure = self.justify(event, is_refutation).err().or(failure);
            // The first bad step of a refutation is the last that the sweep meets.
            if failure.is_some() && !(is_refutation && self.settings.every_step) {
                break;
            }
        }
        self.close_run();
        let Sweep { mut steps, clauses, .. } = self;
        steps.needed = clauses.needed;
        let unused = steps.list.last().map_or(0, |step| step.first_uses.end);
        steps.first_uses.drain(unused..).for_each(|id| steps.needed[id.index()] = false);
        Ok(failure.map_or(Ok(steps), Err))
    }

    fn enter(&mut self, id: ClauseId, until: EventIndex, tier: Tier) {
        self.clauses.watched.enter(id, until, tier);
        for level in
            self.clauses.formula.clause(id).iter().map(|lit| self.clauses.prefix.level(*lit))
        {
            self.counts[level.0 as usize] += 1;
            if self.counts[level.0 as usize] == 1 {
                self.in_use[usize::from(level.is_universal())].insert(level);
            }
        }
    }

    fn leave(&mut self, id: ClauseId) {
        self.clauses.watched.leave();
        if self.clauses.watched.is_reason(id) {
            self.clauses.watched.unroot();
        }
        for level in
            self.clauses.formula.clause(id).iter().map(|lit| self.clauses.prefix.level(*lit))
        {
            self.counts[level.0 as usize] -= 1;
            if self.counts[level.0 as usize] == 0 {
                self.in_use[usize::from(level.is_universal())].remove(&level);
            }
        }
    }

    /// A pivot's block extends to the next level of the other quantifier that is in use.
    fn pivot(&self, lit: Lit) -> Pivot {
        let level = self.clauses.prefix.level(lit);
        let next = self.in_use[usize::from(!level.is_universal())].range(level..).next();
        Pivot { lit, barrier: next.copied().unwrap_or(Level::BEYOND) }
    }

    fn justify(&mut self, event: &Event, is_refutation: bool) -> Result<(), FailedStep> {
        let Some(id) = event.removed.filter(|id| self.clauses.needed[id.index()]) else {
            return Ok(());
        };
        let universal =
            event.pivot.filter(|lit| is_refutation && self.clauses.prefix.is_universal(*lit));
        match (event.added, universal) {
            (Some(old), Some(pivot)) => self.reduce(Reduction { old, new: id }, pivot, event),
            _ => self.drop_clause(id, event),
        }
    }

    /// By AT, or by QRAT on the line's first literal or else on any other.
    fn drop_clause(&mut self, id: ClauseId, event: &Event) -> Result<(), FailedStep> {
        let (clause, prefix) = (self.clauses.formula.clause(id), self.clauses.prefix);
        let is_pivot = |lit: &Lit| !prefix.is_universal(*lit) && clause.contains(lit);
        let first = event.pivot.or(clause.first().copied()).filter(is_pivot);
        let others =
            clause.iter().filter(|lit| Some(**lit) != first && !prefix.is_universal(**lit));
        let mut blamed = None;
        for lit in [first].into_iter().chain(others.copied().map(Some)) {
            let pivot = lit.map(|lit| self.pivot(lit));
            let mut outcome = self.checker.check(&mut self.clauses, clause, pivot);
            if matches!(outcome, Redundancy::Fails(_)) {
                outcome = self.check_with_root(clause, pivot).unwrap_or(outcome);
            }
            let rule = match (outcome, pivot) {
                (Redundancy::Fails(candidate), _) => {
                    blamed = blamed.or(lit.zip(candidate));
                    continue;
                }
                (Redundancy::Qrat, Some(Pivot { lit, barrier })) => {
                    Rule::Existential { clause: id, pivot: lit, barrier }
                }
                _ => Rule::Implied(id),
            };
            self.record(rule);
            return Ok(());
        }
        Err(FailedStep { clause: id, offset: event.offset, candidate: blamed, path_end: None })
    }

    /// By QRAT or along the paths, whichever is likely to cost less first.
    fn reduce(&mut self, reduction: Reduction, lit: Lit, event: &Event) -> Result<(), FailedStep> {
        let (clause, prefix) = (self.clauses.formula.clause(reduction.new), self.clauses.prefix);
        let continues = self.paths.continues(lit, clause);
        if !continues {
            self.close_run();
        }
        self.clauses.need(reduction.old);
        let is_outer =
            |other: &Lit| prefix.is_universal(*other) || prefix.level(*other) < prefix.level(lit);
        let mut path = None;
        if continues || clause.iter().all(is_outer) {
            path = Some(self.paths.join(&mut self.clauses, reduction, lit));
        }
        if path == Some(Ok(())) {
            return Ok(());
        }
        let pivot = Some(self.pivot(lit));
        let mut outcome = self.checker.check(&mut self.clauses, clause, pivot);
        if matches!(outcome, Redundancy::Fails(_)) {
            let path = path.unwrap_or_else(|| self.paths.join(&mut self.clauses, reduction, lit));
            let Err(end) = path else { return Ok(()) };
            outcome = self.check_with_root(clause, pivot).unwrap_or(outcome);
            if let Redundancy::Fails(candidate) = outcome {
                let (candidate, path_end) = (candidate.map(|id| (lit, id)), Some(end));
                return Err(FailedStep {
                    clause: reduction.old,
                    offset: event.offset,
                    candidate,
                    path_end,
                });
            }
        }
        self.record(Rule::Universal(reduction, lit));
        Ok(())
    }

    /// `None` if the root would add nothing to the check just made.
    fn check_with_root(&mut self, clause: &[Lit], pivot: Option<Pivot>) -> Option<Redundancy> {
        self.clauses.watched.lacks_root().then(|| {
            if self.checker.root_conflicts(&mut self.clauses) {
                return Redundancy::Implied;
            }
            self.checker.check(&mut self.clauses, clause, pivot)
        })
    }

    /// Makes a step of the check that has just succeeded.
    fn record(&mut self, rule: Rule) {
        self.close_run();
        self.steps.hints.extend(self.checker.first.iter().chain(&self.checker.groups));
        for at in 0..self.checker.cited.len() {
            self.cite(self.checker.cited[at]);
        }
        self.steps.push(rule);
    }

    fn cite(&mut self, id: ClauseId) {
        self.clauses.need(id);
        self.steps.first_uses.push(id);
    }

    fn close_run(&mut self) {
        for batch in self.paths.close() {
            self.steps.push(Rule::Paths(Box::new(batch)));
        }
    }
}
