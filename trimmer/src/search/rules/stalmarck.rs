//! Stålmarck's method to depth one: the gates' simple rules over equivalence classes, and the
//! dilemma, which keeps the equivalences that both values of a variable bring about.
//!
//! An equivalence is two binary clauses in the log; within a branch they have the branch's
//! literal too. A branch is logged only once its dilemma has turned out to yield something.

use super::Effort;
use super::classes::Classes;
use super::gates::{Gate, find_gates};
use crate::base::types::{Lit, Var};
use crate::search::info::{ClauseInfo, Kind};
use crate::search::solver::Solver;
use foldhash::HashMap;

/// Two literals are equal, by propagation under each assignment of the variables.
struct Fact(Lit, Lit, Vec<Var>);

struct Saturation {
    gates: Vec<Gate>,
    /// By variable, its gates.
    uses: Vec<Vec<usize>>,
    classes: Classes,
    waiting: Vec<usize>,
    /// How much of the trail is in the class of `Lit::TRUE`.
    merged: usize,
    effort: Effort,
}

/// What a branch found, in order; and unless it has a contradiction, what `Classes::undo` gave.
struct Branch(Vec<Fact>, Option<Vec<(Lit, Lit)>>);

/// The simple rules: two literals that a gate makes equal, and that are not yet known to be.
fn consequence(gate: &Gate, classes: &Classes) -> Option<Fact> {
    let leader = |lit: &Lit| classes.leader(*lit);
    let is_news = |(a, b): &(Lit, Lit)| leader(a) != leader(b);
    match gate {
        Gate::And { output, inputs } => {
            let mut open: Vec<Lit> = inputs.clone();
            open.retain(|input| leader(input) != Lit::TRUE);
            open.sort_unstable_by_key(leader);
            open.dedup_by_key(|input| leader(input));
            let clash = open.windows(2).any(|two| leader(&two[0]) == !leader(&two[1]))
                || open.iter().any(|input| leader(input) == !leader(output));
            let equal = match open[..] {
                _ if clash && leader(output) != Lit::FALSE => Some((*output, Lit::FALSE)),
                [only] => Some((*output, only)),
                _ => None,
            };
            equal.filter(is_news).map(|(a, b)| Fact(a, b, Vec::new()))
        }
        // The gate says that a equals b just if c equals true, in any arrangement of the four.
        &Gate::Equivalence([a, b, c]) => {
            let pairs =
                [[(a, b), (c, Lit::TRUE)], [(a, c), (b, Lit::TRUE)], [(b, c), (a, Lit::TRUE)]];
            let both_ways = pairs.into_iter().flat_map(|[one, other]| [(one, other), (other, one)]);
            let related = both_ways.filter(|((p, q), _)| leader(p).var() == leader(q).var());
            let mut equal =
                related.map(|(known, (r, s))| (r, if is_news(&known) { !s } else { s }));
            equal.find(is_news).map(|(r, s)| Fact(r, s, vec![a.var(), b.var()]))
        }
    }
}

impl Saturation {
    /// Applies the simple rules and propagation to a fixpoint. New constants are decided.
    fn close(&mut self, solver: &mut Solver, facts: &mut Vec<Fact>) -> Option<()> {
        loop {
            if let Some(&lit) = solver.propagator.trail().get(self.merged) {
                self.merged += 1;
                self.merge(solver, lit, Lit::TRUE, facts)?;
                continue;
            }
            let Some(gate) = self.waiting.pop() else { return Some(()) };
            self.effort.charge(20);
            if let Some(Fact(a, b, splits)) = consequence(&self.gates[gate], &self.classes) {
                facts.push(Fact(a, b, splits));
                self.merge(solver, a, b, facts)?;
                self.waiting.push(gate);
            }
        }
    }

    /// `None` is a contradiction, which then is the last of the facts.
    fn merge(&mut self, solver: &mut Solver, a: Lit, b: Lit, facts: &mut Vec<Fact>) -> Option<()> {
        let mut contradiction = || {
            facts.push(Fact(Lit::TRUE, Lit::FALSE, vec![a.var()]));
            None
        };
        if self.classes.leader(a).var() == self.classes.leader(b).var() {
            let agree = self.classes.leader(a) == self.classes.leader(b);
            return if agree { Some(()) } else { contradiction() };
        }
        for var in self.classes.merge(a, b).to_vec() {
            self.waiting.extend(&self.uses[var.index()]);
            let lit = match self.classes.leader(var.positive()) {
                Lit::TRUE => var.positive(),
                Lit::FALSE => !var.positive(),
                _ => continue,
            };
            if solver.propagator.is_false(lit)
                || (solver.propagator.is_open(lit) && solver.decide(lit).is_some())
            {
                return contradiction();
            }
        }
        Some(())
    }

    /// Logs what follows at the root, once `equal` is logged there.
    fn settle(&mut self, solver: &mut Solver, equal: Vec<(Lit, Lit)>) {
        let mut facts = Vec::new();
        let merged = equal.into_iter().try_for_each(|(a, b)| self.merge(solver, a, b, &mut facts));
        let _contradiction = merged.and_then(|()| self.close(solver, &mut facts));
        solver.backtrack(0);
        // The root's trail gets the same literals in another order.
        self.merged = self.merged.min(solver.propagator.trail().len());
        facts.iter().for_each(|fact| solver.log_fact(fact, None));
    }

    fn branch(&mut self, solver: &mut Solver, lit: Lit) -> Branch {
        let (merges, merged, mut facts) = (self.classes.merges(), self.merged, Vec::new());
        let closed = self.merge(solver, lit, Lit::TRUE, &mut facts);
        let closed = closed.and_then(|()| self.close(solver, &mut facts));
        solver.backtrack(0);
        self.waiting.clear();
        self.merged = merged;
        let joined = self.classes.undo(merges);
        Branch(facts, closed.map(|()| joined))
    }

    fn dilemma(&mut self, solver: &mut Solver, var: Var) {
        let cases = [var.positive(), !var.positive()];
        let branches = cases.map(|lit| self.branch(solver, lit));
        let equal = match (&branches[0].1, &branches[1].1) {
            (Some(one), Some(other)) => common(one, other),
            (Some(_), None) => vec![(cases[0], Lit::TRUE)],
            (None, _) => vec![(cases[1], Lit::TRUE)],
        };
        if equal.is_empty() {
            return;
        }
        let start = solver.clauses.len();
        for (lit, Branch(facts, _)) in cases.into_iter().zip(&branches) {
            facts.iter().for_each(|fact| solver.log_fact(fact, Some(lit)));
        }
        let end = solver.clauses.len();
        equal.iter().for_each(|(a, b)| solver.log_fact(&Fact(*a, *b, vec![var]), None));
        solver.delete_among(start..end);
        self.settle(solver, equal);
    }
}

/// The pairs of literals that have one leader in both branches.
fn common(one: &[(Lit, Lit)], other: &[(Lit, Lit)]) -> Vec<(Lit, Lit)> {
    let mut other: HashMap<Lit, Lit> = other.iter().copied().collect();
    let (mut firsts, mut equal) = (HashMap::default(), Vec::new());
    for &(lit, here) in one {
        if let Some(there) = other.remove(&lit) {
            let (lit, key) =
                if here.is_negative() { (!lit, (!here, !there)) } else { (lit, (here, there)) };
            let first = *firsts.entry(key).or_insert(lit);
            equal.extend((first != lit).then_some((first, lit)));
        }
    }
    equal
}

impl Solver<'_> {
    pub(super) fn saturate(&mut self, effort: Effort) {
        self.collect(|_, _, info| info);
        let active =
            self.clauses.iter().filter(|clause| self.info(**clause).kind != Kind::Inactive);
        let gates = find_gates(active.map(|clause| self.literals(*clause)));
        let mut uses = vec![Vec::new(); self.levels.len()];
        for (index, gate) in gates.iter().enumerate() {
            gate.literals().iter().for_each(|lit| uses[lit.var().index()].push(index));
        }
        let (classes, waiting) = (Classes::new(uses.len()), (0..gates.len()).collect());
        let mut state = Saturation { gates, uses, classes, waiting, merged: 0, effort };
        state.settle(self, Vec::new());
        for var in self.busiest_variables() {
            let leads = state.classes.leader(var.positive()).var() == var;
            if leads && !state.uses[var.index()].is_empty() && state.effort.is_left(self) {
                state.dilemma(self, var);
            }
        }
    }

    /// Derives the two clauses of a fact, which holds where `branch` does.
    fn log_fact(&mut self, Fact(a, b, splits): &Fact, branch: Option<Lit>) {
        for pair in [[*a, !*b], [!*a, *b]] {
            let mut clause: Vec<Lit> = pair.into_iter().chain(branch.map(|lit| !lit)).collect();
            clause.retain(|lit| *lit != Lit::FALSE);
            clause.sort_unstable();
            clause.dedup();
            if !self.propagates(&clause) {
                self.derive_by_cases(&clause, splits, ClauseInfo::learned(clause.len()));
            }
        }
    }

    /// Whether a binary clause would add nothing: each literal follows from the other's negation.
    fn propagates(&mut self, clause: &[Lit]) -> bool {
        let &[a, b] = clause else { return false };
        [(a, b), (b, a)].into_iter().all(|(assumed, implied)| {
            let follows =
                self.assume_false(&[assumed]).is_none() && self.propagator.is_true(implied);
            self.backtrack(0);
            follows
        })
    }
}
