//! One formula, and what is to be verified about it.

use crate::process::verifier::Verdict;
use crate::write::output::plain_name;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::time::Duration;

const PLAIN_FORMULAS: [&str; 3] = ["cnf", "dimacs", "xnf"];
/// Quantified formulas and interaction files, whose proofs show other things than SAT or UNSAT.
const OTHER_FORMULAS: [&str; 2] = ["qdimacs", "icnf"];
const PROOFS: [&str; 18] = [
    "drat", "drup", "rup", "dpr", "pr", "dsr", "sr", "lrat", "lpr", "lsr", "frat", "xfrat",
    "xlrup", "qrat", "idrup", "lidrup", "proof", "prf",
];
/// Of several outputs with one stem, the first in this order counts.
const OUTPUTS: [&str; 9] =
    ["model", "sol", "solution", "out", "output", "stdout", "result", "log", "txt"];

#[derive(Clone, Default)]
pub struct Instance {
    /// What messages and reports call it. No two are the same.
    pub name: String,
    /// Its certificate's path in a folder of certificates, without the extension.
    pub stem: PathBuf,
    pub formula: PathBuf,
    pub proof: Option<PathBuf>,
    /// What a solver printed, which may hold a model or a proof.
    pub output: Option<PathBuf>,
    pub expected: Option<Expected>,
    pub limits: Limits,
}

#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub time: Option<Duration>,
    /// In bytes.
    pub memory: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Expected {
    Unsat,
    Sat,
    True,
    False,
    Either,
}

/// What a file holds, by its extension.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Formula,
    Proof,
    /// With the extension's place among those of outputs.
    Output(usize),
}

impl Instance {
    pub fn new(formula: PathBuf, stem: PathBuf) -> Instance {
        Instance { name: Instance::name_of(&stem), stem, formula, ..Instance::default() }
    }

    pub fn name_of(stem: &Path) -> String {
        Vec::from_iter(stem.iter().map(|part| part.to_string_lossy())).join("/")
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [Some(&*self.formula), self.proof.as_deref(), self.output.as_deref()].into_iter().flatten()
    }

    /// Whether the question is if the formula has a model.
    pub fn is_plain(&self) -> bool {
        !OTHER_FORMULAS.contains(&&*extension(&self.formula))
            && !matches!(self.expected, Some(Expected::True | Expected::False))
    }

    pub fn certificate_in(&self, folder: &Path) -> PathBuf {
        let mut name = self.stem.clone().into_os_string();
        name.push(".cert");
        folder.join(name)
    }
}

impl Expected {
    pub fn word(self) -> &'static str {
        match self {
            Expected::Unsat => "unsat",
            Expected::Sat => "sat",
            Expected::True => "true",
            Expected::False => "false",
            Expected::Either => "either",
        }
    }

    pub fn allows(self, verdict: Verdict) -> bool {
        match self {
            Expected::Unsat => verdict == Verdict::Unsat,
            Expected::Sat => verdict == Verdict::Sat,
            Expected::True => verdict == Verdict::True,
            Expected::False => verdict == Verdict::False,
            Expected::Either => true,
        }
    }
}

impl Role {
    pub fn of(file: &Path) -> Option<Role> {
        let extension = &*extension(file);
        if PLAIN_FORMULAS.contains(&extension) || OTHER_FORMULAS.contains(&extension) {
            Some(Role::Formula)
        } else if PROOFS.contains(&extension) {
            Some(Role::Proof)
        } else {
            OUTPUTS.iter().position(|known| *known == extension).map(Role::Output)
        }
    }
}

/// The file's name without its folder, and without the extension of a compression.
pub fn uncompressed_name(file: &Path) -> &Path {
    let name = file.file_name().unwrap_or_default();
    let text = name.to_string_lossy().to_lowercase();
    let is_compressed = plain_name(&text).len() < text.len();
    Path::new(if is_compressed { file.file_stem().unwrap_or_default() } else { name })
}

/// `f` for `folder/f.cnf.xz`.
pub fn stem(file: &Path) -> &Path {
    Path::new(uncompressed_name(file).file_stem().unwrap_or_default())
}

fn extension(file: &Path) -> String {
    uncompressed_name(file).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
