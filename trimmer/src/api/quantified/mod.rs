//! `check` and `trim` on a quantified formula.

mod circuit;
mod summary;

use super::call::{Call, Findings, Outputs};
use super::certificate::{Certificate, Stored};
use super::claim::{Kind, OpenClaim};
use crate::base::error::Error;
use crate::calculus::qbf::qrat_proof::QratProof;
use crate::calculus::qbf::{self, Claim, Plan};
use crate::process::solver::OutsideSolver;
use crate::process::verifier::Verifier;
use crate::proof::witness::Rule;
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax};
use crate::run::input::Input;
use crate::write::encode::Encoding;
use std::time::Instant;

impl Call<'_> {
    pub(super) fn check_quantified(
        self,
        claim: &OpenClaim,
        proof: Input,
    ) -> Result<Findings, Error> {
        let formula = &claim.formula;
        let verifier = self.verifier(formula)?;
        verifier.expect_quantified()?;
        self.refuse_plain_options(claim)?;
        let solver = self.solver()?;
        self.on_threads(|| {
            if let Kind::Circuit(circuit) = &claim.kind {
                let validated = self.validate(verifier, formula, circuit, solver.as_ref())?;
                return Ok(validated.confirmed.into());
            }
            let trimmed = self.trim_qrat(claim, proof)?;
            let waiting = verifier.clone().claim_value(trimmed.claim).start()?;
            let certificate = Certificate::new(Stored::Quantified(trimmed), true);
            let confirmed = self.write_and_verify(formula, &certificate, waiting)?;
            self.write_skolem_functions(formula, &certificate, || Ok(verifier), solver.as_ref())?;
            Ok(self.findings(confirmed, certificate))
        })
    }

    /// A circuit is validated here too, by the built-in verifier.
    pub(super) fn trim_quantified(
        self,
        claim: &OpenClaim,
        proof: Input,
    ) -> Result<Certificate, Error> {
        let formula = &claim.formula;
        let verifier = || self.built_in_verifier(formula);
        self.refuse_plain_options(claim)?;
        let solver = self.solver()?;
        self.on_threads(|| {
            if let Kind::Circuit(circuit) = &claim.kind {
                return Ok(self
                    .validate(verifier()?, formula, circuit, solver.as_ref())?
                    .certificate);
            }
            let certificate =
                Certificate::new(Stored::Quantified(self.trim_qrat(claim, proof)?), true);
            self.write_outputs(formula, &certificate)?;
            self.write_skolem_functions(formula, &certificate, verifier, solver.as_ref())?;
            Ok(certificate)
        })
    }

    fn solver(self) -> Result<Option<OutsideSolver>, Error> {
        self.options.solver.as_deref().map(OutsideSolver::parse).transpose()
    }

    fn refuse_plain_options(self, claim: &OpenClaim) -> Result<(), Error> {
        let Call { options, outputs, .. } = self;
        let has_circuit = matches!(claim.kind, Kind::Circuit(_));
        let given = [
            ("trace", outputs.trace.is_some()),
            ("explain", outputs.explanation.is_some()),
            ("dsr_binary", outputs.encoding == Encoding::DsrBinary),
            ("format", options.format.is_some()),
            ("optimize", options.optimize),
            ("repair", options.repair),
            ("memory_limit", options.memory_limit.is_some()),
            ("checkpoint", options.checkpoint.is_some()),
            ("rules_out", options.only_rat),
            ("rules", options.common.rules != Rule::Sr),
            ("core", has_circuit && outputs.core.is_some()),
            ("lemmas", has_circuit && outputs.lemmas.is_some()),
        ];
        let Some((name, _)) = given.iter().find(|(_, is_given)| *is_given) else { return Ok(()) };
        let subject = if has_circuit { "a circuit" } else { "a quantified formula" };
        Err(Error::bad_input(format!("`Options::{name}` does not apply to {subject}")))
    }

    fn trim_qrat(self, claim: &OpenClaim, proof: Input) -> Result<Box<qbf::Trimmed>, Error> {
        let Call { run, options, outputs } = self;
        let proof = run.open("proof", proof)?;
        if proof.steps().is_some() {
            return Err(
                Error::bad_input("a quantified formula needs a QRAT proof").in_file(&proof.name)
            );
        }
        let start = Instant::now();
        let qrat =
            QratProof::read(&claim.formula, &proof, options.common.ignore_header, &run.cancel)?;
        run.time("read", start);
        summary::report_proof(run, &qrat);
        self.report_syntax(Syntax::new(Format::Qrat, qrat.binary));
        let plan = Plan {
            claim: claim.value().or(outputs.skolem.as_ref().map(|_| Claim::True)),
            every_step: options.forward,
            strict_deletions: options.strict_deletions,
            progress: Some(run.progress()),
            cancel: run.cancel.clone(),
        };
        let start = Instant::now();
        let trimmed = qbf::trim(qrat, &proof, plan);
        run.time("check", start);
        trimmed.inspect(|trimmed| summary::report_core(run, trimmed)).map(Box::new)
    }

    /// Extracts, validates and writes them, if a file is named for them.
    fn write_skolem_functions<'a>(
        self,
        formula: &'a Source,
        certificate: &Certificate,
        verifier: impl FnOnce() -> Result<Verifier<'a>, Error>,
        solver: Option<&OutsideSolver>,
    ) -> Result<(), Error> {
        let (Some(path), Stored::Quantified(trimmed)) = (&self.outputs.skolem, &certificate.stored)
        else {
            return Ok(());
        };
        let circuit = circuit::extract(self.run, trimmed, path)?;
        let without_outputs = Call { outputs: &Outputs::default(), ..self };
        without_outputs.validate(verifier()?, formula, &circuit, solver)?;
        self.run.files.write_output(path, |out| out.write_all(circuit.bytes()))
    }
}
