//! `check` and `trim` on a quantified formula.

pub mod circuit;
mod summary;

use super::claims::Claims;
use super::options::{Checking, Console, Outputs, Terms, encoding};
use super::run::{self, Verdict};
use super::verifier::Verifier;
use super::{input, job, progress};
use crate::base::error::Error;
use crate::calculus::qbf::certificate::write_certificate;
use crate::calculus::qbf::plain::{write_core, write_lemmas};
use crate::calculus::qbf::script::Script;
use crate::calculus::qbf::{self, Claim, Plan, Trimmed};
use crate::proof::witness::Rule;
use crate::read::source::Source;
use crate::solver::Template;
use crate::write::output::write_output;
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(clap::Args)]
#[command(next_help_heading = "Skolem functions")]
pub struct Functions {
    /// Extract them from the proof, and validate them; binary AIGER if FILE ends in .aig
    #[arg(long, value_name = "FILE", conflicts_with_all = ["circuit", "symmetries", "derives"])]
    skolem: Option<PathBuf>,
    /// Validate them with this SAT solver, as in 'cadical {cnf} {proof}' [default: the built-in search]
    #[arg(long, value_name = "COMMAND")]
    solver: Option<String>,
}

/// What `check` and `trim` are asked to do, whatever the formula turns out to be.
pub struct Task<'a> {
    pub proof: &'a Path,
    pub outputs: &'a Outputs,
    pub checking: &'a Checking,
    pub claims: &'a Claims,
    pub functions: &'a Functions,
    pub terms: &'a Terms,
}

impl Task<'_> {
    pub fn begin(
        &self,
        command: &'static str,
        console: &Console,
        formula: &Path,
    ) -> Result<(), Error> {
        let Task { claims, functions: Functions { skolem, solver }, .. } = self;
        let proof = claims.circuit.is_none().then_some(self.proof);
        let outputs = Vec::from_iter(self.outputs.paths().into_iter().chain(skolem.as_deref()));
        run::begin(command, console, &claims.among([formula].into_iter().chain(proof)), &outputs)?;
        if solver.is_some() && skolem.is_none() && claims.circuit.is_none() {
            return Err(Error::bad_input("--solver needs --skolem or --circuit"));
        }
        if skolem.is_some() && claims.claim == Some(Claim::False) {
            return Err(Error::bad_input("only a true formula has Skolem functions"));
        }
        Ok(())
    }

    pub fn is_quantified(&self, formula: &Source) -> Result<bool, Error> {
        Ok(self.claims.are_quantified(formula)? || self.functions.skolem.is_some())
    }

    pub fn check(&self, formula: &Source, program: Option<&Path>) -> Result<Verdict, Error> {
        let mut verifier = Verifier::new(program, self.terms, formula)?;
        verifier.expect_quantified()?;
        self.run(formula, Some(verifier))
    }

    pub fn trim(&self, formula: &Source) -> Result<Verdict, Error> {
        self.run(formula, None)
    }

    /// A circuit is always validated, if need be by the built-in verifier.
    fn run(&self, formula: &Source, verifier: Option<Verifier>) -> Result<Verdict, Error> {
        self.refuse_plain_options()?;
        let solver = self.functions.solver.as_deref();
        let solver = solver.map(|text| Template::parse(text, &["{cnf}", "{proof}"])).transpose()?;
        let validate = |circuit: &Source, outputs: &Outputs| {
            let verifier =
                verifier.clone().map_or_else(|| Verifier::new(None, self.terms, formula), Ok)?;
            circuit::validate(verifier, [formula, circuit], solver.as_ref(), self.terms, outputs)
        };
        job::on_threads(self.checking.threads, || {
            if let Some(path) = &self.claims.circuit {
                let verdict = validate(&input::open("circuit", path)?, self.outputs)?;
                return Ok(if verifier.is_some() { verdict } else { "TRIMMED" });
            }
            let trimmed = self.trim_proof(formula)?;
            let verdict = self.deliver(trimmed, verifier.clone())?;
            if let Some(path) = &self.functions.skolem {
                let circuit = circuit::extract(trimmed, path)?;
                validate(&circuit, &Outputs::default())?;
                write_output(path, |out| out.write_all(circuit.bytes()))?;
            }
            Ok(verdict)
        })
    }

    fn refuse_plain_options(&self) -> Result<(), Error> {
        let Task { outputs, checking, .. } = self;
        let has_circuit = self.claims.circuit.is_some();
        let given = [
            ("--trace", outputs.trace.is_some()),
            ("--explain", outputs.explain.is_some()),
            ("--format", checking.format.is_some()),
            ("--optimize", checking.optimize),
            ("--repair", checking.repair),
            ("--memory-limit", checking.memory_limit.is_some()),
            ("--checkpoint", checking.checkpoint.is_some()),
            ("--rules-out", checking.rules_out.is_some()),
            ("--rules", self.terms.rules() != Rule::Sr),
            ("--core", has_circuit && outputs.core.is_some()),
            ("--lemmas", has_circuit && outputs.lemmas.is_some()),
        ];
        let subject = if has_circuit { "a circuit" } else { "a quantified formula" };
        given.iter().find(|(_, is_given)| *is_given).map_or(Ok(()), |(flag, _)| {
            Err(Error::bad_input(format!("{flag} does not apply to {subject}")))
        })
    }

    /// Stage one. The result lives as long as the process, which spares freeing it piece by piece.
    fn trim_proof(&self, formula: &Source) -> Result<&'static Trimmed, Error> {
        let (proof, start) = (input::open("proof", self.proof)?, Instant::now());
        let script = Script::read(formula, &proof, self.terms.ignore_header, &Default::default())?;
        summary::tell_read(&script, start.elapsed());
        let plan = Plan {
            claim: self.claims.claim.or(self.functions.skolem.as_ref().map(|_| Claim::True)),
            every_step: self.checking.forward,
            strict_deletions: self.checking.strict_deletions,
            progress: Some(std::sync::Arc::new(progress::checked)),
            cancel: Default::default(),
        };
        let start = Instant::now();
        let trimmed = qbf::trim(script, &proof, plan);
        run::state().report.timings.insert("check", start.elapsed().as_secs_f64());
        Ok(Box::leak(Box::new(trimmed.inspect(summary::tell_core)?)))
    }

    fn deliver(&self, trimmed: &Trimmed, mut verifier: Option<Verifier>) -> Result<Verdict, Error> {
        progress::stage(if verifier.is_some() { "verifying" } else { "writing" });
        let (Outputs { core, lemmas, text, .. }, start) = (self.outputs, Instant::now());
        verifier.iter_mut().for_each(|verifier| verifier.claim_value(trimmed.claim));
        let verifier = verifier.map(Verifier::start).transpose()?;
        if let Some(path) = core {
            write_output(path, |out| write_core(trimmed, out))?;
        }
        if let Some(path) = lemmas {
            write_output(path, |out| write_lemmas(trimmed, out, encoding(*text)))?;
        }
        job::hand_over(self.outputs, verifier, start, |out, encoding| {
            write_certificate(trimmed, out, encoding)
        })
    }
}
