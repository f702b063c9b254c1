//! Runs a search, and turns what it logged into an answer.

use super::rules::{Status, Strategy};
use super::solver::Solver;
use crate::base::cancel::Cancel;
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::proof::{self, Proof, Reading};
use crate::propagate::refuse_overflow;
use crate::read::Inputs;
use crate::read::step_list::StepList;
use crate::trim::{self, Statistics, TrimOptions};
use crate::write::hinted::Hinted;

pub enum Answer {
    Refuted(Box<dyn Hinted>),
    /// A value for every variable up to the largest in the clauses. Only the verifier vouches for it.
    Model(Vec<Lit>),
}

/// Decides a DIMACS formula, and trims on the current thread pool. An error of the kind `Exhausted`
/// says that `strategy` was not enough.
pub fn solve(
    inputs: &Inputs,
    strategy: &Strategy,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Answer, Error> {
    let (cancel, proof) = (&options.settings.cancel, load_formula(inputs)?);
    statistics.note_formula(&proof);
    let strategy = strategy.clone().within(options.settings.rules);
    let searched = Searched::run(&proof, cancel, |solver| {
        solver.store_inputs();
        solver.solve(&strategy)
    })?;
    drop(proof);
    searched.answer(inputs, options, statistics)
}

/// The input clauses alone.
pub fn load_formula(inputs: &Inputs) -> Result<Proof, Error> {
    proof::load(&inputs.without_proof(), &Reading { derive_roots: false, ..Reading::USUAL })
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
    pub fn answer(
        self,
        inputs: &Inputs,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Result<Answer, Error> {
        statistics.conflicts += self.conflicts;
        match self.status {
            Status::Refuted => {
                let logged = inputs.with_hinted_steps("the search's proof", &self.log);
                Ok(Answer::Refuted(trim::trim_again(&logged, options, statistics)?))
            }
            Status::Satisfied => Ok(Answer::Model(self.model)),
            Status::Open => {
                let cause = format!("the search gave up after {} conflicts", self.conflicts);
                Err(Error::new(ErrorKind::Exhausted, cause).in_file(&inputs.formula.name))
            }
        }
    }
}
