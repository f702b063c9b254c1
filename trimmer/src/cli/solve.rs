//! `ratchet solve`: runs a solver, and verifies its answer as it comes.

use super::claims::assumptions;
use super::console::{self, Outcome};
use super::options::{Checking, Console, OutputFlags, RuleFlags};
use crate::api::{Claim, Options};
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
    /// Solve with these literals true, such as '1 -2'; a u line lists those that a refutation needs
    #[arg(
        long,
        value_name = "LITERALS",
        allow_hyphen_values = true,
        conflicts_with = "competition"
    )]
    assume: Option<String>,
    /// The same for the literals in a file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["assume", "competition"])]
    assume_file: Option<PathBuf>,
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
    let list_file = arguments.assume_file.as_deref();
    let inputs: Vec<_> = [formula.as_path()].into_iter().chain(list_file).collect();
    console::begin("solve", console, &inputs, &paths)?;
    let options = Options {
        solver: arguments.solver.clone(),
        verifier: arguments.verifier.clone(),
        ..arguments.checking.options(&arguments.rules)
    };
    let claim = match assumptions(arguments.assume.as_deref(), list_file) {
        Some(list) => Claim::under_listed(Input::argument(formula), list),
        None => Input::argument(formula).into(),
    };
    let findings = console::call(&options, &outputs).solve(claim);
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
