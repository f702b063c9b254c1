//! The command line.

use super::claim::Claim;
use super::options::parse_rules;
use crate::untrusted::complaint::{self, Complaint};
use crate::{Input, Refusal, Verifier};
use std::ffi::{OsStr, OsString};

/// The flags that choose a claim or its evidence, and go with a certificate. Each has a value.
const WITH_CERTIFICATE: [&str; 7] =
    ["--assume", "--assume-file", "--derives", "--symmetries", "--circuit", "--cubes", "--part"];
/// Those that take the certificate's place.
const WITHOUT_CERTIFICATE: [&str; 4] = ["--model", "--parts", "--print-broken", "--print-circuit"];

#[derive(Default)]
pub struct Arguments<'a> {
    pub paths: Paths<'a>,
    pub verifier: Verifier,
    pub has_threads_flag: bool,
    pub claim: Option<Claim>,
    pub claim_flags: Vec<Flag<'a>>,
}

#[derive(Clone, Copy, Default)]
pub struct Paths<'a> {
    pub formula: &'a OsStr,
    /// Or the file of the flag that takes its place.
    pub certificate: &'a OsStr,
    /// What a solver printed, if it comes beside a certificate.
    pub output: Option<&'a OsStr>,
}

pub struct Flag<'a> {
    pub name: &'static str,
    pub value: &'a OsStr,
}

impl<'a> Arguments<'a> {
    pub fn parse(words: &'a [OsString]) -> Result<Arguments<'a>, Complaint> {
        let mut parsed = Arguments::default();
        let mut files = Vec::new();
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or_else(|| Complaint::no_value(word));
            let mut claim_flags = WITH_CERTIFICATE.into_iter().chain(WITHOUT_CERTIFICATE);
            if word == "--ignore-header" {
                parsed.verifier = parsed.verifier.ignore_header(true);
            } else if word == "--rules" {
                parsed.verifier = parsed.verifier.rules(parse_rules(value()?)?);
            } else if word == "--threads" {
                parsed.verifier = parsed.verifier.threads(complaint::thread_count(value()?)?);
                parsed.has_threads_flag = true;
            } else if word == "--claim" {
                if parsed.claim.replace(Claim::parse(value()?)?).is_some() {
                    return Err(Complaint::usage("one claim at a time"));
                }
            } else if let Some(name) = claim_flags.find(|name| word == name) {
                parsed.claim_flags.push(Flag { name, value: value()? });
            } else if word != "-" && word.as_encoded_bytes().starts_with(b"-") {
                return Err(Complaint::unknown_flag(word));
            } else {
                files.push(word.as_os_str());
            }
        }
        parsed.check_claim()?;
        // For either answer, the one flag that may be left is `--model`.
        let is_either = parsed.claim == Some(Claim::Either) && parsed.claim_flags.len() == 1;
        let output = parsed.claim_flags.pop_if(|_| is_either && files.len() == 2);
        parsed.paths = parsed.assign(&files)?;
        parsed.paths.output = output.map(|flag| flag.value);
        parsed.check_pipes()?;
        Ok(parsed)
    }

    fn check_claim(&self) -> Result<(), Complaint> {
        let Some(claim) = self.claim else { return Ok(()) };
        match self.claim_flags.iter().find(|flag| !claim.goes_with(flag.name)) {
            Some(flag) => Err(Complaint::other_claim(flag.name)),
            None => Ok(()),
        }
    }

    /// A missing certificate is standard input.
    fn assign(&self, files: &[&'a OsStr]) -> Result<Paths<'a>, Complaint> {
        let instead = self.claim_flags.iter().find(|flag| WITHOUT_CERTIFICATE.contains(&flag.name));
        let paths = |formula, certificate| Ok(Paths { formula, certificate, output: None });
        match (files, instead) {
            (&[formula], None) => paths(formula, OsStr::new("-")),
            (&[formula, certificate], None) => paths(formula, certificate),
            (&[formula], Some(flag)) => paths(formula, flag.value),
            (_, Some(flag)) => Err(Complaint::misplaced_flag(flag.name)),
            (_, None) => Err(Complaint::usage("expected a formula and a certificate")),
        }
    }

    fn check_pipes(&self) -> Result<(), Complaint> {
        let others = self.claim_flags.iter().filter(|flag| WITH_CERTIFICATE.contains(&flag.name));
        let paths =
            others.map(|flag| flag.value).chain([self.paths.formula, self.paths.certificate]);
        if paths.chain(self.paths.output).filter(|path| *path == "-").count() > 1 {
            return Err(Complaint::usage("only one file can be standard input"));
        }
        Ok(())
    }
}

impl Paths<'_> {
    /// Names the file that a refusal is about. `other` is the one that a claim's flag names.
    pub fn blame(&self, other: &OsStr, refusal: &Refusal) -> Complaint {
        let path = match refusal.input() {
            Input::Formula => self.formula,
            Input::Certificate | Input::Parts => self.certificate,
            Input::Output => "standard output".as_ref(),
            _ => other,
        };
        Complaint::about(path, refusal)
    }
}
