//! Hands the steps of a proof to the trimmer. Each kind of proof is one source of steps.

use super::hints::warn_of_wrong_hints;
use super::{memory, repair};
use crate::base::error::{Error, ErrorKind};
use crate::calculus::incremental::assumptions::guess_core;
use crate::calculus::xor;
use crate::plan::{Feature, Plan};
use crate::read::Inputs;
use crate::read::detect::detect;
use crate::read::incremental::{as_refutation, is_run_proof};
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax};
use crate::read::xor::recognise as recognise_xors;
use crate::trim::{self, Statistics, TrimOptions};
use crate::write::hinted::Hinted;

/// Trims a proof that is all there.
pub fn trim_file(
    plan: &Plan,
    proof: &Source,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    let (context, inputs) = (plan.call.context, plan.inputs());
    let options = memory::fit(plan, proof, plan.call.trim_options());
    context.limit_memory(plan.call.options.memory_limit);
    context.count("proof_bytes", proof.size());
    if !is_run_proof(proof.bytes()) {
        let inputs = recognise(plan, &inputs, proof)?;
        let hinted = trim_steps(plan, &inputs, &options, statistics)?;
        let is_lrat = statistics.syntax.is_some_and(|syntax| syntax.format == Format::Lrat);
        if is_lrat && options.settings.every_lemma {
            warn_of_wrong_hints(plan, proof)?;
        }
        return Ok(hinted);
    }
    plan.warn_of_ignored(Feature::IncrementalProof);
    let steps = as_refutation(proof, &plan.formula);
    context.report_syntax(steps.syntax.reported());
    trim_steps(plan, &inputs.with_steps(&proof.name, &steps), &options, statistics)
}

/// Finds the proof's format, and lists that in the report.
pub fn recognise<'a>(
    plan: &Plan,
    inputs: &'a Inputs,
    proof: &'a Source,
) -> Result<Inputs<'a>, Error> {
    let header = inputs.formula.header().filter(|_| !inputs.ignore_header);
    let syntax = match proof.steps() {
        Some(_) => Syntax::new(Format::Drat, true),
        None if !proof.prefixes.is_empty() => detect(proof, None, Some(Format::Drat))?,
        None => detect(proof, header, plan.call.options.format)?,
    };
    plan.call.context.report_syntax(syntax);
    Ok(inputs.with_proof(proof.borrowed(), syntax))
}

/// Trims the rest of a proof whose start was checked as it arrived.
pub fn trim_rest(
    plan: &Plan,
    rest: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    trim_steps(plan, rest, &memory::fit(plan, &rest.proof, options.clone()), statistics)
}

/// The assumptions that the proof ends with are tried first, so that the core is the solver's. A proof
/// that takes the assumptions for unit clauses may need others too.
fn trim_steps(
    plan: &Plan,
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    // The guess holds the whole proof in memory, and a repair would make up for a wrong one.
    let may_guess = options.disk.is_none() && !plan.call.options.repair;
    if may_guess && let Some(assumptions) = guess_core(options.start.as_deref(), inputs) {
        let (fewer, before) = (Inputs { assumptions, ..inputs.borrowed() }, statistics.clone());
        match trim_source(plan, &fewer, options, statistics) {
            Err(error) if error.kind() == ErrorKind::NotProved => *statistics = before,
            outcome => return outcome,
        }
    }
    trim_source(plan, inputs, options, statistics)
}

fn trim_source(
    plan: &Plan,
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    let may_have_xors = plan.call.options.format != Some(Format::Drat);
    let with_xors = recognise_xors(&inputs.proof, inputs.syntax).filter(|_| may_have_xors);
    let syntax = with_xors.unwrap_or_else(|| trim::settle_syntax(inputs, options));
    if inputs.proof.steps().is_none() {
        statistics.syntax = Some(syntax);
    }
    let inputs = &inputs.read_as(syntax);
    match (with_xors, plan.call.options.repair) {
        (None, false) => trim::trim(inputs, options, statistics),
        (None, true) => repair::trim(plan, inputs, options, statistics),
        (Some(_), false) => xor::trim(inputs, plan.xors.as_ref(), options, statistics),
        (Some(_), true) => xor::trim(inputs, plan.xors.as_ref(), options, statistics)
            .or_else(|error| repair::start_over(plan, error, inputs, options, statistics)),
    }
}
