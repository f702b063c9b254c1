//! The command line: arguments, the console, signals and exit statuses. Each subcommand has a file,
//! which turns its flags into one call of the library.

mod batch;
mod break_symmetries;
mod bv_decide;
mod campaign;
mod campaign_page;
mod check;
mod claims;
#[cfg(test)]
mod combinations;
pub mod console;
mod convert;
mod cube;
mod drat_trim;
mod extend_model;
mod flags;
mod generate;
mod manual;
mod options;
mod outcome;
mod progress;
mod prove;
mod record;
mod reports;
mod signals;
mod solve;
mod trim;
mod values;
mod verify;

use crate::base::error::Error;
use crate::context::Program;
use clap::{CommandFactory, FromArgMatches, Parser};
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

const EXIT_STATUS: &str = "\
Exit status:
  0  the claim holds
  1  the input is well formed and does not prove the claim
  2  wrong usage, or a file that is missing, malformed, cut short or past a limit
  3  out of time, memory or disk";

/// Checks the proofs that SAT solvers write
#[derive(Parser)]
#[command(name = "ratchet", version, after_help = EXIT_STATUS)]
enum Command {
    /// Trim a proof, then verify the certificate: the main job
    Check(check::Arguments),
    /// Run a solver, and verify its answer while it works
    Solve(solve::Arguments),
    /// Check many instances at once, from folders or a list
    Batch(batch::Arguments),
    /// Turn a proof into a certificate with hints, without verifying it
    Trim(trim::Arguments),
    /// Verify a certificate, compressed or not
    Verify(verify::Arguments),
    /// Decide a small formula with the embedded search, and verify the answer
    Prove(prove::Arguments),
    /// Split a formula into cubes by lookahead
    Cube(cube::Arguments),
    /// Certify a formula cube by cube, on local cores or on Slurm
    Campaign(campaign::Arguments),
    /// Rewrite a proof or a certificate in binary or in text
    Convert(convert::Arguments),
    /// Add lex-leader constraints for a formula's symmetries
    BreakSymmetries(break_symmetries::Arguments),
    /// Turn a model of a simplified formula into one of the original, and verify it
    ExtendModel(extend_model::Arguments),
    /// Write a pigeon hole formula and its short proof
    Generate(generate::Arguments),
    /// Check a proof, with the options and the output of drat-trim
    DratTrim(drat_trim::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, or that of a subcommand
    Man {
        /// Such as: check, or: campaign run
        subcommand: Vec<String>,
    },
}

/// Does what the words of a command line ask for, and exits.
pub fn main(mut words: Vec<OsString>, program: Program) -> ExitCode {
    let called_as = words.first().and_then(|program| Path::new(program).file_stem());
    if called_as.is_some_and(|name| name == "drat-trim" || name == "dpr-trim") {
        words.splice(..1, ["ratchet".into(), "drat-trim".into()]);
    }
    console::start(program);
    signals::install();
    if bv_decide::is_caller(&words) {
        console::finish(bv_decide::run(&words));
    }
    let outcome = match parse(words) {
        Ok(Command::Check(arguments)) => check::run(&arguments),
        Ok(Command::Solve(arguments)) => solve::run(&arguments),
        Ok(Command::Batch(arguments)) => batch::run(&arguments),
        Ok(Command::Trim(arguments)) => trim::run(&arguments),
        Ok(Command::Verify(arguments)) => verify::run(&arguments),
        Ok(Command::Prove(arguments)) => prove::run(&arguments),
        Ok(Command::Cube(arguments)) => cube::run(&arguments),
        Ok(Command::Campaign(arguments)) => campaign::run(&arguments),
        Ok(Command::Convert(arguments)) => convert::run(&arguments),
        Ok(Command::BreakSymmetries(arguments)) => break_symmetries::run(&arguments),
        Ok(Command::ExtendModel(arguments)) => extend_model::run(&arguments),
        Ok(Command::Generate(arguments)) => generate::run(&arguments),
        Ok(Command::DratTrim(arguments)) => drat_trim::run(&arguments),
        Ok(Command::Completions { shell }) => {
            return manual::completions(Command::command(), shell);
        }
        Ok(Command::Man { subcommand }) => return manual::page(Command::command(), &subcommand),
        Err(wanted) if !wanted.use_stderr() => wanted.exit(),
        Err(wrong) => {
            Err(Error::bad_input(wrong.to_string().trim_start_matches("error: ").trim_end()))
        }
    };
    console::finish(outcome)
}

fn parse(mut words: Vec<OsString>) -> Result<Command, clap::Error> {
    if words.get(1).is_some_and(|word| word == "drat-trim") {
        let known = drat_trim::without_unknown_options(words.split_off(2));
        words.extend(known);
    }
    let matches = Command::command().try_get_matches_from(&words)?;
    record::record_command_line(console::context(), &words, &matches);
    Command::from_arg_matches(&matches)
}
