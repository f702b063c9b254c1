//! What a `Checker` does for the program alone. None of it is public, so none of it is promised.

use super::certificate::Certificate;
use super::checker::Checker;
use super::report::Report;
use crate::base::error::Error;
use crate::context::Context;
use crate::context::input::Input;
use crate::context::record::Record;
use crate::plan::{Claim, Command, Outputs};
use crate::process::solver::SolverAnswer;
use crate::read::source::Source;
use crate::stages::drat_trim::{self, DratTrimOptions, DratTrimVerdict};
use crate::stages::solution::solve_and_trim;
use crate::stages::tools::{self, Region};
use crate::stages::{solve, verify};
use crate::write::encode::Encoding;
use crate::write::output::output_name;
use std::path::Path;
use std::sync::Arc;

impl Checker {
    /// Every call then works in this context, whose owner reports on it and ends it.
    pub(crate) fn within(mut self, context: Arc<Context>) -> Checker {
        self.context = Some(context);
        self
    }

    /// The files appear when the context's owner commits them.
    pub(crate) fn writing(mut self, outputs: Outputs) -> Checker {
        self.outputs = outputs;
        self
    }

    /// `solve` without the verifier, for a campaign's worker, which has one that knows the cubes.
    pub(crate) fn solve_and_trim(
        &self,
        formula: Input,
        uses_solver: bool,
    ) -> Result<SolverAnswer<Certificate>, Error> {
        let command = if uses_solver { Command::Solve } else { Command::Prove };
        self.with_plan(command, formula.into(), |plan| {
            Ok(match solve_and_trim(plan)? {
                SolverAnswer::Refuted(trimming) => {
                    SolverAnswer::Refuted(Certificate::new(plan, trimming))
                }
                SolverAnswer::Satisfiable(model) => SolverAnswer::Satisfiable(model),
            })
        })
    }

    pub(crate) fn check_as_drat_trim(
        &self,
        formula: Input,
        proof: Input,
        mode: &DratTrimOptions,
    ) -> Result<DratTrimVerdict, Error> {
        self.with_plan(Command::Check, Claim::unsat(formula), |plan| {
            drat_trim::check(plan, proof, mode)
        })
    }

    /// Turns a model of a simplified formula into one of the original, and verifies that.
    pub(crate) fn extend_model(
        &self,
        formula: Input,
        stack: Input,
        model: Input,
    ) -> Result<Report, Error> {
        let conclusion = self.call(|call| tools::extend_model(call, formula, stack, model))?;
        Ok(Report::new(conclusion, Record::default()))
    }

    /// The formula with lex-leader constraints, as the verifier builds it.
    pub(crate) fn break_symmetries(
        &self,
        formula: Input,
        symmetries: Input,
    ) -> Result<Source<'static>, Error> {
        self.call(|call| tools::break_symmetries(call, formula, symmetries))
    }

    /// What a certificate must refute, for a claim with symmetries or a circuit.
    pub(crate) fn encoded_formula(&self, claim: Claim) -> Result<Source<'static>, Error> {
        self.with_plan(Command::Verify, claim, verify::encoded_formula)
    }

    /// `prove` for any claim that `solve` takes.
    pub(crate) fn prove_claim(&self, claim: Claim) -> Result<Report, Error> {
        self.report(Command::Prove, claim, solve::solve)
    }

    pub(crate) fn cube_into(&self, region: Region, depth: usize, path: &Path) -> Result<(), Error> {
        self.call(|call| {
            let splitting = tools::splitting(call, region)?;
            call.context.files.write_output(path, |out| splitting.write(depth, out))
        })
    }

    pub(crate) fn convert_into(
        &self,
        proof: Input,
        path: &Path,
        encoding: Encoding,
    ) -> Result<(), Error> {
        self.call(|call| {
            let (conversion, name) = (tools::conversion(call, proof)?, output_name(path));
            call.context
                .files
                .write_output(path, |out| Ok(conversion.write(out, &name, encoding)))?
        })
    }
}
