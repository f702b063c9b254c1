//! `ratchet solve`: runs a solver, and verifies its answer as it comes.

use super::claims::assumptions;
use super::console::{self, Outcome};
use super::options::{Checking, Console, OutputFlags, RuleFlags};
use crate::api::{Claim, Options};
use crate::base::error::Error;
use crate::context::input::Input;
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Expected {
    /// The formula has no model
    Unsat,
    /// The formula has a model
    Sat,
}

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
    /// The answer that is expected; the other one fails the run [default: either]
    #[arg(long, conflicts_with_all = ["assume", "assume_file"])]
    claim: Option<Expected>,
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
    let list_file = arguments.assume_file.as_deref();
    let inputs: Vec<_> = [formula.as_path()].into_iter().chain(list_file).collect();
    console::begin_with("solve", console, &inputs, &outputs, model.as_deref())?;
    let options = Options {
        solver: arguments.solver.clone(),
        verifier: arguments.verifier.clone(),
        whole_model: *competition,
        ..arguments.checking.options(&arguments.rules)
    };
    let formula = Input::argument(formula);
    let claim = match (assumptions(arguments.assume.as_deref(), list_file), arguments.claim) {
        (Some(list), _) => Claim::under_listed(formula, list),
        (None, Some(Expected::Unsat)) => Claim::unsat(formula),
        (None, Some(Expected::Sat)) => Claim::sat(formula),
        (None, None) => formula.into(),
    };
    let report = console::checker(options)?.writing(outputs).solve(claim);
    let report = report.map_err(console::print_model_of)?;
    console::deliver_model(&report, model.as_deref())?;
    if *competition { Outcome::of_solver(&report) } else { Ok(report.into()) }
}
