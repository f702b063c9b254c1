//! The JSON files of `format-spec/campaign.md`. Fields may be added, but never changed or removed.

use super::in_file;
use crate::base::digest::Digest;
use crate::base::error::{Error, ErrorKind, printable};
use crate::proof::witness::Rule;
use crate::write::output::Files;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::io::{self, Read};
use std::path::Path;

const LATEST_VERSION: u32 = 2;
/// No record comes near this size.
const MOST_BYTES: u64 = 1 << 16;
const MOST_CHARACTERS: usize = 4000;

/// What a campaign is about. A receipt counts only where all of it is the same.
#[derive(Clone, Serialize, Deserialize)]
pub struct Subject {
    pub formula_sha256: Digest,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub symmetries_sha256: Option<Digest>,
    pub cubes_sha256: Digest,
    #[serde(with = "rule_by_name")]
    pub rules: Rule,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Manifest {
    #[serde(flatten)]
    pub subject: Subject,
    pub ignore_header: bool,
    /// The cube files that have taken the first one's place, one after the other.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub refinements: Vec<Digest>,
}

/// Says that the verifier accepted a certificate for one part.
#[derive(Serialize, Deserialize)]
pub struct Receipt {
    pub part: String,
    #[serde(flatten)]
    pub subject: Subject,
    pub certificate_sha256: Digest,
    pub verifier: String,
    /// The command of a checker that accepted it too. Nothing ever runs it from here.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub foreign_verifier: Option<String>,
    pub kept: bool,
    #[serde(flatten)]
    pub cost: Cost,
    /// Seconds since 1970.
    pub finished: f64,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Cost {
    pub proof_bytes: u64,
    pub certificate_bytes: u64,
    pub solve_seconds: f64,
    pub trim_seconds: f64,
    pub verify_seconds: f64,
}

/// Why the last attempt at a part gave no receipt.
#[derive(Serialize, Deserialize)]
pub struct FailedAttempt {
    exit_status: u8,
    message: String,
    #[serde(default)]
    timed_out: bool,
}

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    schema: String,
    schema_version: u32,
    #[serde(flatten)]
    record: T,
}

pub trait Record: Serialize + DeserializeOwned {
    const KIND: &str;

    /// The lowest that can hold it, so that an older release reads all that it understands.
    fn version(&self) -> u32 {
        1
    }

    /// `None` if there is no such file.
    fn read(path: &Path) -> Result<Option<Self>, Error> {
        let name = || path.display().to_string();
        let mut bytes = Vec::with_capacity(1 << 10);
        let opened = std::fs::File::open(path);
        match opened.and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            outcome => outcome.map_err(|error| Error::io(&name(), &error))?,
        };
        let json = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes);
        let read = parse(json).map_err(|cause| Error::bad_input(printable(&cause)));
        read.map(Some).map_err(|error| error.in_file(&name()))
    }

    /// The file appears whole, in a folder that is made if need be.
    fn write(&self, files: &Files, path: &Path) -> Result<(), Error> {
        let schema = format!("ratchet-{}", Self::KIND);
        let envelope = Envelope { schema, schema_version: self.version(), record: self };
        make_room(path)?;
        files.write_at_once(path, |out| {
            serde_json::to_writer_pretty(&mut *out, &envelope)?;
            writeln!(out)
        })
    }
}

impl Record for Manifest {
    const KIND: &str = "campaign";

    fn version(&self) -> u32 {
        if self.refinements.is_empty() { self.subject.version() } else { 2 }
    }
}

impl Record for Receipt {
    const KIND: &str = "receipt";

    fn version(&self) -> u32 {
        self.subject.version()
    }
}

impl Record for FailedAttempt {
    const KIND: &str = "failure";
}

/// A later version is named as such, even where its fields no longer fit.
fn parse<T: Record>(json: &[u8]) -> Result<T, String> {
    let damaged = |error| format!("the {} is torn or damaged ({error})", T::KIND);
    let Envelope { schema, schema_version, record } =
        serde_json::from_slice::<Envelope<Option<T>>>(json).map_err(damaged)?;
    if schema.strip_prefix("ratchet-") != Some(T::KIND) {
        return Err(format!("expected a {}, found {schema:?}", T::KIND));
    } else if !(1..=LATEST_VERSION).contains(&schema_version) {
        return Err(format!("has version {schema_version}, which this release does not know"));
    }
    let record: T = record.map_or_else(|| serde_json::from_slice(json).map_err(damaged), Ok)?;
    match record.version() {
        version if version == schema_version => Ok(record),
        version => {
            Err(format!("has version {schema_version}, but the fields of version {version}"))
        }
    }
}

/// Makes the folder that a file belongs in.
pub fn make_room(path: &Path) -> Result<(), Error> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder).map_err(in_file(folder))
}

/// By their name, as `Rule::name` gives it.
mod rule_by_name {
    use super::Rule;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(rule: &Rule, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(rule.name())
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Rule, D::Error> {
        let name = String::deserialize(from)?;
        let mut rules = [Rule::Rup, Rule::Rat, Rule::Pr, Rule::Sr].into_iter();
        rules
            .find(|rule| rule.name() == name)
            .ok_or_else(|| D::Error::custom(format!("invalid variant: {name}")))
    }
}

impl Subject {
    fn version(&self) -> u32 {
        if self.symmetries_sha256.is_some() { 2 } else { 1 }
    }

    pub fn rules_name(&self) -> String {
        self.rules.name().into()
    }

    /// What sets another subject apart from this one.
    pub fn difference(&self, other: &Subject) -> Option<&'static str> {
        let differences = [
            (self.formula_sha256 != other.formula_sha256, "another formula"),
            (self.symmetries_sha256 != other.symmetries_sha256, "other symmetries"),
            (self.cubes_sha256 != other.cubes_sha256, "another cube file"),
            (self.rules != other.rules, "other `Options::rules`"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }
}

impl Cost {
    pub fn seconds(&self) -> f64 {
        self.solve_seconds + self.trim_seconds + self.verify_seconds
    }

    pub fn plus(self, other: Cost) -> Cost {
        Cost {
            proof_bytes: self.proof_bytes.saturating_add(other.proof_bytes),
            certificate_bytes: self.certificate_bytes.saturating_add(other.certificate_bytes),
            solve_seconds: self.solve_seconds + other.solve_seconds,
            trim_seconds: self.trim_seconds + other.trim_seconds,
            verify_seconds: self.verify_seconds + other.verify_seconds,
        }
    }
}

impl FailedAttempt {
    pub fn of(error: &Error) -> FailedAttempt {
        let message = error.to_string().chars().take(MOST_CHARACTERS).collect();
        FailedAttempt { exit_status: error.exit_status(), message, timed_out: false }
    }

    pub fn of_time_out(error: &Error) -> FailedAttempt {
        FailedAttempt { timed_out: true, ..FailedAttempt::of(error) }
    }

    pub fn has_timed_out(&self) -> bool {
        self.timed_out
    }

    pub fn is_worth_retrying(&self) -> bool {
        ErrorKind::of_exit_status(self.exit_status.into()) == ErrorKind::Exhausted
            && !self.timed_out
    }

    pub fn error(&self) -> Error {
        let lines: Vec<String> = self.message.lines().map(str::trim).map(printable).collect();
        Error::new(ErrorKind::of_exit_status(self.exit_status.into()), lines.join("\n  "))
    }
}
