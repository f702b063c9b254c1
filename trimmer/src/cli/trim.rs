//! `ratchet trim`: stage one alone.

use super::claims::{ClaimFlags, NO_MODEL, SkolemFlags, evidence_files, joined};
use super::console::{self, Outcome};
use super::options::{Checking, Console, OutputFlags, RuleFlags};
use crate::api::{Options, Output};
use crate::base::error::Error;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("any_output").args(["output", "core", "lemmas", "trace", "lean", "skolem", "html"]).required(true).multiple(true))]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS; or the interaction file of an incremental run
    formula: PathBuf,
    /// The proof: DRAT, DPR, DSR, LRAT, FRAT, FRAT-XOR, XLRUP, RUP, QRAT, IDRUP or LIDRUP. The first three may be in several files [default: standard input]
    #[arg(conflicts_with = "circuit")]
    proof: Vec<PathBuf>,
    /// With --claim either: what the solver printed. If it has v lines, they are the certificate
    #[arg(long, value_name = "FILE", requires = "claim", conflicts_with_all = NO_MODEL)]
    model: Option<PathBuf>,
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
    let Arguments { formula, proof, model, checking, claims, skolem, rules, .. } = arguments;
    let (evidence, _) = evidence_files(proof, model.as_deref());
    let outputs = arguments.outputs.outputs().with(Output::Skolem, skolem.skolem.as_ref());
    let inputs = claims.inputs(formula, proof, model.as_deref());
    console::begin_with("trim", &arguments.console, &inputs, &outputs, None)?;
    let options = Options { solver: skolem.solver(claims)?, ..checking.options(rules) };
    let checker = console::checker(options)?.writing(outputs);
    let claim = match model {
        Some(model) => claims.with_model(formula, model, !proof.is_empty())?,
        None => claims.with_proof(formula, !proof.is_empty())?,
    };
    let trimmed = checker.trim(claim, joined(&evidence));
    console::context().dispose(trimmed.map_err(console::print_model_of)?);
    Ok(Outcome::Done("TRIMMED"))
}
