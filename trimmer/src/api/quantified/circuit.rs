//! Skolem functions: from a proof to a file, and from a file to the verifier's verdict.

use crate::api::call::Call;
use crate::api::certificate::Certificate;
use crate::base::error::{Error, ErrorKind};
use crate::calculus::qbf::aig::Circuit;
use crate::calculus::qbf::aiger::{read_circuit, write_circuit};
use crate::calculus::qbf::formula::Formula;
use crate::calculus::qbf::{self, skolem};
use crate::process::solver::{Effort, OutsideSolver, Query, SolverAnswer};
use crate::process::verifier::{Confirmed, Verifier, shared};
use crate::read::source::Source;
use crate::run::Run;
use crate::search::{self, Answer, Strategy};
use crate::trim::{Plan, Tally};
use crate::write::encode::Encoding;
use crate::write::output::plain_name;
use std::path::Path;
use std::time::Instant;

/// The bytes that `path` is to hold.
pub fn extract(run: &Run, trimmed: &qbf::Trimmed, path: &Path) -> Result<Source<'static>, Error> {
    run.stage("extracting");
    let is_binary = plain_name(&path.to_string_lossy()).ends_with(".aig");
    let encoding = if is_binary { Encoding::Binary } else { Encoding::Text };
    let (circuit, mut gates) = (skolem::extract(trimmed), 0);
    let file = run
        .files
        .write_scratch(|out| write_circuit(&circuit, out, encoding).map(|all| gates = all))?;
    let (inputs, outputs) = (circuit.inputs.len(), circuit.outputs.len());
    run.note(&format!("circuit: {inputs} inputs, {outputs} outputs, {gates} gates"));
    run.record().counts.insert("gates", gates as u64);
    let mut source = Source::open(&file, None)?;
    source.name = "the extracted circuit".into();
    Ok(source)
}

pub struct Validated {
    pub confirmed: Confirmed,
    pub certificate: Certificate,
}

impl Call<'_> {
    /// Tells the verifier of a circuit, and returns the formula that a certificate must refute. The
    /// verifier gets the file itself if it can read that, and else the same circuit in its own form.
    pub(in crate::api) fn add_circuit<'a>(
        self,
        verifier: Verifier<'a>,
        formula: &Source,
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
        let (circuit, matching) =
            read_circuit(file, &self.read_quantified(formula)?.quantifiers())?;
        if let Some(how) = matching {
            self.run.note(&format!("the ports of {} were matched with variables {how}", file.name));
        }
        offer(rewritten(&circuit, file)?)
    }

    /// Refutes the formula that the verifier makes of a circuit, and lets it check that refutation.
    pub(super) fn validate<'a>(
        self,
        verifier: Verifier<'a>,
        formula: &Source,
        circuit: &'a Source,
        solver: Option<&OutsideSolver>,
    ) -> Result<Validated, Error> {
        self.run.stage("validating");
        let start = Instant::now();
        let (verifier, encoded) = self.add_circuit(verifier, formula, circuit)?;
        let verifier = verifier.start()?;
        let refutation = match self.decide(&encoded, solver)? {
            Answer::Refuted(refutation) => refutation,
            Answer::Model(model) => {
                let error = qbf::counterexample(&self.read_quantified(formula)?, &model);
                return Err(error.in_file(&circuit.name));
            }
        };
        let steps = refutation.layout().lemmas.len();
        self.run.note(&format!("the circuit's certificate has {steps} steps"));
        let certificate = Certificate::of_circuit(refutation);
        let confirmed = self.write_and_verify(&encoded, &certificate, verifier);
        self.run.time("validate", start);
        Ok(Validated { confirmed: confirmed?, certificate })
    }

    fn read_quantified(self, formula: &Source) -> Result<Formula, Error> {
        Formula::read(formula, self.options.common.ignore_header, |_, _| ())
    }

    /// By the outside solver if there is one, and else by the embedded search.
    fn decide(self, formula: &Source, solver: Option<&OutsideSolver>) -> Result<Answer, Error> {
        let mut plan = Plan::default();
        plan.settings.cancel = self.run.cancel.clone();
        let Some(solver) = solver else {
            return search::solve(
                formula,
                false,
                &Strategy::default(),
                &plan,
                &mut Tally::default(),
            );
        };
        let scratch = self.run.scratch()?;
        let query = Query { formula, plan: &plan, format: None, scratch: &scratch.path };
        Ok(match solver.solve(self.run, &query, &mut Effort::default())? {
            SolverAnswer::Refuted(refutation) => Answer::Refuted(refutation),
            // Without a model, the message merely lacks its example.
            SolverAnswer::Satisfiable(model) => Answer::Model(model.unwrap_or_default()),
        })
    }
}

fn rewritten(circuit: &Circuit, file: &Source) -> Result<Source<'static>, Error> {
    let mut source =
        Source::written(&file.name, |out| write_circuit(circuit, out, Encoding::Text).map(drop))?;
    source.layers = [&file.layers[..], &["AIGER"]].concat();
    Ok(source)
}
