//! How a job has ended. Each variant becomes a dictionary.

use pyo3::prelude::*;
use ratchet::{Certificate, Encoding, Error, Place, Report};

#[derive(IntoPyObject)]
pub enum Outcome {
    Verified { report: String, core: Option<Vec<usize>>, model: Option<Vec<i32>> },
    Trimmed { certificate: Vec<u8>, core: Option<Vec<usize>> },
    Failed { failure: Failure },
}

#[derive(IntoPyObject, Default)]
pub struct Failure {
    kind: &'static str,
    message: String,
    file: Option<String>,
    line: Option<u64>,
    byte: Option<u64>,
    explanation: Option<Explanation>,
    model: Option<Vec<i32>>,
}

#[derive(IntoPyObject)]
struct Explanation {
    lemma: Vec<i32>,
    witness: Option<Vec<i32>>,
    candidate: Option<Vec<i32>>,
    deleted: Vec<Vec<i32>>,
    assignment: Vec<i32>,
}

impl Outcome {
    pub fn of_certificate(trimmed: &Certificate, encoding: Encoding) -> Outcome {
        let mut certificate = Vec::new();
        match trimmed.write(&mut certificate, encoding) {
            Ok(()) => Outcome::Trimmed { certificate, core: trimmed.core().ok() },
            Err(error) => Outcome::exhausted(format!("cannot write the certificate: {error}")),
        }
    }

    pub fn exhausted(message: String) -> Outcome {
        Outcome::Failed { failure: Failure { kind: "exhausted", message, ..Failure::default() } }
    }
}

impl From<&Report> for Outcome {
    fn from(report: &Report) -> Outcome {
        Outcome::Verified {
            report: report.to_json(),
            core: report.core().map(Vec::from),
            model: report.model().map(Vec::from),
        }
    }
}

impl From<&Error> for Outcome {
    fn from(error: &Error) -> Outcome {
        let (line, byte) = match error.place() {
            Some(Place::Line(line)) => (Some(line), None),
            Some(Place::Byte(byte)) => (None, Some(byte)),
            _ => (None, None),
        };
        let explanation = error.explanation().cloned().map(|it| Explanation {
            lemma: it.lemma,
            witness: it.witness,
            candidate: it.candidate,
            deleted: it.deleted,
            assignment: it.assignment,
        });
        let failure = Failure {
            kind: error.code(),
            message: error.message().into(),
            file: error.file().map(String::from),
            line,
            byte,
            explanation,
            model: error.model().map(Vec::from),
        };
        Outcome::Failed { failure }
    }
}
