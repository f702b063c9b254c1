//! `ratchet check`: both stages, or a satisfiable answer.

use super::claims::{ClaimFlags, SkolemFlags, joined, proof_files};
use super::console::{self, Outcome};
use super::options::{Checking, Console, OutputFlags, RuleFlags};
use crate::api::{Options, Outputs};
use crate::base::error::Error;
use crate::run::input::Input;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS; or the interaction file of an incremental run
    formula: PathBuf,
    /// The proof: DRAT, DPR, DSR, LRAT, FRAT, FRAT-XOR, XLRUP, RUP, QRAT, IDRUP or LIDRUP. The first three may be in several files [default: standard input]
    #[arg(conflicts_with = "circuit")]
    proof: Vec<PathBuf>,
    /// Verify a satisfiable answer from a solver's v lines, in place of a proof
    #[arg(long, value_name = "FILE", conflicts_with_all = ["proof", "OutputFlags", "ClaimFlags", "SkolemFlags"])]
    model: Option<PathBuf>,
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
    let evidence = model.as_deref().map_or_else(|| proof_files(proof), |model| vec![model]);
    let outputs = Outputs { skolem: skolem.skolem.clone(), ..arguments.outputs.outputs() };
    console::begin(
        "check",
        &arguments.console,
        &claims.inputs(formula, &evidence),
        &outputs.paths(),
    )?;
    skolem.refuse_conflicts(claims)?;
    let options = Options {
        verifier: verifier.clone(),
        solver: skolem.solver.clone(),
        ..checking.options(rules)
    };
    let call = console::call(&options, &outputs);
    let findings = match model {
        Some(model) => call.check_model(Input::argument(formula), Input::argument(model)),
        None => call.check(claims.with_proof(formula, !proof.is_empty())?, joined(&evidence)),
    };
    Ok(findings.map_err(console::print_model_of)?.confirmed.into())
}
