//! LA(1), LA(2) and recursive learning. All three take cases that together cover every model,
//! and keep the literals that each case implies.

use super::Effort;
use crate::base::types::{Lit, Var};
use crate::search::info::ClauseInfo;
use crate::search::solver::Solver;
use foldhash::HashSet;

/// LA(2) pairs up this many variables, those in most clauses.
const PAIRED: usize = 200;

impl Solver<'_> {
    /// The open variables, those in most short clauses first.
    pub(super) fn busiest_variables(&self) -> Vec<Var> {
        let mut weights = vec![0_u64; self.levels.len()];
        for literals in self.unsatisfied().map(|clause| self.literals(clause)) {
            let weight = 1 << 16_usize.saturating_sub(2 * literals.len());
            literals.iter().for_each(|lit| weights[lit.var().index()] += weight);
        }
        let is_busy =
            |var: &Var| weights[var.index()] > 0 && self.propagator.is_open(var.positive());
        let mut variables: Vec<Var> = self.variables().filter(is_busy).collect();
        variables.sort_by_key(|var| std::cmp::Reverse(weights[var.index()]));
        variables
    }

    pub(super) fn look_ahead_on_one(&mut self, effort: Effort) {
        for lit in self.busiest_variables().into_iter().map(Var::positive) {
            if effort.is_left(self) && self.propagator.is_open(lit) {
                self.intersect(&[vec![lit], vec![!lit]], &[]);
            }
        }
    }

    pub(super) fn look_ahead_on_two(&mut self, effort: Effort) {
        let busiest: Vec<Lit> =
            self.busiest_variables().into_iter().take(PAIRED).map(Var::positive).collect();
        for (count, &p) in busiest.iter().enumerate() {
            for &q in &busiest[..count] {
                if effort.is_left(self) && self.propagator.is_open(p) && self.propagator.is_open(q)
                {
                    let cases = [[p, q], [p, !q], [!p, q], [!p, !q]].map(Vec::from);
                    self.intersect(&cases, &[p.var()]);
                }
            }
        }
    }

    pub(super) fn learn_recursively(&mut self, effort: Effort) {
        let mut clauses: Vec<_> = self.unsatisfied().collect();
        clauses.sort_by_key(|clause| self.literals(*clause).len());
        for clause in clauses {
            if effort.is_left(self) {
                let cases: Vec<Vec<Lit>> =
                    self.literals(clause).iter().map(|lit| vec![!*lit]).collect();
                self.intersect(&cases, &[]);
            }
        }
    }

    /// A case is that its clause is false. The cases must be exhaustive by propagation, once the
    /// variables in `splits` are assigned.
    fn intersect(&mut self, cases: &[Vec<Lit>], splits: &[Var]) {
        let mut common: Option<Vec<Lit>> = None;
        let root = self.propagator.trail().len();
        for case in cases {
            if self.assume_false(case).is_none() {
                let implied =
                    common.get_or_insert_with(|| self.propagator.trail()[root..].to_vec());
                implied.retain(|lit| self.propagator.is_true(*lit));
            }
            self.backtrack(0);
            if common.as_ref().is_some_and(Vec::is_empty) {
                return;
            }
        }
        // If every case fails, the empty clause follows.
        for implied in common.map_or(vec![None], |common| common.into_iter().map(Some).collect()) {
            if implied.is_some_and(|lit| self.propagator.is_true(lit)) {
                continue;
            }
            let start = self.clauses.len();
            for case in cases {
                let mut seen = HashSet::default();
                let literals = case.iter().copied().chain(implied).filter(|lit| seen.insert(*lit));
                self.derive(&literals.collect::<Vec<Lit>>(), ClauseInfo::IRREDUNDANT);
            }
            self.derive_by_cases(implied.as_slice(), splits, ClauseInfo::IRREDUNDANT);
            self.delete_among(start..self.clauses.len());
        }
    }
}
