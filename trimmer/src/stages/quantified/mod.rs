//! `check` and `trim` on a quantified formula.

mod circuit;
mod summary;

pub use circuit::add_circuit;

use super::deliver;
use super::trimming::{Conclusion, Trimming};
use crate::base::error::Error;
use crate::calculus::qbf::qrat_proof::QratProof;
use crate::calculus::qbf::{self, Claim};
use crate::context::input::Input;
use crate::plan::{Call, Goal, Output, Outputs, Plan};
use crate::process::verifier::Verifier;
use crate::read::syntax::{Format, Syntax};
use std::time::Instant;

pub fn check(plan: &Plan, proof: Input) -> Result<Conclusion, Error> {
    let verifier = plan.verifier()?;
    if let Goal::Circuit(circuit) = &plan.goal {
        return Ok(circuit::validate(plan, plan.call, verifier, circuit)?.confirmed.into());
    }
    let trimmed = trim_qrat(plan, proof)?;
    let waiting = verifier.clone().claim_value(trimmed.claim).start()?;
    let trimming = Trimming::Quantified(trimmed);
    let confirmed = deliver::write_and_verify(plan, &trimming, waiting)?;
    write_skolem_functions(plan, &trimming, || Ok(verifier))?;
    deliver::conclusion(plan, confirmed, trimming)
}

/// A circuit is validated here too, by the built-in verifier.
pub fn trim(plan: &Plan, proof: Input) -> Result<Trimming, Error> {
    let verifier = || plan.call.built_in_verifier(&plan.formula);
    if let Goal::Circuit(circuit) = &plan.goal {
        return Ok(circuit::validate(plan, plan.call, verifier()?, circuit)?.trimming);
    }
    let trimming = Trimming::Quantified(trim_qrat(plan, proof)?);
    deliver::write_outputs(plan, &trimming)?;
    write_skolem_functions(plan, &trimming, verifier).map(|()| trimming)
}

fn trim_qrat(plan: &Plan, proof: Input) -> Result<Box<qbf::TrimmedQrat>, Error> {
    let Call { context, options, outputs } = plan.call;
    let proof = context.open("proof", proof)?;
    if proof.steps().is_some() {
        return Err(
            Error::bad_input("a quantified formula needs a QRAT proof").in_file(&proof.name)
        );
    }
    let start = Instant::now();
    let qrat =
        QratProof::read(&plan.formula, &proof, options.common.ignore_header, &context.cancel)?;
    context.time("read", start);
    summary::report_proof(context, &qrat);
    context.report_syntax(Syntax::new(Format::Qrat, qrat.binary));
    let settings = qbf::Settings {
        claim: match plan.goal {
            Goal::Value(Some(value)) => Some(value),
            _ => outputs.has(Output::Skolem).then_some(Claim::True),
        },
        every_step: options.forward,
        strict_deletions: options.strict_deletions,
        progress: Some(context.progress()),
        cancel: context.cancel.clone(),
    };
    let start = Instant::now();
    let trimmed = qbf::trim(qrat, &proof, settings);
    context.time("check", start);
    trimmed.inspect(|trimmed| summary::report_core(context, trimmed)).map(Box::new)
}

/// Extracts, validates and writes them, if a file is named for them.
fn write_skolem_functions<'a>(
    plan: &Plan,
    trimming: &Trimming,
    verifier: impl FnOnce() -> Result<Verifier<'a>, Error>,
) -> Result<(), Error> {
    let (Some(path), Trimming::Quantified(trimmed)) =
        (plan.call.outputs.path(Output::Skolem), trimming)
    else {
        return Ok(());
    };
    let context = plan.call.context;
    let circuit = circuit::extract(context, trimmed, path)?;
    let without_outputs = Call { outputs: &Outputs::default(), ..plan.call };
    circuit::validate(plan, without_outputs, verifier()?, &circuit)?;
    context.files.write_output(path, |out| out.write_all(circuit.bytes()))
}
