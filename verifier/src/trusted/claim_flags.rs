//! The flags that ask for another claim than "unsatisfiable", or for a formula to be printed.

use super::arguments::{Arguments, Flag};
use super::claim::{Claim, is_interaction};
use super::files::{open, read};
use super::parts;
use super::program::Outcome;
use crate::untrusted::complaint::{Complaint, Paths, only_one_pipe};
use crate::{Answers, Core, Derived, Evaluated, PartRefuted, Rules, Satisfied, Verifier};
use std::ffi::OsStr;
use std::io::stdout;

pub enum Evidence {
    Sat(Satisfied),
    Derivation(Derived),
    Part(PartRefuted),
    Value(Evaluated),
    Core(Core),
    Answers(Answers),
}

impl Evidence {
    pub fn lines(self) -> String {
        match self {
            Evidence::Sat(Satisfied { .. }) => "s VERIFIED SAT\n".into(),
            Evidence::Derivation(Derived { .. }) => "s VERIFIED DERIVATION\n".into(),
            Evidence::Part(PartRefuted { .. }) => "s VERIFIED PART\n".into(),
            Evidence::Value(evidence) if evidence.value() => "s VERIFIED TRUE\n".into(),
            Evidence::Value(_) => "s VERIFIED FALSE\n".into(),
            Evidence::Core(core) => core.lines(),
            Evidence::Answers(answers) => answers.lines(),
        }
    }
}

pub fn decide(arguments: &Arguments) -> Result<Outcome, Complaint> {
    let is_foreign =
        |flag: &&Flag| arguments.claim.is_some_and(|claim| !claim.goes_with(flag.name));
    if let Some(flag) = arguments.claim_flags.iter().find(is_foreign) {
        return Err(Complaint::other_claim(flag.name));
    }
    if arguments.claim_flags.iter().any(|flag| flag.name == "--cubes") {
        return parts::decide(arguments);
    }
    let [flag] = &arguments.claim_flags[..] else {
        return Err(Complaint::usage("one claim at a time"));
    };
    match (flag.name.to_str(), &arguments.files[..]) {
        (Some("--model" | "--print-broken" | "--print-circuit"), [formula]) => {
            without_certificate(flag, formula, arguments.verifier)
        }
        (Some("--derives" | "--symmetries" | "--circuit"), [_] | [_, _]) => {
            with_certificate(flag, arguments.formula_and_certificate()?, arguments.verifier)
        }
        (Some("--assume" | "--assume-file"), [_] | [_, _]) => {
            under_assumptions(flag, arguments.formula_and_certificate()?, arguments.verifier)
        }
        _ => Err(Complaint::misplaced_flag(flag.name)),
    }
}

/// The claims besides "unsatisfiable" whose evidence is one file, in the certificate's place.
pub fn decide_other(
    claim: Claim,
    formula: &[u8],
    paths: Paths,
    verifier: Verifier,
) -> Result<Outcome, Complaint> {
    let certificate = open(paths.certificate)?;
    let evidence = match claim {
        Claim::Sat => verifier.model(formula, certificate).map(Evidence::Sat),
        Claim::Answers if is_interaction(formula) => {
            verifier.answers(formula, certificate).map(Evidence::Answers)
        }
        Claim::Value(value) if verifier.settings.rules == Rules::Sr => {
            verifier.quantified(formula, value, certificate).map(Evidence::Value)
        }
        Claim::Value(_) => return Err(Complaint::usage("a quantified formula takes no --rules")),
        Claim::Answers | Claim::Unsat => return Err(Complaint::no_interaction(paths.formula)),
    };
    evidence.map(Outcome::OtherClaim).map_err(|refusal| paths.blame(&refusal))
}

fn under_assumptions(flag: &Flag, paths: Paths, verifier: Verifier) -> Result<Outcome, Complaint> {
    let (name, assumptions) = if flag.name == "--assume" {
        (flag.name, flag.value.as_encoded_bytes().to_vec())
    } else {
        only_one_pipe(&[paths.formula, paths.certificate, flag.value])?;
        (flag.value, read(flag.value)?)
    };
    let core = verifier.core(&read(paths.formula)?, &assumptions, open(paths.certificate)?);
    let core = core.map_err(|refusal| paths.blame_or(name, &refusal))?;
    Ok(Outcome::OtherClaim(Evidence::Core(core)))
}

fn with_certificate(flag: &Flag, paths: Paths, verifier: Verifier) -> Result<Outcome, Complaint> {
    only_one_pipe(&[paths.formula, paths.certificate, flag.value])?;
    let formula = read(paths.formula)?;
    let blame = |refusal| paths.blame_or(flag.value, &refusal);
    let file = read(flag.value)?;
    let certificate = open(paths.certificate)?;
    if flag.name == "--symmetries" {
        let refuted = verifier.unsat_with_symmetries(&formula, &file, certificate);
        return refuted.map(Outcome::Unsat).map_err(blame);
    }
    let evidence = if flag.name == "--derives" {
        verifier.derivation(&formula, &file, certificate).map(Evidence::Derivation)
    } else {
        verifier.circuit(&formula, &file, certificate).map(Evidence::Value)
    };
    evidence.map(Outcome::OtherClaim).map_err(blame)
}

fn without_certificate(
    flag: &Flag,
    path: &OsStr,
    verifier: Verifier,
) -> Result<Outcome, Complaint> {
    only_one_pipe(&[path, flag.value])?;
    let blame = |refusal| Paths { formula: path, certificate: flag.value }.blame(&refusal);
    let formula = read(path)?;
    if flag.name == "--model" {
        let satisfied = verifier.model(&formula, open(flag.value)?).map_err(blame)?;
        return Ok(Outcome::OtherClaim(Evidence::Sat(satisfied)));
    }
    let file = read(flag.value)?;
    let out = stdout().lock();
    let written = if flag.name == "--print-broken" {
        verifier.write_broken_formula(&formula, &file, out)
    } else {
        verifier.write_circuit_formula(&formula, &file, out)
    };
    written.map(|()| Outcome::Note("")).map_err(blame)
}
