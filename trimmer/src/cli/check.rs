//! `ratchet check`: both stages, or a satisfiable answer.

use super::claims::{ClaimFlags, NO_MODEL, SkolemFlags, evidence_files, joined};
use super::console::{self, Outcome};
use super::options::{Checking, Console, OutputFlags, RuleFlags};
use crate::api::{Options, Output};
use crate::base::error::Error;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS; or the interaction file of an incremental run
    formula: PathBuf,
    /// The proof: DRAT, DPR, DSR, LRAT, FRAT, FRAT-XOR, XLRUP, RUP, QRAT, IDRUP or LIDRUP. The first three may be in several files [default: standard input]
    #[arg(conflicts_with = "circuit")]
    proof: Vec<PathBuf>,
    /// Verify a satisfiable answer from a solver's v lines, in place of a proof; with --claim either, beside one
    #[arg(long, value_name = "FILE", conflicts_with_all = NO_MODEL)]
    model: Option<PathBuf>,
    /// Write a folder to publish, with all that a referee needs to recheck the verdict
    #[arg(long, value_name = "OUT")]
    bundle: Option<PathBuf>,
    /// Verify with this command, which may have arguments, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    claims: ClaimFlags,
    #[command(flatten)]
    skolem: SkolemFlags,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { formula, proof, model, verifier, checking, claims, skolem, rules, .. } =
        arguments;
    let (evidence, _) = evidence_files(proof, model.as_deref());
    let outputs = arguments
        .outputs
        .outputs()
        .with(Output::Bundle, arguments.bundle.as_ref())
        .with(Output::Skolem, skolem.skolem.as_ref());
    let inputs = claims.inputs(formula, proof, model.as_deref());
    console::begin_with("check", &arguments.console, &inputs, &outputs, None)?;
    let options = Options {
        verifier: verifier.clone(),
        solver: skolem.solver(claims)?,
        ..checking.options(rules)
    };
    let claim = match model {
        Some(model) => claims.with_model(formula, model, !proof.is_empty())?,
        None => claims.with_proof(formula, !proof.is_empty())?,
    };
    let report = console::checker(options)?.writing(outputs).check(claim, joined(&evidence));
    Ok(report.map_err(console::print_model_of)?.into())
}
