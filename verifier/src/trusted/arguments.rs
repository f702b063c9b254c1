//! The command line.

use super::claim::Claim;
use super::options::parse_rules;
use crate::Verifier;
use crate::untrusted::complaint::{Complaint, Paths, thread_count};
use std::ffi::{OsStr, OsString};

/// The flags that name other evidence than one certificate, or a formula to print. Each has a value.
const CLAIM_FLAGS: [&str; 11] = [
    "--model",
    "--assume",
    "--assume-file",
    "--derives",
    "--symmetries",
    "--print-broken",
    "--circuit",
    "--print-circuit",
    "--cubes",
    "--part",
    "--parts",
];

#[derive(Default)]
pub struct Arguments<'a> {
    pub files: Vec<&'a OsStr>,
    pub verifier: Verifier,
    pub has_threads_flag: bool,
    pub claim: Option<Claim>,
    pub claim_flags: Vec<Flag<'a>>,
}

pub struct Flag<'a> {
    pub name: &'a OsStr,
    pub value: &'a OsStr,
}

impl<'a> Arguments<'a> {
    pub fn parse(words: &'a [OsString]) -> Result<Arguments<'a>, Complaint> {
        let mut parsed = Arguments::default();
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or_else(|| Complaint::no_value(word));
            if word == "--ignore-header" {
                parsed.verifier = parsed.verifier.ignore_header(true);
            } else if word == "--rules" {
                parsed.verifier = parsed.verifier.rules(parse_rules(value()?)?);
            } else if word == "--threads" {
                parsed.verifier = parsed.verifier.threads(thread_count(value()?)?);
                parsed.has_threads_flag = true;
            } else if word == "--claim" {
                if parsed.claim.replace(Claim::parse(value()?)?).is_some() {
                    return Err(Complaint::usage("one claim at a time"));
                }
            } else if CLAIM_FLAGS.iter().any(|flag| word == flag) {
                parsed.claim_flags.push(Flag { name: word, value: value()? });
            } else if word != "-" && word.as_encoded_bytes().starts_with(b"-") {
                return Err(Complaint::unknown_flag(word));
            } else {
                parsed.files.push(word);
            }
        }
        Ok(parsed)
    }

    /// A missing certificate is standard input, which cannot hold the formula too.
    pub fn formula_and_certificate(&self) -> Result<Paths<'a>, Complaint> {
        match self.files[..] {
            [formula] if formula != "-" => Ok(Paths { formula, certificate: OsStr::new("-") }),
            [formula, certificate] if formula != "-" || certificate != "-" => {
                Ok(Paths { formula, certificate })
            }
            _ => Err(Complaint::usage("expected a formula and a certificate")),
        }
    }
}
