//! The program: from the arguments to the `s` line and the exit status.

use super::arguments::Arguments;
use super::claim::Claim;
use super::{claim_flags, files};
use crate::Refuted;
use crate::untrusted::complaint::Complaint;
use std::ffi::OsString;
use std::io::{Write, stderr, stdout};
use std::panic::catch_unwind;
use std::process::ExitCode;

const USAGE: &str = include_str!("usage.txt");
pub const VERSION_LINE: &str = "ratchet-verify 0.1.0\n";

/// How a run ends that succeeds. A verdict cannot be made without its evidence.
pub enum Outcome {
    Unsat(Refuted),
    OtherClaim(claim_flags::Evidence),
    /// The rest of the output, which is no verdict.
    Note(&'static str),
}

/// The whole program, which `rustc` alone can build from `lib.rs`.
pub fn main() -> ExitCode {
    run(&Vec::from_iter(std::env::args_os().skip(1)))
}

/// Runs `ratchet-verify` on its arguments, the program's name left out, and prints the verdict.
pub fn run(arguments: &[OsString]) -> ExitCode {
    match catch_unwind(|| decide(arguments)).unwrap_or_else(|_| Err(Complaint::internal())) {
        Ok(outcome) => match write!(stdout(), "{}", last_lines(outcome)) {
            Ok(()) => ExitCode::SUCCESS,
            Err(_) => ExitCode::from(2),
        },
        Err(complaint) => {
            // The exit status still tells, where these cannot be written.
            drop(writeln!(stderr(), "ratchet-verify: {}", one_line(&complaint.message)));
            drop(writeln!(stdout(), "s NOT VERIFIED"));
            ExitCode::from(complaint.status.max(1))
        }
    }
}

fn decide(words: &[OsString]) -> Result<Outcome, Complaint> {
    match words {
        [word] if word == "-h" || word == "--help" => return Ok(Outcome::Note(USAGE)),
        [word] if word == "-V" || word == "--version" => return Ok(Outcome::Note(VERSION_LINE)),
        _ => {}
    }
    let arguments = Arguments::parse(words)?;
    if !arguments.claim_flags.is_empty() {
        return claim_flags::decide(&arguments);
    }
    let paths = arguments.formula_and_certificate()?;
    let formula = files::read(paths.formula)?;
    let claim = arguments.claim.unwrap_or_else(|| Claim::about(&formula));
    if claim != Claim::Unsat {
        return claim_flags::decide_other(claim, &formula, paths, arguments.verifier);
    }
    let refuted = arguments.verifier.unsat(&formula, files::open(paths.certificate)?);
    refuted.map(Outcome::Unsat).map_err(|refusal| paths.blame(&refusal))
}

fn last_lines(outcome: Outcome) -> String {
    match outcome {
        Outcome::Unsat(Refuted { .. }) => "s VERIFIED UNSAT\n".into(),
        Outcome::OtherClaim(evidence) => evidence.lines(),
        Outcome::Note(text) => text.into(),
    }
}

/// No message can start a line of its own, and so pass for a verdict.
pub fn one_line(message: &str) -> String {
    message.replace(char::is_control, "?")
}
