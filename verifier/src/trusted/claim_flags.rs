//! The flags that name other evidence than one certificate, or ask for a formula to be printed.

use super::arguments::{Arguments, Flag};
use super::files::{open, read};
use super::parts;
use super::verdict::Verdict;
use crate::untrusted::complaint::Complaint;
use std::io::stdout;

/// Returns `None` if a formula was printed, which is no verdict.
pub fn decide(formula: &[u8], arguments: &Arguments) -> Result<Option<Verdict>, Complaint> {
    if arguments.claim_flags.iter().any(|flag| flag.name == "--cubes") {
        return parts::decide(formula, arguments).map(Some);
    }
    let [flag] = &arguments.claim_flags[..] else {
        return Err(Complaint::usage("one claim at a time"));
    };
    let Arguments { paths, verifier, .. } = *arguments;
    let certificate = || open(paths.certificate);
    let verdict = match flag.name {
        "--print-broken" | "--print-circuit" => {
            return print_formula(formula, flag, arguments).map(|()| None);
        }
        "--model" => verifier.model(formula, open(flag.value)?).map(Verdict::Sat),
        "--assume" => {
            let assumptions = flag.value.as_encoded_bytes();
            verifier.core(formula, assumptions, certificate()?).map(Verdict::Core)
        }
        "--assume-file" => {
            verifier.core(formula, &read(flag.value)?, certificate()?).map(Verdict::Core)
        }
        "--derives" => {
            let target = read(flag.value)?;
            verifier.derivation(formula, &target, certificate()?).map(Verdict::Derivation)
        }
        "--symmetries" => {
            let symmetries = read(flag.value)?;
            verifier.unsat_with_symmetries(formula, &symmetries, certificate()?).map(Verdict::Unsat)
        }
        "--circuit" => {
            verifier.circuit(formula, &read(flag.value)?, certificate()?).map(Verdict::Value)
        }
        _ => return Err(Complaint::misplaced_flag(flag.name)),
    };
    let source = if flag.name == "--assume" { flag.name.as_ref() } else { flag.value };
    verdict.map(Some).map_err(|refusal| paths.blame(source, &refusal))
}

fn print_formula(formula: &[u8], flag: &Flag, arguments: &Arguments) -> Result<(), Complaint> {
    let file = read(flag.value)?;
    let written = if flag.name == "--print-broken" {
        arguments.verifier.write_broken_formula(formula, &file, stdout().lock())
    } else {
        arguments.verifier.write_circuit_formula(formula, &file, stdout().lock())
    };
    written.map_err(|refusal| arguments.paths.blame(flag.value, &refusal))
}
