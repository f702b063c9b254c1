//! Runs a search, and turns what it logged into an answer.

use super::rules::{Status, Strategy};
use super::solver::Solver;
use crate::base::cancel::Cancel;
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::proof::{self, Proof, Reading};
use crate::propagate::refuse_overflow;
use crate::read::Inputs;
use crate::read::source::Source;
use crate::read::step_list::StepList;
use crate::trim::{self, Plan, Tally, Trimmed};

pub enum Answer {
    Refuted(Box<Trimmed>),
    /// A value for every variable up to the largest in the clauses. Only the verifier vouches for it.
    Model(Vec<Lit>),
}

/// Decides a DIMACS formula, and trims on the current thread pool. An error of the kind `Exhausted`
/// says that `strategy` was not enough.
pub fn solve(
    formula: &Source,
    ignore_header: bool,
    strategy: &Strategy,
    plan: &Plan,
    tally: &mut Tally,
) -> Result<Answer, Error> {
    let cancel = &plan.settings.cancel;
    let proof = load_formula(formula, ignore_header, cancel)?;
    tally.input_clauses = proof.inputs as u64;
    let strategy = strategy.clone().within(plan.settings.rules);
    let searched = Searched::run(&proof, cancel, |solver| {
        solver.store_inputs();
        solver.solve(&strategy)
    })?;
    drop(proof);
    searched.answer(
        &Inputs { cancel: cancel.clone(), ..Inputs::of_formula(formula, ignore_header) },
        plan,
        tally,
    )
}

pub fn load_formula(
    formula: &Source,
    ignore_header: bool,
    cancel: &Cancel,
) -> Result<Proof, Error> {
    let reading = Reading { derive_roots: false, ..Reading::USUAL };
    proof::load(
        &Inputs { cancel: cancel.clone(), ..Inputs::of_formula(formula, ignore_header) },
        &reading,
    )
}

/// How a search ended, and what it derived.
pub struct Searched {
    pub status: Status,
    /// Empty unless the status is `Satisfied`.
    pub model: Vec<Lit>,
    conflicts: u64,
    log: StepList,
}

impl Searched {
    /// `search` gets a solver with no clauses, and with room for the variables of `proof`.
    pub fn run(
        proof: &Proof,
        cancel: &Cancel,
        search: impl FnOnce(&mut Solver) -> Status,
    ) -> Result<Searched, Error> {
        let mut log = StepList::spilling();
        let mut solver = Solver::new(proof, &mut log, cancel);
        let status = refuse_overflow(|| Ok(search(&mut solver)))?;
        let model = if status == Status::Satisfied { solver.model() } else { Vec::new() };
        let conflicts = solver.schedule.conflicts;
        cancel.check()?;
        log.check_whole()?;
        Ok(Searched { status, model, conflicts, log })
    }

    /// Trims the log, if it is a refutation.
    pub fn answer(self, inputs: &Inputs, plan: &Plan, tally: &mut Tally) -> Result<Answer, Error> {
        tally.conflicts += self.conflicts;
        match self.status {
            Status::Refuted => {
                let logged = inputs.with_hinted_steps("the search's proof", &self.log);
                Ok(Answer::Refuted(Box::new(trim::trim_again(&logged, plan, tally)?)))
            }
            Status::Satisfied => Ok(Answer::Model(self.model)),
            Status::Open => {
                let cause = format!("the search gave up after {} conflicts", self.conflicts);
                Err(Error::new(ErrorKind::Exhausted, cause).in_file(&inputs.formula.name))
            }
        }
    }
}
