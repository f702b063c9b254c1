//! `ratchet-verify-unsat FORMULA [CERTIFICATE]`: verifies that a DIMACS formula has no model, by a
//! certificate in LRAT, LPR or LSR. A missing certificate, or `-`, is standard input.
//!
//! Exit status: 0 verified, 1 not proved, 2 bad usage or a malformed file.
#![forbid(unsafe_code)]

mod reader;

use ::ratchet_kernel::claim::Settings;
use ::ratchet_kernel::step::Rules;
use reader::{Reader, Refusal};
use std::ffi::{OsStr, OsString};
use std::io::{Read, Write, stderr, stdin, stdout};
use std::process::ExitCode;

const USAGE: &str = "usage: ratchet-verify-unsat FORMULA [CERTIFICATE]";
const SETTINGS: Settings = Settings { ignore_header: false, rules: Rules::Sr };

fn main() -> ExitCode {
    let (line, status) = match verify(&Vec::from_iter(std::env::args_os().skip(1))) {
        Ok(()) => ("s VERIFIED UNSAT", 0),
        Err(Refusal { is_bad_input, message }) => {
            // No message can start a line of its own, and so pass for a verdict.
            let message = str::replace(&message, char::is_control, "?");
            drop(writeln!(stderr(), "ratchet-verify-unsat: {message}"));
            ("s NOT VERIFIED", if is_bad_input { 2 } else { 1 })
        }
    };
    ExitCode::from(if writeln!(stdout(), "{line}").is_ok() { status } else { 2 })
}

/// Succeeds only with the kernel's evidence about the bytes of the first file.
fn verify(arguments: &[OsString]) -> Result<(), Refusal> {
    let is_flag = |word: &OsString| word != "-" && word.as_encoded_bytes().starts_with(b"-");
    let (formula_path, certificate_path) = match arguments {
        _ if arguments.iter().any(is_flag) => return Err(Refusal::bad_input(USAGE)),
        [formula] if formula != "-" => (formula, OsStr::new("-")),
        [formula, certificate] if formula != "-" || certificate != "-" => (formula, &**certificate),
        _ => return Err(Refusal::bad_input(USAGE)),
    };
    let mut formula = Vec::new();
    let read = open(formula_path)?.read_to_end(&mut formula);
    read.map_err(|error| Refusal::bad_input(error).at(formula_path.display()))?;
    let mut reader = Reader::new(open(certificate_path)?);
    match ::ratchet_kernel::unsat::refute(&formula, SETTINGS, &mut reader) {
        Ok(evidence) if evidence.formula() == formula => Ok(()),
        Ok(_) => Err(Refusal::bad_input("the evidence is about another formula")),
        Err(failure) => Err(reader.explain(failure, &formula, formula_path, certificate_path)),
    }
}

fn open(path: &OsStr) -> Result<Box<dyn Read + Sync>, Refusal> {
    if path == "-" {
        return Ok(Box::new(stdin()));
    }
    match std::fs::File::open(path) {
        Ok(file) => Ok(Box::new(file)),
        Err(error) => Err(Refusal::bad_input(error).at(path.display())),
    }
}
