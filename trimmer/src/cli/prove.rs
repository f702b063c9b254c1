//! `ratchet prove`: decides a formula with the embedded search, and ends in the verifier.

use super::console::{self, Outcome};
use super::options::{Console, OutputFlags, RuleFlags};
use crate::api::{Claim, Options, Output};
use crate::base::error::Error;
use crate::context::input::Input;
use crate::search::Technique;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS
    formula: PathBuf,
    /// Break these symmetries first; the verdict is about the formula as it is given
    #[arg(long, value_name = "FILE")]
    symmetries: Option<PathBuf>,
    /// Write the v lines of a satisfiable formula here, not to standard output
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The techniques to use, in order, separated by commas [default: gauss,subsume,cdcl; for a
    /// foreign --verifier, without gauss]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_enum)]
    search: Option<Vec<Technique>>,
    /// Give up after this many conflicts, with exit status 3
    #[arg(long, value_name = "N")]
    conflicts: Option<u64>,
    /// How many threads trim the search's proof [default: the cores available]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Write a folder to publish, with all that a referee needs to recheck the verdict
    #[arg(long, value_name = "OUT")]
    bundle: Option<PathBuf>,
    /// Verify with this command, which may have arguments, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { formula, symmetries, model, search, conflicts, console, .. } = arguments;
    let outputs = arguments.outputs.outputs().with(Output::Bundle, arguments.bundle.as_ref());
    let inputs = Vec::from_iter([formula].into_iter().chain(symmetries).map(PathBuf::as_path));
    console::begin_with("prove", console, &inputs, &outputs, model.as_deref())?;
    let options = Options {
        threads: arguments.threads,
        common: arguments.rules.options(),
        verifier: arguments.verifier.clone(),
        techniques: search.clone(),
        conflicts: *conflicts,
        ..Options::default()
    };
    let claim = Claim::from(Input::argument(formula))
        .with_symmetries(symmetries.as_deref().map(Input::argument));
    let report = console::checker(options)?.writing(outputs).prove_claim(claim)?;
    console::deliver_model(&report, model.as_deref())?;
    Ok(report.into())
}
