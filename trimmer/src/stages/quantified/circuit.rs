//! Skolem functions: from a proof to a file, and from a file to the verifier's verdict.

use crate::base::error::{Error, ErrorKind};
use crate::calculus::qbf::aig::Circuit;
use crate::calculus::qbf::aiger::{read_circuit, write_circuit};
use crate::calculus::qbf::formula::Formula;
use crate::calculus::qbf::{self, skolem};
use crate::context::Context;
use crate::context::input::Input;
use crate::plan::{Call, Command, Options, Outputs, Plan};
use crate::process::proof_stream::Channel;
use crate::process::solver::SolverAnswer;
use crate::process::verifier::{Confirmed, Verifier, shared};
use crate::read::source::Source;
use crate::stages::deliver;
use crate::stages::solution::solve_and_trim;
use crate::stages::trimming::Trimming;
use crate::write::encode::Encoding;
use crate::write::output::plain_name;
use std::path::Path;
use std::time::Instant;

/// The bytes that `path` is to hold.
pub fn extract(
    context: &Context,
    trimmed: &qbf::TrimmedQrat,
    path: &Path,
) -> Result<Source<'static>, Error> {
    context.stage("extracting");
    let is_binary = plain_name(&path.to_string_lossy()).ends_with(".aig");
    let encoding = if is_binary { Encoding::Binary } else { Encoding::Text };
    let (circuit, mut gates) = (skolem::extract(trimmed), 0);
    let file = context
        .files
        .write_scratch(|out| write_circuit(&circuit, out, encoding).map(|all| gates = all))?;
    let (inputs, outputs) = (circuit.inputs.len(), circuit.outputs.len());
    context.note(&format!("circuit: {inputs} inputs, {outputs} outputs, {gates} gates"));
    context.record().counts.insert("gates", gates as u64);
    let mut source = Source::open(&file, None)?;
    source.name = "the extracted circuit".into();
    Ok(source)
}

pub struct Validated {
    pub confirmed: Confirmed,
    pub trimming: Trimming,
}

/// Tells the verifier of a circuit, and returns the formula that a certificate must refute. The
/// verifier gets the file itself if it can read that, and else the same circuit in its own form.
pub fn add_circuit<'a>(
    plan: &Plan,
    verifier: Verifier<'a>,
    file: &'a Source,
) -> Result<(Verifier<'a>, Source<'static>), Error> {
    let offer = |circuit: Source<'a>| {
        let verifier = verifier.clone().claim_circuit(circuit)?;
        verifier.encoded_formula().map(|encoded| (verifier, encoded))
    };
    if file.bytes().starts_with(b"aag ") {
        match offer(shared(file)) {
            Err(error) if error.kind() == ErrorKind::BadInput => {}
            outcome => return outcome,
        }
    }
    let (circuit, matching) = read_circuit(file, &read_quantified(plan)?.quantifiers())?;
    if let Some(how) = matching {
        let name = &file.name;
        plan.call.context.note(&format!("the ports of {name} were matched with variables {how}"));
    }
    offer(rewritten(&circuit, file)?)
}

/// Refutes the formula that the verifier makes of a circuit, and lets it check that refutation. The
/// refutation is written if `call` names a file for the certificate.
pub fn validate<'a>(
    plan: &Plan,
    call: Call,
    verifier: Verifier<'a>,
    circuit: &'a Source,
) -> Result<Validated, Error> {
    let context = call.context;
    context.stage("validating");
    let start = Instant::now();
    let (verifier, encoded) = add_circuit(plan, verifier, circuit)?;
    let verifier = verifier.start()?;
    let trimming = match decide(call, &encoded)? {
        SolverAnswer::Refuted(trimming) => trimming,
        SolverAnswer::Satisfiable(model) => {
            // Without a model, the message merely lacks its example.
            let error = qbf::counterexample(&read_quantified(plan)?, &model.unwrap_or_default());
            return Err(error.in_file(&circuit.name));
        }
    };
    context.stage("verifying");
    let (counts, confirmed) = deliver::verify_certificate(call, &trimming, verifier)?;
    context.note(&format!("the circuit's certificate has {} steps", counts.steps()));
    context.time("validate", start);
    Ok(Validated { confirmed: confirmed?, trimming })
}

fn read_quantified(plan: &Plan) -> Result<Formula, Error> {
    Formula::read(&plan.formula, plan.call.options.common.ignore_header, |_, _| ())
}

/// By the caller's solver if there is one, and else by the embedded search.
fn decide(call: Call, formula: &Source) -> Result<SolverAnswer<Trimming>, Error> {
    let solver = call.options.solver.clone();
    let command = if solver.is_some() { Command::Solve } else { Command::Prove };
    let scratch = solver.as_ref().map(|_| call.context.scratch()).transpose()?;
    let call = Call {
        context: &call.context.nested(scratch.as_ref().map(|scratch| &*scratch.path)),
        options: &Options { solver, channel: Channel::File, ..Options::default() },
        outputs: &Outputs::default(),
    };
    let formula = Input::bytes(formula.bytes()).named(&formula.name);
    solve_and_trim(&Plan::resolve(call, command, formula.into())?)
}

fn rewritten(circuit: &Circuit, file: &Source) -> Result<Source<'static>, Error> {
    let mut source =
        Source::written(&file.name, |out| write_circuit(circuit, out, Encoding::Text).map(drop))?;
    source.layers = [&file.layers[..], &["AIGER"]].concat();
    Ok(source)
}
