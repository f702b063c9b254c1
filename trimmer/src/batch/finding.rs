//! How an instance has ended.

use super::instance::Expected;
use crate::base::error::{Culprit, Error, ErrorKind};
use crate::context::record::Record;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// In the order in which a page lists them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// The verifier has confirmed another answer than the expected one.
    WrongAnswer,
    WrongProof,
    WrongModel,
    Crash,
    /// There is no proof, no model and no certificate.
    NoProof,
    BadFile,
    TimeOut,
    /// Memory or disk has run out.
    Exhausted,
    Verified,
}

/// An entry of the report's `instances`. A worker's reply is the same, before it is named and timed.
#[derive(Serialize, Deserialize)]
pub struct Finding {
    pub name: String,
    pub status: Status,
    pub expected: Expected,
    /// What the verifier has confirmed, as in an `s` line.
    pub verdict: Option<String>,
    pub message: Option<String>,
    pub culprit: Option<Culprit>,
    pub seconds: f64,
    /// Whether the certificate came from the cache.
    pub cached: bool,
    pub report: serde_json::Value,
}

impl Status {
    pub const ALL: [Status; 9] = [
        Status::Verified,
        Status::WrongAnswer,
        Status::WrongProof,
        Status::WrongModel,
        Status::Crash,
        Status::NoProof,
        Status::BadFile,
        Status::TimeOut,
        Status::Exhausted,
    ];

    pub fn of(error: &Error) -> Status {
        match (error.0.culprit, error.kind()) {
            (Some(Culprit::Crash), _) => Status::Crash,
            (Some(Culprit::NoAnswer), _) => Status::NoProof,
            (Some(Culprit::Model), _) => Status::WrongModel,
            (Some(Culprit::Proof), _) | (None, ErrorKind::NotProved) => Status::WrongProof,
            (None, ErrorKind::BadInput) => Status::BadFile,
            (None, ErrorKind::Exhausted) => Status::Exhausted,
            (None, ErrorKind::Interrupted(_) | ErrorKind::Cancelled) => Status::Crash,
        }
    }

    /// As the report spells it.
    pub fn key(self) -> &'static str {
        match self {
            Status::Verified => "verified",
            Status::WrongAnswer => "wrong_answer",
            Status::WrongProof => "wrong_proof",
            Status::WrongModel => "wrong_model",
            Status::Crash => "crash",
            Status::NoProof => "no_proof",
            Status::BadFile => "bad_file",
            Status::TimeOut => "time_out",
            Status::Exhausted => "exhausted",
        }
    }

    pub fn words(self) -> String {
        match self {
            Status::TimeOut => "time-out".into(),
            Status::Exhausted => "out of memory or disk".into(),
            _ => self.key().replace('_', " "),
        }
    }

    /// The way in which this makes the batch fail.
    pub fn kind(self) -> Option<ErrorKind> {
        match self {
            Status::Verified => None,
            Status::WrongAnswer | Status::WrongProof | Status::WrongModel | Status::Crash => {
                Some(ErrorKind::NotProved)
            }
            Status::NoProof | Status::BadFile => Some(ErrorKind::BadInput),
            Status::TimeOut | Status::Exhausted => Some(ErrorKind::Exhausted),
        }
    }
}

impl Finding {
    /// Concludes the record. A success is what follows `s `.
    pub fn new(
        status: Status,
        ending: Result<&'static str, &Error>,
        mut record: Record,
        took: Duration,
    ) -> Finding {
        record.conclude(ending, took);
        Finding {
            name: String::new(),
            status,
            expected: Expected::Either,
            verdict: ending.ok().map(String::from),
            message: ending.err().map(Error::to_string),
            culprit: ending.err().and_then(|error| error.0.culprit),
            seconds: took.as_secs_f64(),
            cached: false,
            report: serde_json::to_value(record).expect("all keys are strings"),
        }
    }

    /// For an instance on which no worker has reported.
    pub fn failure(status: Status, error: &Error, took: Duration) -> Finding {
        let mut record = Record::default();
        record.command = "batch";
        Finding::new(status, Err(error), record, took)
    }

    /// The failure, as far as a reply tells of it.
    pub fn error(&self) -> Option<Error> {
        let mut error = Error::new(self.status.kind()?, self.message.clone()?);
        error.0.culprit = self.culprit;
        Some(error)
    }

    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.report["warnings"].as_array().into_iter().flatten().filter_map(|it| it.as_str())
    }
}
