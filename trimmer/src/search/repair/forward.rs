//! Goes through a proof's lemmas in order. It copies each one that has hints, and derives the
//! others by bounded search.
//!
//! A lemma that was lost has often outlived the clauses that it came from. So a clause that the
//! proof deletes is only made inactive: input clauses for good, and lemmas for a while.

use crate::base::types::{ClauseId, Var};
use crate::engine::{Core, Substitution};
use crate::proof::Origin;
use crate::proof::hints::Hint;
use crate::proof::witness::Rule;
use crate::search::cdcl::SearchOutcome;
use crate::search::info::{ClauseInfo, Kind};
use crate::search::rules::{Status, Strategy};
use crate::search::solver::Solver;

/// The conflicts that one lemma may cost. The budget halves with each lemma that is dropped, so
/// that a worthless proof costs little, and doubles with each that is repaired.
const BUDGETS: std::ops::RangeInclusive<u64> = 4..=10_000;
/// A deleted lemma stays inactive for this many steps.
const INACTIVE_STEPS: u64 = 20_000;
/// The search for a lemma starts with the variables of this many before it.
const NEIGHBOURS: u64 = 64;
/// A witness is tried before the search if its variable came in within this many clauses.
const NEW_VARIABLE_CLAUSES: usize = 256;

#[derive(Default)]
pub struct Gaps {
    pub repaired: Vec<ClauseId>,
    pub dropped: Vec<ClauseId>,
    pub restored: u64,
    pub finished: bool,
}

struct Pass<'s, 'a> {
    solver: &'s mut Solver<'a>,
    gaps: &'s mut Gaps,
    rules: Rule,
    budget: u64,
    substitution: Substitution,
    /// The variable that the last lemma defined, if it did.
    defined: Option<Var>,
    /// Whether the last lemma that was not RUP had a witness on a variable that was not new.
    expects_witness: bool,
}

pub fn repair_lemmas(
    solver: &mut Solver,
    hinted: &Core,
    rules: Rule,
    strategy: &Strategy,
    gaps: &mut Gaps,
) -> Status {
    let (proof, budget) = (solver.proof, *BUDGETS.end());
    let mut pass = Pass {
        solver,
        gaps,
        rules,
        budget,
        substitution: Substitution::default(),
        defined: None,
        expects_witness: false,
    };
    let (mut dying, mut dead) = (proof.by_death.iter().rev().peekable(), 0);
    let is_step = |id: &ClauseId| proof.origin(*id) == Origin::Lemma && !proof.is_tautology(*id);
    for lemma in (proof.inputs as u64..proof.goal().0).map(ClauseId).filter(is_step) {
        pass.solver.now = lemma;
        while let Some(&id) = dying.next_if(|id| proof.death(**id) <= lemma) {
            dead += 1;
            if let Some(var) = pass.defined {
                pass.gaps.restored +=
                    pass.solver.restore_definition(var, proof.clause(id), &mut pass.substitution);
            }
        }
        if dead > 500 + pass.solver.clauses.len() / 10 {
            dead = 0;
            deactivate(pass.solver, lemma);
        }
        if pass.solver.refuted || pass.solver.is_stopped() {
            break;
        } else if let Some(status) = pass.lemma(lemma, hinted) {
            return status;
        }
    }
    gaps.finished = !solver.refuted;
    match solver.solve(strategy) {
        Status::Satisfied => {
            solver.uses_inactive = true;
            solver.solve(strategy)
        }
        status => status,
    }
}

/// Deactivates the clauses that are deleted by `now`, but for those that have been of use since the last time.
fn deactivate(solver: &mut Solver, now: ClauseId) {
    let proof = solver.proof;
    solver.collect(|_, id, info| {
        let death = if id.index() < proof.len() { proof.death(id) } else { ClauseId::NEVER };
        let kind = match info.kind {
            Kind::Learned => return info,
            Kind::Irredundant if death <= now && !info.used => Kind::Inactive,
            Kind::Inactive if id.index() >= proof.inputs && death.0 + INACTIVE_STEPS < now.0 => {
                Kind::Deleted
            }
            kind => kind,
        };
        ClauseInfo { kind, used: false, ..info }
    });
}

impl Pass<'_, '_> {
    /// Returns a status if that is the end: the formula has a model.
    fn lemma(&mut self, lemma: ClauseId, hinted: &Core) -> Option<Status> {
        let clause = self.solver.proof.clause(lemma);
        self.defined = self.defined.filter(|var| clause.iter().any(|lit| lit.var() == *var));
        let hints: Vec<ClauseId> = hinted.hints(lemma).iter().map(Hint::id).collect();
        let dropped = &self.gaps.dropped;
        if !hints.is_empty() && hints.iter().all(|id| dropped.binary_search(id).is_err()) {
            self.solver.log.add(lemma, clause, &hints);
            self.solver.store(lemma, clause, ClauseInfo::IRREDUNDANT);
            return None;
        }
        if let Some(justification) = self.solver.assume_false(clause) {
            self.solver.conclude(lemma, clause, justification, ClauseInfo::IRREDUNDANT);
            return None;
        }
        self.solver.backtrack(0);
        let since = self.solver.first_occurrence[clause[0].var().index()];
        let is_new = since.saturating_add(NEW_VARIABLE_CLAUSES) > self.solver.clauses.len();
        let early = is_new || self.expects_witness || self.solver.proof.witness(lemma).is_some();
        if early && self.solver.add_by_witness(lemma, self.rules, &mut self.substitution) {
            self.defined = Some(clause[0].var()).filter(|_| is_new);
            return None;
        }
        self.solver.focus_before(lemma, NEIGHBOURS);
        self.solver.uses_inactive = true;
        let found = self.solver.search(clause, self.budget);
        self.solver.uses_inactive = false;
        if let SearchOutcome::Holds(justification) = found {
            self.solver.conclude(lemma, clause, justification, ClauseInfo::IRREDUNDANT);
            self.gaps.repaired.push(lemma);
            (self.budget, self.expects_witness) = ((2 * self.budget).min(*BUDGETS.end()), false);
            return None;
        }
        self.solver.backtrack(0);
        if let SearchOutcome::Model = found {
            self.gaps.dropped.push(lemma);
            return Some(Status::Satisfied);
        }
        self.expects_witness =
            !early && self.solver.add_by_witness(lemma, self.rules, &mut self.substitution);
        if !self.expects_witness {
            self.gaps.dropped.push(lemma);
            self.budget = (self.budget / 2).max(*BUDGETS.start());
        }
        None
    }
}
