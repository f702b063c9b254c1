//! `ratchet solve`: runs a solver, and verifies its answer as it comes.

use super::claims::assumptions;
use super::console::{self, Outcome};
use super::options::{Checking, Console, OutputFlags, RuleFlags};
use crate::api::{Claim, Keeper, Options, Output, Repeat};
use crate::base::error::Error;
use crate::context::input::Input;
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Expected {
    /// The formula has no model
    Unsat,
    /// The formula has a model
    Sat,
    /// Both will do, and --output then gets a model's v lines too
    Either,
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
    /// Break these symmetries first; the verdict is about the formula as it is given
    #[arg(long, value_name = "FILE", conflicts_with_all = ["assume", "assume_file"])]
    symmetries: Option<PathBuf>,
    /// The answer that is expected; the other one fails the run [default: both will do]
    #[arg(long, conflicts_with_all = ["assume", "assume_file"])]
    claim: Option<Expected>,
    /// Answer as a solver does: s UNSATISFIABLE and 20, s SATISFIABLE and 10, or s UNKNOWN
    #[arg(long)]
    competition: bool,
    /// Write the v lines of a satisfiable formula here, not to standard output
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Write a folder to publish, with all that a referee needs to recheck the verdict
    #[arg(long, value_name = "OUT")]
    bundle: Option<PathBuf>,
    /// Verify with this command, which may have arguments, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    /// If the run fails, keep the solver's files and a command that repeats it, in a new folder here
    #[arg(long, value_name = "DIR")]
    keep_failures: Option<PathBuf>,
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
    let outputs = arguments.outputs.outputs().with(Output::Bundle, arguments.bundle.as_ref());
    let list_file = arguments.assume_file.as_deref();
    let symmetries = arguments.symmetries.as_deref();
    let inputs: Vec<_> =
        [formula.as_path()].into_iter().chain(list_file).chain(symmetries).collect();
    console::begin_with("solve", console, &inputs, &outputs, model.as_deref())?;
    if model.is_some() && matches!(arguments.claim, Some(Expected::Unsat)) {
        return Err(Error::bad_input(
            "--model cannot go with --claim unsat: a model fails that claim",
        ));
    }
    let mut options = Options {
        solver: arguments.solver.clone(),
        verifier: arguments.verifier.clone(),
        whole_model: *competition,
        time_limit: console.time_limit,
        ..arguments.checking.options(&arguments.rules)
    };
    if let Some(parent) = &arguments.keep_failures {
        let name = formula.file_stem().unwrap_or_default().to_string_lossy();
        let claim = match arguments.claim {
            Some(Expected::Unsat) => "unsat",
            Some(Expected::Sat) => "sat",
            Some(Expected::Either) | None => "either",
        };
        let keeper = Keeper::begin(parent, &name, &options, Repeat::Solve(claim))?;
        options.failure_folder = Some(keeper.folder.clone());
        console::keep_failure(keeper);
    }
    let formula = Input::argument(formula);
    let claim = match (assumptions(arguments.assume.as_deref(), list_file), arguments.claim) {
        (Some(list), _) => Claim::under_listed(formula, list),
        (None, Some(Expected::Unsat)) => Claim::unsat(formula),
        (None, Some(Expected::Sat)) => Claim::sat(formula),
        (None, Some(Expected::Either)) => Claim::either(formula),
        (None, None) => formula.into(),
    };
    let claim = claim.with_symmetries(symmetries.map(Input::argument));
    let report = console::checker(options)?.writing(outputs).solve(claim);
    let report = report.map_err(console::print_model_of)?;
    console::deliver_model(&report, model.as_deref())?;
    if *competition { Outcome::of_solver(&report) } else { Ok(report.into()) }
}
