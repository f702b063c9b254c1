//! Splits a formula into cubes by lookahead.
//!
//! A cube lists decisions only. A branch that lookahead refutes ends there but is still a cube, so
//! the cubes are the leaves of one decision tree, and cover every assignment.

use super::solver::Solver;
use crate::base::cancel::Cancel;
use crate::base::types::{Lit, Var};
use crate::proof::Proof;
use crate::propagate::refuse_overflow;
use crate::read::steps::Counter;
use std::io;

/// How many variables are looked ahead on at each node.
const CANDIDATES: usize = 128;
/// A node costs time linear in the formula: it looks ahead at most this often, and each time spends
/// at most the free ticks plus those for each clause. Long chains of implications reach both limits.
const MOST_ROUNDS: usize = 32;
const FREE_TICKS: u64 = 20_000_000;
const TICKS_PER_CLAUSE: u64 = 500;

#[derive(Clone, Copy, Default)]
pub struct Leaves {
    pub cubes: u64,
    pub refuted: u64,
}

enum Node {
    Split(Lit),
    Refuted,
    /// It is deep enough, or no clause is left.
    Leaf,
}

/// Hands over each leaf of a lookahead tree of at most `depth` decisions.
pub fn each_cube(
    formula: &Proof,
    depth: usize,
    leaves: &mut Leaves,
    cancel: &Cancel,
    take: &mut dyn FnMut(&[Lit]) -> io::Result<()>,
) -> io::Result<()> {
    let mut no_log = Counter::default();
    let mut solver = Solver::new(formula, &mut no_log, cancel);
    let mut take_external = |cube: &[Lit]| {
        take(&Vec::from_iter(cube.iter().map(|lit| formula.variables.external(*lit))))
    };
    let split = refuse_overflow(|| {
        solver.store_inputs();
        Ok(solver.split(&mut Vec::new(), depth, leaves, &mut take_external))
    });
    split.map_err(io::Error::other)?
}

impl Solver<'_> {
    /// Calls `emit` on each cube of at most `depth` literals that extends `cube`.
    fn split(
        &mut self,
        cube: &mut Vec<Lit>,
        depth: usize,
        leaves: &mut Leaves,
        emit: &mut dyn FnMut(&[Lit]) -> io::Result<()>,
    ) -> io::Result<()> {
        let node = match cube.last() {
            _ if self.refuted => Node::Refuted,
            Some(lit) if self.decide(*lit).is_some() => Node::Refuted,
            _ if cube.len() == depth => Node::Leaf,
            _ => self.look_ahead(),
        };
        self.cancel.check_io()?;
        let (Node::Split(lit), level) = (&node, self.level()) else {
            leaves.cubes += 1;
            leaves.refuted += u64::from(matches!(node, Node::Refuted));
            return emit(cube);
        };
        for branch in [*lit, !*lit] {
            cube.push(branch);
            self.split(cube, depth, leaves, emit)?;
            cube.pop();
            self.backtrack(level);
        }
        Ok(())
    }

    /// Assigns the negations of failed literals until there are none, and picks the variable whose
    /// two values shorten the most clauses.
    fn look_ahead(&mut self) -> Node {
        let allowance = FREE_TICKS + TICKS_PER_CLAUSE * self.clauses.len() as u64;
        for _ in 0..MOST_ROUNDS {
            let limit = self.propagator.work.watch_ticks() + allowance;
            let (weights, assigned) = (self.weights(), self.propagator.trail().len());
            let mut best: Option<(f64, Lit)> = None;
            for lit in self.candidates(&weights).into_iter().map(Var::positive) {
                if self.propagator.work.watch_ticks() > limit || self.is_stopped() {
                    break;
                } else if !self.propagator.is_open(lit) {
                    continue;
                }
                let forced = match [lit, !lit].map(|lit| self.probe(lit, &weights)) {
                    [Some(yes), Some(no)] => {
                        let score = 1024.0 * yes * no + yes + no;
                        best = best.filter(|(best, _)| *best >= score).or(Some((score, lit)));
                        continue;
                    }
                    [Some(_), None] => lit,
                    [None, _] => !lit,
                };
                if self.decide(forced).is_some() {
                    return Node::Refuted;
                }
            }
            if self.propagator.trail().len() == assigned {
                return best.map_or(Node::Leaf, |(_, lit)| Node::Split(lit));
            }
        }
        let busiest = self.candidates(&self.weights()).first().copied();
        busiest.map_or(Node::Leaf, |var| Node::Split(var.positive()))
    }

    /// By literal: what making it false does to the open clauses. A short one counts for more.
    fn weights(&self) -> Vec<f64> {
        let mut weights = vec![0.0; 2 * self.levels.len()];
        for clause in self.unsatisfied() {
            let open = self.literals(clause).iter().filter(|lit| self.propagator.is_open(**lit));
            let weight = 0.25_f64.powi(open.clone().count().clamp(3, 20) as i32 - 3);
            open.for_each(|lit| weights[lit.index()] += weight);
        }
        weights
    }

    fn candidates(&self, weights: &[f64]) -> Vec<Var> {
        let rank = |var: &Var| {
            let [yes, no] = [var.positive(), !var.positive()].map(|lit| weights[lit.index()]);
            yes * no + yes + no
        };
        let mut candidates: Vec<Var> = self.variables().filter(|var| rank(var) > 0.0).collect();
        let best_first = |a: &Var, b: &Var| rank(b).total_cmp(&rank(a)).then(a.cmp(b));
        if candidates.len() > CANDIDATES {
            candidates.select_nth_unstable_by(CANDIDATES, best_first);
            candidates.truncate(CANDIDATES);
        }
        candidates.sort_unstable_by(best_first);
        candidates
    }

    /// The weight of all that `lit` makes false; `None` if it fails.
    fn probe(&mut self, lit: Lit, weights: &[f64]) -> Option<f64> {
        let (level, start) = (self.level(), self.propagator.trail().len());
        let conflict = self.decide(lit);
        let weight =
            self.propagator.trail()[start..].iter().map(|lit| weights[(!*lit).index()]).sum();
        self.backtrack(level);
        conflict.is_none().then_some(weight)
    }
}
