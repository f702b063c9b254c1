//! Skolem functions: from a proof to a file, and from a file to the verifier's verdict.

use crate::base::error::{Error, ErrorKind};
use crate::calculus::qbf::aig::Circuit;
use crate::calculus::qbf::aiger::{read_circuit, write_circuit};
use crate::calculus::qbf::formula::Formula;
use crate::calculus::qbf::{self, skolem};
use crate::cli::options::{Outputs, Terms};
use crate::cli::run::{self, Verdict};
use crate::cli::verifier::Verifier;
use crate::cli::{job, progress};
use crate::read::detect::detect;
use crate::read::lists::read_model;
use crate::read::source::Source;
use crate::read::{Inputs, formula::find_header};
use crate::search::{self, Answer, Strategy};
use crate::solver::{Template, satisfiable_answer};
use crate::trim::{self, Plan, Tally};
use crate::write::encode::Encoding;
use crate::write::output::{plain_name, write_scratch};
use std::fs::File;
use std::path::Path;
use std::time::Instant;

/// The bytes that `path` is to hold.
pub fn extract(trimmed: &qbf::Trimmed, path: &Path) -> Result<Source<'static>, Error> {
    progress::stage("extracting");
    let is_binary = plain_name(&path.to_string_lossy()).ends_with(".aig");
    let encoding = if is_binary { Encoding::Binary } else { Encoding::Text };
    let (circuit, mut gates) = (skolem::extract(trimmed), 0);
    let file = write_scratch(|out| write_circuit(&circuit, out, encoding).map(|all| gates = all))?;
    let (inputs, outputs) = (circuit.inputs.len(), circuit.outputs.len());
    run::comment(&format!("circuit: {inputs} inputs, {outputs} outputs, {gates} gates"));
    run::state().report.counts.insert("gates", gates as u64);
    let mut source = Source::open(&file, None)?;
    source.name = "the extracted circuit".into();
    Ok(source)
}

/// Tells the verifier of a circuit, and returns the formula that a certificate must refute. The
/// verifier gets the file itself if it can read that, and else the same circuit in its own form.
pub fn announce(
    verifier: Verifier,
    [formula, file]: [&Source; 2],
    terms: &Terms,
) -> Result<(Verifier, Source<'static>), Error> {
    let offer = |circuit: &Source| {
        let mut verifier = verifier.clone();
        verifier.claim_circuit(circuit)?;
        verifier.circuit_formula().map(|encoded| (verifier, encoded))
    };
    if file.bytes().starts_with(b"aag ") {
        match offer(file) {
            Err(error) if error.kind() == ErrorKind::BadInput => {}
            outcome => return outcome,
        }
    }
    let quantifiers = Formula::read(formula, terms.ignore_header, |_, _| ())?.quantifiers();
    let (circuit, matching) = read_circuit(file, &quantifiers)?;
    if let Some(how) = matching {
        run::comment(&format!("the ports of {} were matched with variables {how}", file.name));
    }
    offer(&rewritten(&circuit, file)?)
}

fn rewritten(circuit: &Circuit, file: &Source) -> Result<Source<'static>, Error> {
    let mut source =
        Source::written(&file.name, |out| write_circuit(circuit, out, Encoding::Text).map(drop))?;
    source.layers = [&file.layers[..], &["AIGER"]].concat();
    Ok(source)
}

/// Refutes the formula that the verifier makes of a circuit, and lets it check that refutation.
pub fn validate(
    verifier: Verifier,
    [formula, circuit]: [&Source; 2],
    solver: Option<&Template>,
    terms: &Terms,
    outputs: &Outputs,
) -> Result<Verdict, Error> {
    progress::stage("validating");
    let start = Instant::now();
    let (verifier, encoded) = announce(verifier, [formula, circuit], terms)?;
    let verifier = verifier.start()?;
    let (plan, mut tally) = (Plan::default(), Tally::default());
    let answer = match solver {
        Some(solver) => ask(solver, &encoded)?,
        None => search::solve(&encoded, false, &Strategy::default(), &plan, &mut tally)?,
    };
    let refutation = match answer {
        Answer::Refuted(refutation) => refutation,
        Answer::Model(model) => {
            let formula = Formula::read(formula, terms.ignore_header, |_, _| ())?;
            return Err(qbf::counterexample(&formula, &model).in_file(&circuit.name));
        }
    };
    let layout = refutation.layout();
    run::comment(&format!("the circuit's certificate has {} steps", layout.lemmas.len()));
    let verdict = job::hand_over(outputs, Some(verifier), Instant::now(), |out, encoding| {
        layout.write_certificate(out, encoding)
    });
    run::state().report.timings.insert("validate", start.elapsed().as_secs_f64());
    verdict
}

/// A refutation by an outside solver, or its model.
fn ask(solver: &Template, encoded: &Source) -> Result<Answer, Error> {
    let cnf = write_scratch(|out| out.write_all(encoded.bytes()))?;
    let (proof, answer) = (write_scratch(|_| Ok(()))?, write_scratch(|_| Ok(()))?);
    let stdout = File::create(&answer).map_err(|error| Error::in_temporary_folder(&error))?;
    let values = [("{cnf}", cnf.as_ref()), ("{proof}", proof.as_ref())];
    let ended = solver.run(&values, stdout, run::children())?;
    let printed = Source::open(&answer, None)?;
    let said_satisfiable = satisfiable_answer(printed.bytes());
    // A wrapper may lose the exit status, and a quiet solver the `s` line.
    if said_satisfiable.is_some() || ended.status.code() == Some(10) {
        let answer = Source::from_bytes("the answer", said_satisfiable.unwrap_or(printed.bytes()));
        return Ok(Answer::Model(read_model(&answer).unwrap_or_default()));
    } else if !matches!(ended.status.code(), Some(0 | 20)) {
        return Err(ended.error());
    }
    let mut proof = Source::open(&proof, None)?;
    proof.name = "the solver's proof".into();
    let syntax = detect(&proof, find_header(encoded.bytes()), None)?;
    let inputs = Inputs::new(encoded.borrowed(), proof, syntax);
    let trimmed = trim::trim(&inputs, &Plan::default(), &mut Tally::default())?;
    Ok(Answer::Refuted(Box::new(trimmed)))
}
