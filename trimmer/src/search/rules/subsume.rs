//! Forward subsumption, and self-subsuming resolution.
//!
//! Clauses are taken shortest first, each is tested against those before it, and is then listed
//! under its rarest variable.

use super::Effort;
use crate::base::types::Lit;
use crate::propagate::ClauseRef;
use crate::search::info::{ClauseInfo, Kind};
use crate::search::solver::Solver;

enum Relation {
    Subsumes,
    /// Resolving the two takes this literal out of the longer one.
    Removes(Lit),
}

/// How `short` bears on the clause whose literals are marked.
fn relate(short: &[Lit], marked: &[bool]) -> Option<Relation> {
    let mut others = short.iter().filter(|lit| !marked[lit.index()]);
    match others.next() {
        None => Some(Relation::Subsumes),
        Some(lit) if marked[(!*lit).index()] && others.next().is_none() => {
            Some(Relation::Removes(!*lit))
        }
        Some(_) => None,
    }
}

impl Solver<'_> {
    pub(super) fn subsume(&mut self, mut effort: Effort) {
        self.collect(|_, _, info| info);
        let mut clauses = self.clauses.clone();
        clauses.retain(|clause| self.info(*clause).kind != Kind::Inactive);
        clauses.sort_by_key(|clause| self.literals(*clause).len());
        let mut counts = vec![0_usize; self.levels.len()];
        let literals = clauses.iter().flat_map(|clause| self.literals(*clause));
        literals.for_each(|lit| counts[lit.var().index()] += 1);
        let mut lists: Vec<Vec<ClauseRef>> = vec![Vec::new(); counts.len()];
        let mut marked = vec![false; 2 * counts.len()];
        for clause in clauses {
            if !effort.is_left(self) {
                return;
            }
            let literals = self.literals(clause).to_vec();
            literals.iter().for_each(|lit| marked[lit.index()] = true);
            let shorter = literals.iter().flat_map(|lit| &lists[lit.var().index()]);
            let found = shorter
                .inspect(|_| effort.charge(2))
                .find_map(|short| Some((*short, relate(self.literals(*short), &marked)?)));
            literals.iter().for_each(|lit| marked[lit.index()] = false);
            match found {
                Some((short, relation)) => self.replace(clause, short, relation),
                None => {
                    let rarest = literals.iter().min_by_key(|lit| counts[lit.var().index()]);
                    rarest.into_iter().for_each(|lit| lists[lit.var().index()].push(clause));
                }
            }
        }
    }

    fn replace(&mut self, clause: ClauseRef, short: ClauseRef, relation: Relation) {
        let info = self.info(clause);
        match relation {
            Relation::Subsumes if info.kind == Kind::Irredundant => {
                self.propagator.set_stamp(short, ClauseInfo::IRREDUNDANT.pack());
            }
            Relation::Subsumes => {
                let glue = info.glue.min(self.info(short).glue);
                self.propagator.set_stamp(short, ClauseInfo { glue, ..self.info(short) }.pack());
            }
            Relation::Removes(removed) => {
                let mut rest = self.literals(clause).to_vec();
                rest.retain(|lit| *lit != removed);
                if !self.derive(&rest, info) {
                    return;
                }
            }
        }
        self.delete(clause);
    }
}
