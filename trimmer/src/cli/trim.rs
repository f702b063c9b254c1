//! `ratchet trim`: stage one alone.

use super::claims::{ClaimFlags, SkolemFlags, joined, proof_files};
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
    let Arguments { formula, proof, checking, claims, skolem, rules, .. } = arguments;
    let (is_named, proof) = (!proof.is_empty(), proof_files(proof));
    let outputs = arguments.outputs.outputs().with(Output::Skolem, skolem.skolem.as_ref());
    let inputs = claims.inputs(formula, &proof);
    console::begin_with("trim", &arguments.console, &inputs, &outputs, None)?;
    let options = Options { solver: skolem.solver(claims)?, ..checking.options(rules) };
    let checker = console::checker(options)?.writing(outputs);
    let trimmed = checker.trim(claims.with_proof(formula, is_named)?, joined(&proof));
    console::context().dispose(trimmed.map_err(console::print_model_of)?);
    Ok(Outcome::Done("TRIMMED"))
}
