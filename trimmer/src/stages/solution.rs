//! Runs an outside solver or the embedded search, and hands on its proof or its model.

use super::proof::{self, Steps};
use super::trimming::Trimming;
use super::{arriving, summary};
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::plan::{Output, Plan};
use crate::process::failure_folder::KeptFile;
use crate::process::plain_dimacs;
use crate::process::proof_stream::Channel;
use crate::process::solver::{OutsideSolver, PROOF_NAME, SolverAnswer, SolverFiles};
use crate::read::incremental::{LastAnswer, is_run_proof, last_answer};
use crate::read::source::{Position, Source};
use crate::search::{self, Answer};
use crate::trim::Statistics;
use crate::write::dimacs::write_formula;
use std::time::{Duration, Instant};

/// Stage one alone, for a caller that has a verifier of its own.
pub fn solve_and_trim(plan: &Plan) -> Result<SolverAnswer<Trimming>, Error> {
    find_solution(plan, &|steps| proof::trim(plan, steps))
}

/// `conclude` gets the proof while the solver is still writing it.
pub(super) fn find_solution<T>(
    plan: &Plan,
    conclude: &dyn Fn(Steps) -> Result<T, Error>,
) -> Result<SolverAnswer<T>, Error> {
    let Some(solver) = &plan.solver else { return search(plan, conclude) };
    let context = plan.call.context;
    // A fault in the formula should not wait for the solver, or be put in its words.
    plan.inputs().read_clauses(|_| {})?;
    let scratch = context.scratch()?;
    let kept = plan.call.options.failure_folder.clone();
    let files = with_formula(plan, |formula| SolverFiles::new(formula, &scratch.path, kept))?;
    context.stage("solving");
    let mut took = Duration::ZERO;
    let decide = |steps: Steps| match model_in_proof(plan, &steps) {
        Some(model) if !plan.call.options.forward => Ok(SolverAnswer::Satisfiable(Ok(model))),
        model => match (conclude(steps), model) {
            (Err(error), Some(model)) if error.lacks_only_refutation() => {
                Ok(SolverAnswer::Satisfiable(Ok(model)))
            }
            (concluded, _) => concluded.map(SolverAnswer::Refuted),
        },
    };
    let answer = run_solver(plan, solver, &files, &mut took, &decide);
    context.record().timings.insert("solve", took.as_secs_f64());
    let answer = answer?;
    if let SolverAnswer::Satisfiable(_) = answer {
        context.record().inputs.remove("proof");
    }
    // A check of every lemma has explained that the proof of a satisfiable formula refutes nothing.
    if let Some(path) = plan.call.outputs.path(Output::Explanation) {
        context.files.withdraw(path)?;
    }
    Ok(answer)
}

fn search<T>(
    plan: &Plan,
    conclude: &dyn Fn(Steps) -> Result<T, Error>,
) -> Result<SolverAnswer<T>, Error> {
    let (context, mut statistics) = (plan.call.context, Statistics::default());
    if let Some(folder) = &plan.call.options.failure_folder {
        with_formula(plan, |formula| folder.write(KeptFile::Formula, |out| formula.write_to(out)))?;
    }
    context.stage("searching");
    let (start, options) = (Instant::now(), plan.call.trim_options());
    let answer = search::solve(&plan.inputs(), &plan.strategy()?, &options, &mut statistics);
    let solving = start.elapsed().saturating_sub(statistics.reading + statistics.checking);
    context.record().timings.insert("solve", solving.as_secs_f64());
    let model = match answer {
        Ok(Answer::Refuted(hinted)) => {
            return conclude(Steps::Searched(hinted, Box::new(statistics)))
                .map(SolverAnswer::Refuted);
        }
        Ok(Answer::Model(model)) => Ok(model),
        Err(error) => Err(error),
    };
    summary::report_statistics(context, &statistics);
    model.map(|model| SolverAnswer::Satisfiable(Ok(model)))
}

/// Hands over the formula that a solver gets, which has a unit clause for each assumption.
fn with_formula<T>(
    plan: &Plan,
    take: impl FnOnce(&Source) -> Result<T, Error>,
) -> Result<T, Error> {
    let inputs = plan.inputs();
    // Kissat and CaDiCaL read no `x` lines. Of the user's own solver, we know nothing.
    let may_read_xors = plan.xors.is_some() && plan.call.options.solver.is_some();
    let formula = if may_read_xors { &plan.formula } else { &inputs.formula };
    if !inputs.assumptions.is_empty() || formula.steps().is_some() {
        let text = Source::written(&plan.formula.name, |out| write_formula(&inputs, out))?;
        return take(&text);
    }
    let plain = plain_dimacs::rewritten(formula, inputs.ignore_header, &inputs.cancel)?;
    take(plain.as_ref().unwrap_or(formula))
}

fn run_solver<T>(
    plan: &Plan,
    solver: &OutsideSolver,
    files: &SolverFiles,
    took: &mut Duration,
    conclude: &dyn Fn(Steps) -> Result<SolverAnswer<T>, Error>,
) -> Result<SolverAnswer<T>, Error> {
    let (context, channel) = (plan.call.context, plan.call.options.channel);
    let conclude_file = || conclude(Steps::Whole(files.open_proof()?));
    if channel == Channel::File && rayon::current_num_threads() == 1 {
        return solver.solve_then(context, files, took, conclude_file);
    }
    solver.solve_beside(context, files, channel, took, |stream| {
        let proof = &context.take_in(PROOF_NAME, Position::default(), stream)?;
        if channel == Channel::Pipe {
            return conclude(proof::await_start(plan, proof)?);
        }
        // The solver's command may yet rewrite a plain file. So where following fails, the file decides.
        if let Ok(Some(followed)) = arriving::follow(plan, proof)
            && let Ok(concluded) = conclude(Steps::Followed(followed))
        {
            return Ok(concluded);
        }
        proof.backlog.discard()?;
        conclude_file()
    })
}

/// An incremental proof holds its solver's model, even where a wrapper has lost the solver's output.
fn model_in_proof(plan: &Plan, steps: &Steps) -> Option<Vec<Lit>> {
    match steps {
        Steps::Whole(proof) if is_run_proof(proof.bytes()) => {
            // Whatever is malformed comes up again when the proof is trimmed.
            let LastAnswer { model, .. } = last_answer(proof, &plan.formula).ok()??;
            model
        }
        _ => None,
    }
}
