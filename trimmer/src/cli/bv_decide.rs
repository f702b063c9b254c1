//! `ratchet CNF CERT --lrat ...`: the command line on which Lean's `bv_decide` starts its solver.

use super::console::{self, Outcome};
use super::options::{Console, encoding};
use crate::api::{LeanReader, Options, Output, Outputs};
use crate::base::error::Error;
use crate::context::input::Input;
use std::env::VarError;
use std::ffi::OsString;
use std::path::Path;

/// Holds what `ratchet solve` takes as `--solver`, since Lean passes no arguments of the user's.
const SOLVER: &str = "RATCHET_SOLVER";

/// No subcommand has the option `--lrat`.
pub fn is_caller(words: &[OsString]) -> bool {
    matches!(words, [_, _, _, flag, encoding, ..] if flag == "--lrat" && is_encoding(encoding))
}

fn is_encoding(word: &OsString) -> bool {
    word == "--binary=true" || word == "--binary=false"
}

/// The options after the encoding tune CaDiCaL, and are ignored.
pub fn run(words: &[OsString]) -> Result<Outcome, Error> {
    let (formula, certificate) = (Path::new(&words[1]), Path::new(&words[2]));
    console::answer_as_solver();
    // Lean wants the `s` line first.
    let quiet = Console { quiet: true, ..Console::default() };
    console::begin("solve", &quiet, &[formula], &[certificate])?;
    let solver = match std::env::var(SOLVER) {
        Ok(command) => Some(command).filter(|command| !command.is_empty()),
        Err(VarError::NotPresent) => None,
        Err(error) => return Err(Error::bad_input(error.to_string()).in_file(SOLVER)),
    };
    let mut outputs = Outputs::default().with(Output::Lean, Some(certificate));
    outputs.lean_reader = LeanReader::BvDecide(encoding(words[4] == "--binary=false"));
    // Lean finds a variable's value by its position in the model.
    let checker = console::checker(Options { solver, whole_model: true, ..Options::default() })?;
    let report = checker.writing(outputs).solve(Input::argument(formula))?;
    console::deliver_model(&report, None)?;
    Outcome::of_solver(&report)
}
