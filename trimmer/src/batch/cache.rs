//! Certificates of earlier runs, by the SHA-256 of all that went into them.
//!
//! An entry is never trusted: whoever takes it has the verifier replay it.

use super::job::{Evidence, Job};
use crate::api::Options;
use crate::base::digest::{Digest, Digesting};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// Part of every key. With another, no older entry is found.
const VERSION: &str = "ratchet-cache 1";

pub struct Cache<'a> {
    folder: &'a Path,
    /// The part of a key that tells of the options, and the one that tells of the solver.
    options: String,
    solver: String,
}

impl<'a> Cache<'a> {
    pub fn new(folder: &'a Path, options: &Options) -> Cache<'a> {
        let decisive = serde_json::to_string(&options.decisive()).expect("all keys are strings");
        let solver = options.solver.as_deref().map(describe_solver).unwrap_or_default();
        Cache { folder, options: decisive, solver }
    }

    /// Where the job's certificate is, or is to go. `None` if an input is no plain file.
    pub fn entry(&self, job: &Job) -> Option<PathBuf> {
        let mut key = format!("{VERSION}\n{}\n{}\n", self.options, digest(job.formula.as_ref())?);
        for file in job.evidence.files() {
            key += &format!("{}\n", digest(file)?);
        }
        if let Evidence::Solver = job.evidence {
            key += &self.solver;
        }
        Some(self.folder.join(format!("{}.cert", Digest::of(key.as_bytes()))))
    }
}

/// The command, and the content of each file that it names. So a solver that is built anew runs anew.
fn describe_solver(command: &str) -> String {
    let words = shlex::split(command).unwrap_or_default();
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let on_path = |word: &String| {
        let file = format!("{word}{}", std::env::consts::EXE_SUFFIX);
        std::env::split_paths(&search_path).find_map(|folder| digest(&folder.join(&file)))
    };
    let digests = words.iter().flat_map(|word| [digest(word.as_ref()), on_path(word)]).flatten();
    digests.fold(command.into(), |description, digest| format!("{description}\n{digest}"))
}

fn digest(file: &Path) -> Option<Digest> {
    if !file.is_file() {
        return None;
    }
    let mut out = Digesting::new(io::sink());
    io::copy(&mut io::BufReader::with_capacity(1 << 16, File::open(file).ok()?), &mut out).ok()?;
    out.finish().ok().map(|(digest, _)| digest)
}
