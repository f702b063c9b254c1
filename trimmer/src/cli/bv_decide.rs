//! `ratchet CNF CERT --lrat ...`: the command line on which Lean's `bv_decide` starts its solver.

use super::console::{self, Outcome};
use super::options::{Console, encoding};
use crate::api::{LeanOutput, LeanReader, Options, Outputs};
use crate::base::error::Error;
use crate::base::types::{Lit, Var};
use crate::run::input::Input;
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
    let reader = LeanReader::BvDecide(encoding(words[4] == "--binary=false"));
    let lean = Some(LeanOutput { path: certificate.into(), reader });
    let (options, outputs) =
        (Options { solver, ..Options::default() }, Outputs { lean, ..Outputs::default() });
    let findings = console::call(&options, &outputs).solve(Input::argument(formula).into())?;
    if let Some(model) = &findings.model {
        console::print_model_last(&by_variable(model))?;
    }
    Ok(findings.confirmed.into())
}

/// Lean finds a variable's value by its position, and takes those past the end to be true. The
/// verifier has found a true literal in each clause, so any value will do for the rest.
fn by_variable(model: &[Lit]) -> Vec<Lit> {
    let largest = model.iter().map(|lit| lit.var().0).max().unwrap_or(0);
    let mut values = Vec::from_iter((1..=largest).map(|var| Var(var).positive()));
    for lit in model {
        values[lit.var().index() - 1] = *lit;
    }
    values
}
