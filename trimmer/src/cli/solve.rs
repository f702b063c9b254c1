//! `ratchet solve`: runs a solver, and verifies its answer as it comes.

use super::console::{self, Outcome};
use super::options::{Checking, Console, OutputFlags, RuleFlags};
use crate::api::Options;
use crate::base::error::Error;
use crate::run::input::Input;
use crate::write::dimacs::write_model;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS
    #[arg(default_value = "-")]
    formula: PathBuf,
    /// The solver's command, with {cnf} and {proof} [default: kissat or cadical from PATH, else the
    /// embedded search]
    #[arg(long, value_name = "COMMAND")]
    solver: Option<String>,
    /// Answer as a solver does: s UNSATISFIABLE and 20, s SATISFIABLE and 10, or s UNKNOWN
    #[arg(long)]
    competition: bool,
    /// Write the v lines of a satisfiable formula here, not to standard output
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Verify with this command, which may have arguments, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { formula, competition, model, console, .. } = arguments;
    if *competition {
        console::answer_as_solver();
    }
    let outputs = arguments.outputs.outputs();
    let paths: Vec<_> = outputs.paths().into_iter().chain(model.as_deref()).collect();
    console::begin("solve", console, &[formula], &paths)?;
    let options = Options {
        solver: arguments.solver.clone(),
        verifier: arguments.verifier.clone(),
        ..arguments.checking.options(&arguments.rules)
    };
    let findings = console::call(&options, &outputs).solve(Input::argument(formula));
    let findings = findings.map_err(console::print_model_of)?;
    match (findings.model, model) {
        (Some(literals), Some(path)) => {
            console::run().files.write_output(path, |out| write_model(out, &literals))?
        }
        (Some(literals), None) if *competition => console::print_model_last(&literals)?,
        (Some(literals), None) if !console.quiet => console::print_model(&literals)?,
        _ => {}
    }
    Ok(findings.confirmed.into())
}
