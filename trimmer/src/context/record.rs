//! The JSON report of `format-spec/report.md`. Fields may be added, but never changed or removed.

use crate::base::digest::Digest;
use crate::base::error::{Error, Place};
use crate::base::lock::lock;
use crate::read::incremental::Answer;
use crate::read::syntax::Format;
use crate::search::Repairs;
use crate::trim::diagnose::Explanation;
use crate::trim::profile::Profile;
use crate::write::Sink;
use crate::write::output::Written;
use serde::Serialize;
use sha2::{Digest as _, Sha256};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub const SCHEMA: &str = "ratchet-report";
const SCHEMA_VERSION: u32 = 1;

#[derive(Default, Serialize)]
pub struct Record {
    /// Whether inputs are hashed as they are read, and listed.
    #[serde(skip)]
    pub wants_digests: bool,
    /// Whether the next two are kept. They are for the HTML page, and no part of the report.
    #[serde(skip)]
    pub wants_profile: bool,
    #[serde(skip)]
    pub profile: Option<Profile>,
    #[serde(skip)]
    pub explanation: Option<Explanation>,
    schema: &'static str,
    schema_version: u32,
    pub command: &'static str,
    pub arguments: Vec<String>,
    pub options: BTreeMap<&'static str, serde_json::Value>,
    verdict: &'static str,
    pub exit_status: u8,
    pub versions: BTreeMap<&'static str, String>,
    /// "library", "process" or "command".
    pub verified_by: Option<&'static str>,
    /// Where a foreign checker has confirmed only a part of the claim.
    pub vouched_by: BTreeMap<&'static str, String>,
    pub inputs: BTreeMap<&'static str, InputRecord>,
    /// The files of a proof before its last.
    pub proof_prefixes: Vec<InputRecord>,
    pub outputs: Vec<Written>,
    pub counts: BTreeMap<&'static str, u64>,
    pub core: Option<CoreSummary>,
    /// As the verifier has named them.
    pub failed_assumptions: Option<Vec<i32>>,
    /// For each query of an incremental run.
    pub answers: Option<Vec<Answer>>,
    /// The outcomes of a batch.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub instances: Vec<serde_json::Value>,
    pub repair: Option<Repairs>,
    pub timings: BTreeMap<&'static str, f64>,
    pub work: BTreeMap<&'static str, u64>,
    pub warnings: Vec<String>,
    failure: Option<FailureRecord>,
}

#[derive(Default, Serialize)]
pub struct InputRecord {
    pub path: String,
    pub sha256: String,
    pub bytes: u64,
    pub decoded_from: Vec<&'static str>,
    pub format: Option<Format>,
    pub binary: Option<bool>,
}

#[derive(Default, Serialize)]
pub struct CoreSummary {
    pub clauses: u64,
    pub lemmas: u64,
    pub hints: u64,
    pub rules: StepsByRule,
    pub new_variables: bool,
}

#[derive(Default, Serialize)]
pub struct StepsByRule {
    pub rup: u64,
    pub rat: u64,
    pub spr: u64,
    pub pr: u64,
    pub sr: u64,
}

#[derive(Serialize)]
struct FailureRecord {
    kind: &'static str,
    file: Option<String>,
    line: Option<u64>,
    byte: Option<u64>,
    message: String,
}

impl Record {
    /// A success is what follows `s `.
    pub fn conclude(&mut self, outcome: Result<&'static str, &Error>, total: Duration) {
        (self.schema, self.schema_version) = (SCHEMA, SCHEMA_VERSION);
        self.versions.insert("ratchet", env!("CARGO_PKG_VERSION").into());
        self.timings.insert("total", total.as_secs_f64());
        self.verdict = outcome.unwrap_or("NOT VERIFIED");
        self.exit_status = outcome.err().map_or(self.exit_status, Error::exit_status);
        self.failure = outcome.err().map(FailureRecord::new);
    }

    pub fn write(&self, out: Sink) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }
}

impl FailureRecord {
    fn new(error: &Error) -> FailureRecord {
        let kind = error.code();
        let (line, byte) = match error.0.place {
            Some(Place::Line(line)) => (Some(line), None),
            Some(Place::Byte(byte)) => (None, Some(byte)),
            Some(Place::Step(_)) | None => (None, None),
        };
        FailureRecord {
            kind,
            file: error.0.file.clone(),
            line,
            byte,
            message: error.0.cause.clone(),
        }
    }
}

/// Hashes and counts what is written to any of its clones.
#[derive(Clone, Default)]
pub struct Hasher(Arc<Mutex<(Sha256, u64)>>);

impl Hasher {
    pub fn describe(&self, path: &str, decoded_from: &[&'static str]) -> InputRecord {
        let (state, bytes) = lock(&self.0).clone();
        let sha256 = Digest::spell(&state.finalize()).to_string();
        InputRecord {
            path: path.into(),
            sha256,
            bytes,
            decoded_from: decoded_from.into(),
            ..InputRecord::default()
        }
    }
}

impl Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut state = lock(&self.0);
        state.0.update(bytes);
        state.1 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
