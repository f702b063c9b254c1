//! The trusted half of Ratchet: replays an LRAT, LPR or LSR certificate without search.
//!
//! If [`run`] prints `s VERIFIED UNSAT`, the clauses in the formula file have no model, whatever
//! bytes the certificate holds. That rests on `kernel.rs`, `dimacs.rs`, `files.rs` and this file,
//! and on `replay.rs` handing the kernel the formula as it was read.
#![forbid(unsafe_code)]

mod claims;
mod dimacs;
mod files;
mod kernel;
mod replay;
mod scan;
mod slots;
mod steps;
mod untrusted;

pub use untrusted::refusal::{Input, Refusal, RefusalKind};

use std::ffi::{OsStr, OsString};
use std::io::{Write, stderr, stdout};
use std::process::ExitCode;

/// Why there is no verdict: an exit status, and a message.
struct Failure(u8, String);

const USAGE: &str = include_str!("usage.txt");
const VERSION: &str = "ratchet-verify 0.1.0";

const NOT_PROVED: u8 = 1;
const BAD_INPUT: u8 = 2;
const EXHAUSTED: u8 = 3;

/// The kinds of step, strongest first.
const RULES: [&str; 4] = ["sr", "pr", "rat", "rup"];

#[derive(Default)]
struct Options<'a> {
    ignore_header: bool,
    /// How many of `RULES`, from the strongest down, are forbidden.
    forbidden: usize,
    /// The flags that ask for another claim than "unsatisfiable", with their values.
    claims: Vec<(&'a OsStr, &'a OsStr)>,
}

/// The whole program, which `rustc` alone can build from this file.
pub fn main() -> ExitCode {
    run(&std::env::args_os().skip(1).collect::<Vec<_>>())
}

/// Runs `ratchet-verify` on its arguments, the program's name left out, and prints the verdict.
pub fn run(arguments: &[OsString]) -> ExitCode {
    let panicked = |_| Err(Failure(BAD_INPUT, "internal error".into()));
    match std::panic::catch_unwind(|| verify(arguments)).unwrap_or_else(panicked) {
        Ok(line) => ExitCode::from(writeln!(stdout(), "{line}").map_or(BAD_INPUT, |()| 0)),
        Err(Failure(status, message)) => {
            // The exit status still tells, where these cannot be written.
            drop(writeln!(stderr(), "ratchet-verify: {message}"));
            drop(writeln!(stdout(), "s NOT VERIFIED"));
            ExitCode::from(status)
        }
    }
}

fn verify(arguments: &[OsString]) -> Result<&'static str, Failure> {
    let (mut files, mut options, mut words) = (Vec::new(), Options::default(), arguments.iter());
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or_else(|| usage(&format!("{word:?} needs a value")));
        match word.to_string_lossy().as_ref() {
            "-h" | "--help" if arguments.len() == 1 => return Ok(USAGE.trim_end()),
            "-V" | "--version" if arguments.len() == 1 => return Ok(VERSION),
            "--ignore-header" => options.ignore_header = true,
            "--rules" => options.forbidden = forbidden_by(value()?)?,
            flag if flag.starts_with('-') && flag != "-" => options.claims.push((word, value()?)),
            _ => files.push(word.as_os_str()),
        }
    }
    let (formula, certificate) = match files[..] {
        _ if !options.claims.is_empty() => return claims::verify(&files, &options),
        [formula] if formula != "-" => (formula, OsStr::new("-")),
        [formula, certificate] if formula != "-" || certificate != "-" => (formula, certificate),
        _ => return Err(usage("expected a formula and a certificate")),
    };
    let formula = files::read_formula(formula, &options)?;
    let _: kernel::Refuted = replay::refute(formula, certificate, &options)?;
    Ok("s VERIFIED UNSAT")
}

fn forbidden_by(rules: &OsStr) -> Result<usize, Failure> {
    RULES.iter().position(|rule| rules == *rule).ok_or_else(|| usage("unknown --rules"))
}

fn usage(cause: &str) -> Failure {
    Failure(BAD_INPUT, format!("{cause}; see --help"))
}
