//! What a worker is asked to do. It is sent as one line of JSON, and a `Finding` comes back so.

use super::instance::{Expected, Instance};
use super::notes::is_note;
use super::settings::Settings;
use crate::base::error::Error;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::Path;

/// Its paths are `OsString`s, which JSON can hold even if they are not UTF-8.
#[derive(Serialize, Deserialize)]
pub struct Job {
    pub formula: OsString,
    pub is_plain: bool,
    pub evidence: Evidence,
    pub expected: Expected,
    pub threads: u16,
    pub memory_limit: Option<usize>,
    /// Where its certificate is to go.
    pub certificate: Option<OsString>,
    pub failure_folder: Option<OsString>,
}

#[derive(Serialize, Deserialize)]
pub enum Evidence {
    Proof(OsString),
    Output(OsString),
    Both { proof: OsString, output: OsString },
    Certificate(OsString),
    Solver,
}

impl Job {
    /// It is an error if there is nothing to verify.
    pub fn new(instance: &Instance, settings: &Settings, threads: u16) -> Result<Job, Error> {
        let certificate = settings.output.as_ref().map(|folder| instance.certificate_in(folder));
        Ok(Job {
            formula: instance.formula.clone().into(),
            is_plain: instance.is_plain(),
            evidence: Evidence::of(instance, settings)?,
            expected: instance.expected.unwrap_or(settings.expected),
            threads,
            memory_limit: instance.limits.memory,
            certificate: certificate.map(OsString::from),
            failure_folder: None,
        })
    }
}

impl Evidence {
    fn of(instance: &Instance, settings: &Settings) -> Result<Evidence, Error> {
        let lacks = |cause: &str, file: &Path| {
            Err(Error::bad_input(cause).in_file(&file.display().to_string()))
        };
        if let Some(folder) = &settings.certificates {
            let path = instance.certificate_in(folder);
            return match path.is_file() {
                true => Ok(Evidence::Certificate(path.into())),
                false => lacks("the certificate is missing", &path),
            };
        }
        let has_solver = settings.options.solver.is_some();
        match (instance.proof.clone(), instance.output.clone()) {
            (Some(proof), Some(output)) if instance.is_plain() => {
                Ok(Evidence::Both { proof: proof.into(), output: output.into() })
            }
            (Some(proof), _) => Ok(Evidence::Proof(proof.into())),
            (None, Some(output)) if has_solver && is_note(&output) => Ok(Evidence::Solver),
            (None, Some(output)) => Ok(Evidence::Output(output.into())),
            (None, None) if has_solver => Ok(Evidence::Solver),
            (None, None) => {
                lacks("no proof and no solver's output has this formula's stem", &instance.formula)
            }
        }
    }

    pub fn files(&self) -> Vec<&Path> {
        match self {
            Evidence::Proof(file) | Evidence::Output(file) | Evidence::Certificate(file) => {
                vec![file.as_ref()]
            }
            Evidence::Both { proof, output } => vec![proof.as_ref(), output.as_ref()],
            Evidence::Solver => Vec::new(),
        }
    }
}
