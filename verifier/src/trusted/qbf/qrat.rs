//! The claims "true" and "false" of a quantified formula, by the rules of `format-spec/qrat.md`.
//!
//! Guarantee: if `check` succeeds, the formula has the claimed value, whatever steps the reader makes
//! of the certificate. F is the set of live clauses. Every rule keeps the value of F; a free addition
//! can only make it false, and a free deletion only true.

pub use super::matrix::Id;
use super::matrix::Matrix;
pub use super::qdimacs::Level;
use super::qdimacs::Qbf;
use crate::Refusal;
use crate::trusted::clauses::is_tautology;
use crate::untrusted::qrat_file::QratReader;
use ratchet_kernel::literal::{Lit, negate};
use std::collections::{BTreeMap, BTreeSet};

pub const MISFIT: &str = "the step does not fit its rule, the claim or the numbering";

/// The literals are numbered as in the files.
pub enum Step {
    Declare(Level),
    AddFreely(Vec<Lit>),
    DeleteFreely(Vec<Id>),
    /// N1, or with a pivot E1.
    Add {
        clause: Vec<Lit>,
        pivot: Option<Lit>,
        hints: Hints,
    },
    /// N2, or with a pivot E2.
    Delete {
        id: Id,
        pivot: Option<Lit>,
        hints: Hints,
    },
    /// Takes a universal literal on which it is QRAT out of a clause.
    Reduce {
        id: Id,
        pivot: Lit,
        hints: Hints,
    },
    /// EUR: extended universal reduction.
    ReduceByPaths {
        ids: Vec<Id>,
        pivot: Lit,
        reached: Vec<Lit>,
    },
}

#[derive(Default)]
pub struct Hints {
    pub first: Vec<Id>,
    /// By candidate.
    pub groups: BTreeMap<Id, Vec<Id>>,
}

/// α, as the literals that are false. It is empty between steps.
#[derive(Default)]
struct Assignment {
    is_false: Vec<bool>,
    trail: Vec<Lit>,
}

struct State {
    matrix: Matrix,
    alpha: Assignment,
}

pub fn check(formula: Qbf, claim: bool, reader: &mut QratReader) -> Result<(), Refusal> {
    let mut state = State { matrix: Matrix::new(formula), alpha: Assignment::default() };
    while let Some(step) = reader.next_step()? {
        state.apply(step, claim).map_err(|cause| reader.refusal(cause))?;
        state.alpha.backtrack(0);
    }
    let ending = if claim { state.check_true() } else { state.check_false() };
    ending.map_err(|cause| reader.refusal(cause))
}

impl State {
    fn check_true(&self) -> Result<(), String> {
        match self.matrix.live_clauses().next() {
            Some((id, _)) => Err(format!("clause {} is left at the end", id.0)),
            None => Ok(()),
        }
    }

    fn check_false(&self) -> Result<(), String> {
        for (_, clause) in self.matrix.live_clauses() {
            if clause.iter().all(|lit| self.matrix.is_universal(*lit)) && !is_tautology(clause) {
                return Ok(());
            }
        }
        Err("at the end, universal reduction empties no clause".into())
    }

    fn apply(&mut self, step: Step, claim: bool) -> Result<(), String> {
        match step {
            Step::Declare(level) if !level.is_universal() => self.matrix.prefix.declare(level),
            Step::AddFreely(clause) if claim => {
                let clause = self.matrix.import_all(&clause);
                self.matrix.insert(clause);
            }
            Step::DeleteFreely(ids) if !claim => {
                for id in ids {
                    self.matrix.remove(id)?;
                }
            }
            Step::Add { clause, pivot, hints } => {
                let clause = self.matrix.import_all(&clause);
                let pivot = pivot.map(|lit| self.matrix.import(lit));
                self.check_existential(&clause, pivot, &hints)?;
                self.matrix.insert(clause);
            }
            Step::Delete { id, pivot, hints } => {
                let clause = self.matrix.remove(id)?;
                let pivot = pivot.map(|lit| self.matrix.import(lit));
                self.check_existential(&clause, pivot, &hints)?;
            }
            Step::Reduce { id, pivot, hints } => {
                let pivot = self.matrix.import(pivot);
                let rest = self.without_universal(id, pivot)?;
                self.check_redundant(&rest, Some(pivot), &hints)?;
                self.matrix.shorten(id, rest)?;
            }
            Step::ReduceByPaths { ids, pivot, reached } => {
                let pivot = self.matrix.import(pivot);
                let reached = BTreeSet::from_iter(self.matrix.import_all(&reached));
                self.check_paths(&ids, pivot, &reached)?;
                for id in ids {
                    let rest = self.without_universal(id, pivot)?;
                    self.matrix.shorten(id, rest)?;
                }
            }
            _ => return Err(MISFIT.into()),
        }
        Ok(())
    }

    /// A live clause without any copy of a universal literal.
    fn without_universal(&self, id: Id, pivot: Lit) -> Result<Vec<Lit>, String> {
        if !self.matrix.is_universal(pivot) || self.matrix.clause(id)?.contains(&negate(pivot)) {
            return Err("the pivot is not universal, or the clause has its negation".into());
        }
        Ok(self.matrix.clause(id)?.iter().copied().filter(|lit| *lit != pivot).collect())
    }

    /// N1 and N2 without a pivot, E1 and E2 with one. The clause is not in F.
    fn check_existential(
        &mut self,
        clause: &[Lit],
        pivot: Option<Lit>,
        hints: &Hints,
    ) -> Result<(), String> {
        if pivot.is_some_and(|lit| self.matrix.is_universal(lit) || !clause.contains(&lit)) {
            return Err("the pivot is not an existential literal of the clause".into());
        }
        self.check_redundant(clause, pivot, hints)
    }

    /// AT: α := ¬C, and the first hints conflict. Or QRAT: for each D in F with ¬pivot, its group
    /// conflicts once the other literals of D that are outer to the pivot are false too.
    fn check_redundant(
        &mut self,
        clause: &[Lit],
        pivot: Option<Lit>,
        hints: &Hints,
    ) -> Result<(), String> {
        if self.conflicts(clause, &hints.first)? {
            return Ok(());
        }
        let pivot = pivot.ok_or("the hints end without a conflict")?;
        let barrier = self.matrix.barrier(pivot);
        let height = self.alpha.trail.len();
        for id in self.matrix.clauses_with(negate(pivot)) {
            let mut outer = self.matrix.clause(id)?.to_vec();
            outer.retain(|lit| *lit != negate(pivot) && self.matrix.level(*lit) < barrier);
            let group = hints.groups.get(&id).map(Vec::as_slice).unwrap_or_default();
            if !self.conflicts(&outer, group)? {
                return Err(format!("the outer resolvent with clause {} has no conflict", id.0));
            }
            self.alpha.backtrack(height);
        }
        Ok(())
    }

    /// EUR: every resolution path from these clauses stays in `reached`, and none meets ¬pivot.
    fn check_paths(
        &mut self,
        ids: &[Id],
        pivot: Lit,
        reached: &BTreeSet<Lit>,
    ) -> Result<(), String> {
        for id in ids {
            self.check_exits(*id, pivot, pivot, reached)?;
        }
        for entry in reached.iter().copied().map(negate) {
            for id in self.matrix.clauses_with(entry) {
                self.check_exits(id, entry, pivot, reached)?;
            }
        }
        Ok(())
    }

    /// A path that enters a clause by `entry` leads on through each other inner existential.
    fn check_exits(
        &self,
        id: Id,
        entry: Lit,
        pivot: Lit,
        reached: &BTreeSet<Lit>,
    ) -> Result<(), String> {
        for lit in self.matrix.clause(id)?.iter().copied() {
            let is_inner = self.matrix.level(lit) > self.matrix.level(pivot);
            let leads_on = lit != entry && is_inner && !self.matrix.is_universal(lit);
            if lit == negate(pivot) || (leads_on && !reached.contains(&lit)) {
                return Err(format!("a path reaches {} in clause {}", self.matrix.name(lit), id.0));
            }
        }
        Ok(())
    }

    /// ASSUME each literal, then HINT each hint. Returns true at the first conflict.
    fn conflicts(&mut self, literals: &[Lit], hints: &[Id]) -> Result<bool, String> {
        for lit in literals {
            if self.alpha.is_false(negate(*lit)) {
                return Ok(true);
            }
            self.alpha.make_false(*lit);
        }
        for id in hints {
            let clause = self.matrix.clause(*id)?;
            let mut open = clause.iter().copied().filter(|lit| !self.alpha.is_false(*lit));
            let Some(unit) = open.next() else { return Ok(true) };
            if open.all(|lit| lit == unit) {
                self.alpha.make_false(negate(unit));
            } else if !clause.iter().any(|lit| self.alpha.is_false(negate(*lit))) {
                return Err(format!("hint {} is not unit: it has two open literals", id.0));
            }
        }
        Ok(false)
    }
}

impl Assignment {
    fn is_false(&self, lit: Lit) -> bool {
        self.is_false.get(lit.0 as usize) == Some(&true)
    }

    fn make_false(&mut self, lit: Lit) {
        if !self.is_false(lit) {
            self.is_false.resize(self.is_false.len().max(lit.0 as usize + 1), false);
            self.is_false[lit.0 as usize] = true;
            self.trail.push(lit);
        }
    }

    fn backtrack(&mut self, height: usize) {
        for lit in self.trail.drain(height..) {
            self.is_false[lit.0 as usize] = false;
        }
    }
}
