//! The program: from the arguments to the `s` line and the exit status.

use super::arguments::Arguments;
use super::claim::{Claim, is_interaction};
use super::verdict::Verdict;
use super::{claim_flags, either, files};
use crate::Rules;
use crate::untrusted::complaint::Complaint;
use std::ffi::OsString;
use std::io::{Write, stderr, stdout};
use std::panic::catch_unwind;
use std::process::ExitCode;

const USAGE: &str = include_str!("usage.txt");
pub const VERSION_LINE: &str = "ratchet-verify 0.1.0\n";

/// The whole program.
pub fn main() -> ExitCode {
    run(&Vec::from_iter(std::env::args_os().skip(1)))
}

/// Runs `ratchet-verify` on its arguments, the program's name left out, and prints the verdict.
pub fn run(arguments: &[OsString]) -> ExitCode {
    match catch_unwind(|| decide(arguments)).unwrap_or_else(|_| Err(Complaint::internal())) {
        Ok(lines) => match stdout().write_all(lines.as_bytes()) {
            Ok(()) => ExitCode::SUCCESS,
            Err(_) => ExitCode::from(2),
        },
        Err(complaint) => {
            // The exit status still tells, where these cannot be written.
            drop(writeln!(stderr(), "ratchet-verify: {}", one_line(&complaint.message)));
            drop(writeln!(stdout(), "s NOT VERIFIED"));
            ExitCode::from(u8::max(complaint.status, 1))
        }
    }
}

/// The rest of the output of a run that succeeds.
fn decide(words: &[OsString]) -> Result<String, Complaint> {
    match words {
        [word] if word == "-h" || word == "--help" => return Ok(USAGE.into()),
        [word] if word == "-V" || word == "--version" => return Ok(VERSION_LINE.into()),
        _ => {}
    }
    let arguments = Arguments::parse(words)?;
    let formula = files::read(arguments.paths.formula)?;
    let verdict = match arguments.claim_flags[..] {
        [] => Some(by_certificate(&formula, &arguments)?),
        _ => claim_flags::decide(&formula, &arguments)?,
    };
    match verdict {
        Some(verdict) if verdict.formula() == formula => Ok(verdict.lines()),
        Some(_) => Err(Complaint::internal()),
        None => Ok(String::new()),
    }
}

/// The claims whose evidence is one file, in the certificate's place.
fn by_certificate(formula: &[u8], arguments: &Arguments) -> Result<Verdict, Complaint> {
    let Arguments { paths, verifier, .. } = *arguments;
    let certificate = || files::open(paths.certificate);
    let verdict = match arguments.claim.unwrap_or_else(|| Claim::about(formula)) {
        Claim::Unsat => verifier.unsat(formula, certificate()?).map(Verdict::Unsat),
        Claim::Sat => verifier.model(formula, certificate()?).map(Verdict::Sat),
        Claim::Either => return either::decide(formula, arguments),
        Claim::Answers if is_interaction(formula) => {
            verifier.answers(formula, certificate()?).map(Verdict::Answers)
        }
        Claim::Answers => return Err(Complaint::no_interaction(paths.formula)),
        Claim::Value(value) if verifier.settings.rules == Rules::Sr => {
            verifier.quantified(formula, value, certificate()?).map(Verdict::Value)
        }
        Claim::Value(_) => return Err(Complaint::usage("a quantified formula takes no --rules")),
    };
    verdict.map_err(|refusal| paths.blame(paths.certificate, &refusal))
}

/// No message can start a line of its own, and so pass for a verdict.
pub fn one_line(message: &str) -> String {
    message.replace(char::is_control, "?")
}
