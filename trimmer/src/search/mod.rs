//! A search of our own: for side conditions, for gaps in proofs, and for splitting into cubes.
//!
//! It is as untrusted as the rest. What it derives is a proof like any other, which is trimmed.

mod cdcl;
mod cube;
mod info;
mod learn;
mod log;
mod order;
mod repair;
mod rules;
mod solver;

pub use cube::Leaves;
pub use repair::{Repairs, repair};
pub use rules::{Strategy, Technique};

use crate::base::cancel::Cancel;
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::proof::witness::Rule;
use crate::proof::{self, Proof, Reading};
use crate::read::Inputs;
use crate::read::source::Source;
use crate::read::step_list::StepList;
use crate::read::steps::{Counter, StepSink};
use crate::trim::{self, Plan, Tally, Trimmed};
use rules::Status;
use solver::Solver;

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
    let mut strategy = strategy.clone();
    if plan.settings.rules == Rule::Rup {
        strategy.techniques.retain(|technique| *technique != Technique::Pure);
    }
    let searched = logged(cancel, |out| {
        let mut solver = Solver::of_formula(&proof, out, cancel);
        let status = solver.solve(&strategy);
        solver.finish(status)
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

/// Hands over each leaf of a lookahead tree of at most `depth` decisions.
pub fn each_cube(
    formula: &Proof,
    depth: usize,
    leaves: &mut Leaves,
    cancel: &Cancel,
    take: &mut dyn FnMut(&[Lit]) -> std::io::Result<()>,
) -> std::io::Result<()> {
    let mut no_log = Counter::default();
    let mut external = |cube: &[Lit]| {
        take(&Vec::from_iter(cube.iter().map(|lit| formula.variables.external(*lit))))
    };
    Solver::of_formula(formula, &mut no_log, cancel).split(
        &mut Vec::new(),
        depth,
        leaves,
        &mut external,
    )
}

/// How a search ended.
struct Ended {
    status: Status,
    model: Vec<Lit>,
    conflicts: u64,
}

struct Searched(Ended, StepList);

fn logged(
    cancel: &Cancel,
    search: impl FnOnce(&mut dyn StepSink) -> Ended,
) -> Result<Searched, Error> {
    let mut log = StepList::spilling();
    let ended = search(&mut log);
    cancel.check()?;
    log.check_whole()?;
    Ok(Searched(ended, log))
}

impl Solver<'_> {
    fn finish(self, status: Status) -> Ended {
        let model = if status == Status::Satisfied { self.model() } else { Vec::new() };
        Ended { status, model, conflicts: self.schedule.conflicts }
    }
}

impl Searched {
    fn answer(self, inputs: &Inputs, plan: &Plan, tally: &mut Tally) -> Result<Answer, Error> {
        let Searched(Ended { status, model, conflicts }, log) = self;
        tally.conflicts += conflicts;
        match status {
            Status::Refuted => {
                let trimmed = trim::trim_again(
                    &inputs.with_hinted_steps("the search's proof", &log),
                    plan,
                    tally,
                )?;
                Ok(Answer::Refuted(Box::new(trimmed)))
            }
            Status::Satisfied => Ok(Answer::Model(model)),
            Status::Open => {
                let cause = format!("the search gave up after {conflicts} conflicts");
                Err(Error::new(ErrorKind::Exhausted, cause).in_file(&inputs.formula.name))
            }
        }
    }
}
