//! How a command succeeds, and the `s` line and the exit status that say so.

use crate::api::{DratTrimVerdict, Report};
use crate::base::error::Error;
use crate::campaign::audit::Audited;
use crate::process::verifier::{Confirmed, PartRefuted, Verdict};

#[derive(Clone, Copy)]
pub enum Outcome {
    Verified(Confirmed),
    /// The same in a solver's words.
    Solved(Decision),
    /// The same in drat-trim's words.
    DratTrim(DratTrimVerdict),
    /// One part of a split into cubes has no model, which says nothing of the formula.
    Part(PartRefuted),
    /// The verifier has confirmed the expected answer for each instance of a batch.
    AllVerified,
    /// The command did its job, and nothing is verified.
    Done(&'static str),
}

/// The verifier's answer to the question "is this formula satisfiable?".
#[derive(Clone, Copy)]
pub struct Decision {
    confirmed: Confirmed,
    words: &'static str,
    exit_status: u8,
}

impl Outcome {
    /// Only a model or a refutation has words among a solver's.
    pub fn of_solver(report: &Report) -> Result<Outcome, Error> {
        let (words, exit_status) = match report.verdict() {
            Verdict::Sat => ("SATISFIABLE", 10),
            Verdict::Unsat => ("UNSATISFIABLE", 20),
            other => return Err(Error::not_proved(format!("{other} does not decide the formula"))),
        };
        Ok(Outcome::Solved(Decision { confirmed: report.confirmed(), words, exit_status }))
    }

    /// What follows `s `, and the exit status.
    pub fn words_and_status(self) -> (&'static str, u8) {
        match self {
            Outcome::Verified(confirmed) => (confirmed.verdict().words(), 0),
            Outcome::Solved(decision) => (decision.words, decision.exit_status),
            Outcome::DratTrim(DratTrimVerdict::Verified) => ("VERIFIED", 0),
            Outcome::DratTrim(DratTrimVerdict::Derivation) => ("DERIVATION", 1),
            Outcome::Part(PartRefuted { .. }) => ("VERIFIED PART", 0),
            Outcome::AllVerified => ("VERIFIED ALL", 0),
            Outcome::Done(words) => (words, 0),
        }
    }

    /// The report's field `verdict`.
    pub fn verdict(self) -> &'static str {
        match self {
            Outcome::Solved(decision) => decision.confirmed.verdict().words(),
            Outcome::Verified(_)
            | Outcome::DratTrim(_)
            | Outcome::Part(_)
            | Outcome::AllVerified
            | Outcome::Done(_) => self.words_and_status().0,
        }
    }
}

impl From<Report> for Outcome {
    fn from(report: Report) -> Outcome {
        Outcome::Verified(report.confirmed())
    }
}

impl From<Audited> for Outcome {
    fn from(audited: Audited) -> Outcome {
        match audited {
            Audited::Confirmed(confirmed) => Outcome::Verified(confirmed),
            Audited::Receipts => Outcome::Done("RECEIPTS COMPLETE"),
        }
    }
}
