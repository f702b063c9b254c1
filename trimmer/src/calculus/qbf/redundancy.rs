//! AT and QRAT, with hints.
//!
//! Only needed clauses are candidates, for the certificate holds no others at this step. A clause
//! that the step itself cites becomes needed, and so may become a candidate on the way.

use super::formula::{Formula, Level, Prefix};
use super::watched::{Conflict, Watched};
use crate::base::types::{ClauseId, Lit};
use crate::proof::hints::Hint;
use crate::propagate::ClauseRef;

/// The clauses that are live and needed, and all that is known about them.
pub struct Clauses<'f> {
    pub formula: &'f Formula,
    pub prefix: &'f Prefix,
    pub watched: Watched<'f>,
    /// By clause.
    pub needed: Vec<bool>,
    /// By literal: the needed clauses that have it. Some may have left.
    occurrences: Vec<Vec<ClauseId>>,
}

/// The pivot, and the first level that does not count as outer to it.
#[derive(Clone, Copy)]
pub struct Pivot {
    pub lit: Lit,
    pub barrier: Level,
}

#[derive(Clone, Copy)]
pub enum Redundancy {
    Implied,
    Qrat,
    /// With the candidate to blame, where there is a pivot.
    Fails(Option<ClauseId>),
}

/// Tells one check or group from all others.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Stamp(u64);

/// A clause whose literals are being explained.
struct Frame {
    clause: ClauseRef,
    /// The position of the next literal.
    next: usize,
    /// Whether its hint belongs to the current group, and not to the first hints.
    in_group: bool,
}

#[derive(Default)]
pub struct Checker {
    /// The results of the last check: the first hints, the groups, and the clauses among them that
    /// were not needed before.
    pub first: Vec<Hint>,
    pub groups: Vec<Hint>,
    pub cited: Vec<ClauseId>,
    /// By literal, the check whose clause has it. By clause, the check that last cited it.
    in_clause: Vec<Stamp>,
    last_cited: Vec<Stamp>,
    /// By variable: the group that assigned it, and the check or group that has explained it.
    assigned: Vec<Stamp>,
    explained: Vec<Stamp>,
    check: Stamp,
    group: Stamp,
    stack: Vec<Frame>,
    outer: Vec<Lit>,
}

impl<'f> Clauses<'f> {
    pub fn new(formula: &'f Formula, prefix: &'f Prefix) -> Clauses<'f> {
        let (watched, needed) = (Watched::new(formula), vec![false; formula.len()]);
        let occurrences = vec![Vec::new(); prefix.literal_count()];
        Clauses { formula, prefix, watched, needed, occurrences }
    }

    pub fn need(&mut self, id: ClauseId) {
        if !std::mem::replace(&mut self.needed[id.index()], true) {
            for lit in self.formula.clause(id) {
                self.occurrences[lit.index()].push(id);
            }
            self.watched.promote(id);
        }
    }

    /// Of the live, needed clauses that have `lit`, the one at position `at`. Ask in rising order.
    pub fn with(&mut self, lit: Lit, at: usize) -> Option<ClauseId> {
        let list = &mut self.occurrences[lit.index()];
        while !self.watched.is_live(*list.get(at)?) {
            list.swap_remove(at);
        }
        Some(list[at])
    }
}

impl Checker {
    pub fn new(formula: &Formula) -> Checker {
        let stamps = |count: usize| vec![Stamp(0); count];
        let literals = formula.prefix.literal_count();
        Checker {
            in_clause: stamps(literals),
            last_cited: stamps(formula.len()),
            assigned: stamps(literals / 2),
            explained: stamps(literals / 2),
            ..Checker::default()
        }
    }

    /// Checks a clause that is not live, with the root if that is assigned.
    pub fn check(
        &mut self,
        clauses: &mut Clauses,
        clause: &[Lit],
        pivot: Option<Pivot>,
    ) -> Redundancy {
        self.begin();
        for lit in clause {
            self.in_clause[lit.index()] = self.check;
            if !clauses.watched.propagator.is_true(*lit) {
                self.explained[lit.var().index()] = self.check;
            }
        }
        if pivot.is_some_and(|pivot| self.next_candidate(clauses, pivot, &mut 0).is_none()) {
            return Redundancy::Qrat;
        }
        let root = clauses.watched.propagator.trail().len();
        let outcome = match (clauses.watched.refute(clause), pivot) {
            (Some(conflict), _) => {
                self.explain(clauses, conflict);
                Redundancy::Implied
            }
            (None, Some(pivot)) => self.check_candidates(clauses, pivot),
            (None, None) => Redundancy::Fails(None),
        };
        clauses.watched.propagator.backtrack(root);
        outcome
    }

    /// Assigns the root. If that conflicts, every clause is implied, and these are its hints.
    pub fn root_conflicts(&mut self, clauses: &mut Clauses) -> bool {
        let Some(conflict) = clauses.watched.root() else { return false };
        self.begin();
        self.explain(clauses, conflict);
        clauses.watched.unroot();
        true
    }

    fn begin(&mut self) {
        self.check = Stamp(self.group.0 + 1);
        self.group = Stamp(self.group.0 + 2);
        self.first.clear();
        self.groups.clear();
        self.cited.clear();
    }

    /// Whether an outer literal of the candidate is the negation of one in the clause.
    fn is_blocked(&self, clauses: &Clauses, candidate: ClauseId, pivot: Pivot) -> bool {
        clauses.formula.clause(candidate).iter().any(|lit| {
            self.in_clause[(!*lit).index()] == self.check
                && *lit != !pivot.lit
                && clauses.prefix.level(*lit) < pivot.barrier
        })
    }

    fn next_candidate(
        &self,
        clauses: &mut Clauses,
        pivot: Pivot,
        at: &mut usize,
    ) -> Option<ClauseId> {
        loop {
            let candidate = clauses.with(!pivot.lit, *at)?;
            *at += 1;
            if !self.is_blocked(clauses, candidate, pivot) {
                return Some(candidate);
            }
        }
    }

    fn check_candidates(&mut self, clauses: &mut Clauses, pivot: Pivot) -> Redundancy {
        let mut at = 0;
        while let Some(candidate) = self.next_candidate(clauses, pivot, &mut at) {
            if !self.check_group(clauses, candidate, pivot) {
                return Redundancy::Fails(Some(candidate));
            }
        }
        at = 0;
        while let Some(&cited) = self.cited.get(at) {
            at += 1;
            if clauses.formula.clause(cited).contains(&!pivot.lit)
                && !self.is_blocked(clauses, cited, pivot)
                && !self.check_group(clauses, cited, pivot)
            {
                return Redundancy::Fails(Some(cited));
            }
        }
        Redundancy::Qrat
    }

    fn check_group(&mut self, clauses: &mut Clauses, candidate: ClauseId, pivot: Pivot) -> bool {
        let is_outer =
            |lit: &&Lit| **lit != !pivot.lit && clauses.prefix.level(**lit) < pivot.barrier;
        self.outer.clear();
        self.outer.extend(clauses.formula.clause(candidate).iter().filter(is_outer));
        let base = clauses.watched.propagator.trail().len();
        let conflict = clauses.watched.refute(&self.outer);
        if let Some(conflict) = conflict {
            self.group.0 += 1;
            for lit in &clauses.watched.propagator.trail()[base..] {
                self.assigned[lit.var().index()] = self.group;
            }
            self.groups.push(Hint::candidate(candidate));
            self.explain(clauses, conflict);
        }
        clauses.watched.propagator.backtrack(base);
        conflict.is_some()
    }

    /// Cites the reasons of a conflict, each after those that it rests on. What was assigned before
    /// the current group goes among the first hints, where all groups share it.
    fn explain(&mut self, clauses: &Clauses, conflict: Conflict) {
        let propagator = &clauses.watched.propagator;
        match conflict {
            Conflict::Clause(clause) => {
                self.stack.push(Frame { clause, next: 0, in_group: !self.groups.is_empty() })
            }
            Conflict::Assumption(lit) => self.visit(clauses, lit),
        }
        while let Some(Frame { clause, next, in_group }) = self.stack.last_mut() {
            if let Some(lit) = propagator.clauses().literals(*clause).get(*next) {
                *next += 1;
                self.visit(clauses, *lit);
                continue;
            }
            let id = clauses.watched.id(*clause);
            let hints = if *in_group { &mut self.groups } else { &mut self.first };
            hints.push(Hint::clause(id));
            self.stack.pop();
            if !clauses.needed[id.index()]
                && std::mem::replace(&mut self.last_cited[id.index()], self.check) != self.check
            {
                self.cited.push(id);
            }
        }
    }

    #[inline]
    fn visit(&mut self, clauses: &Clauses, lit: Lit) {
        let (var, reason) = (lit.var().index(), clauses.watched.propagator.reason(lit.var()));
        let in_group = self.assigned[var] == self.group;
        let stamp = if in_group { self.group } else { self.check };
        if std::mem::replace(&mut self.explained[var], stamp) != stamp && reason != ClauseRef::NONE
        {
            self.stack.push(Frame { clause: reason, next: 0, in_group });
        }
    }
}
