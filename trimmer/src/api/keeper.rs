//! Leaves what is needed to debug a run that fails, and nothing of one that succeeds.
//!
//! The files are written while the run goes on, so they are there even if it is killed.

use crate::base::error::{Culprit, Error};
use crate::plan::Options;
use crate::process::failure_folder::{FailureFolder, KeptFile};
use crate::process::solver::PROOF_NAME;
use crate::proof::witness::Rule;
use std::path::Path;

/// Many file systems allow no more than 255 bytes in a name.
const LONGEST_NAME: usize = 50;

pub struct Keeper {
    pub folder: FailureFolder,
    options: Options,
}

/// The command that repeats a failure, on the kept formula.
#[derive(Clone, Copy)]
pub enum Repeat<'a> {
    /// Runs the solver again, with this word for the claim.
    Solve(&'a str),
    /// Checks the kept proof.
    Proof,
    /// Checks the model in the solver's kept output.
    Model,
    /// Checks the proof or the output that was given, with this word for the claim.
    Given(Option<&'a str>),
    Certificate(Option<&'a str>),
}

impl Keeper {
    /// Makes the run's folder in `parent`. The run is to get it as its `Options::failure_folder`.
    pub fn begin(
        parent: &Path,
        name: &str,
        options: &Options,
        repeat: Repeat,
    ) -> Result<Keeper, Error> {
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.".contains(letter);
        let letters = name.trim_start_matches(['.', '-']).chars().take(LONGEST_NAME);
        let name = String::from_iter(letters.map(|it| if is_plain(it) { it } else { '_' }));
        let folder = FailureFolder::create(parent, if name.is_empty() { "run" } else { &name })?;
        let keeper = Keeper { folder, options: options.clone() };
        keeper.write_script(repeat).map(|()| keeper)
    }

    /// For a run that has not failed.
    pub fn discard(&self) {
        drop(std::fs::remove_dir_all(&self.folder.0));
    }

    /// Completes the folder, and returns the error as it points there.
    pub fn keep(&self, mut error: Error) -> Error {
        if !self.has(KeptFile::Formula) {
            self.discard();
            return error;
        }
        let proof = self.folder.path(KeptFile::Proof).display().to_string();
        error.0.file = error.0.file.take().map(|file| file.replace(PROOF_NAME, &proof));
        error.0.cause = error.0.cause.replace(PROOF_NAME, &proof);
        match self.complete(&error) {
            Ok(()) => error.note(&format!("its files are kept in {}", self.folder.0.display())),
            Err(unwritten) => error.note(&unwritten.to_string()),
        }
    }

    pub fn settle<T>(&self, outcome: Result<T, Error>) -> Result<T, Error> {
        outcome.inspect(|_| self.discard()).map_err(|error| self.keep(error))
    }

    /// What a solver wrote fails in the same way without it, and its next run may write otherwise.
    fn complete(&self, error: &Error) -> Result<(), Error> {
        match error.0.culprit.filter(|_| self.has(KeptFile::Diagnostics)) {
            Some(Culprit::Proof) => self.write_script(Repeat::Proof)?,
            Some(Culprit::Model) => self.write_script(Repeat::Model)?,
            _ => {}
        }
        self.folder.write(KeptFile::Message, |out| writeln!(out, "{error}"))
    }

    fn has(&self, file: KeptFile) -> bool {
        self.folder.path(file).exists()
    }

    pub fn write_script(&self, repeat: Repeat) -> Result<(), Error> {
        let command = self.command(repeat).join(" ");
        self.folder.write(KeptFile::Script, |out| {
            writeln!(out, "#!/bin/sh\nhere=$(dirname \"$0\")\nexec ratchet {command}")
        })
    }

    fn command(&self, repeat: Repeat) -> Vec<String> {
        let kept = |file: KeptFile| format!("\"$here\"/{}", file.name());
        let (subcommand, evidence, claim) = match repeat {
            Repeat::Solve(claim) => ("solve", None, Some(claim)),
            Repeat::Proof => ("check", Some(KeptFile::Proof), Some("unsat")),
            Repeat::Model => ("check", Some(KeptFile::Output), Some("sat")),
            Repeat::Given(claim) if claim == Some("sat") && self.has(KeptFile::Output) => {
                ("check", Some(KeptFile::Output), claim)
            }
            Repeat::Given(claim) if self.has(KeptFile::Proof) => {
                ("check", Some(KeptFile::Proof), claim)
            }
            Repeat::Given(claim) => ("check", Some(KeptFile::Output), claim),
            Repeat::Certificate(claim) => ("verify", Some(KeptFile::Certificate), claim),
        };
        let mut words = vec![subcommand.into(), kept(KeptFile::Formula)];
        words.extend(evidence.map(kept));
        let has_both = self.has(KeptFile::Proof) && self.has(KeptFile::Output);
        if has_both && matches!(repeat, Repeat::Given(Some("either"))) {
            words.extend(["--model".into(), kept(KeptFile::Output)]);
        }
        words.extend(claim.map(|claim| format!("--claim {claim}")));
        words.extend(self.flags(repeat));
        words
    }

    /// The options that can make a run fail, quoted for a shell.
    fn flags(&self, repeat: Repeat) -> Vec<String> {
        let options = &self.options;
        let switch = |flag: &str, is_on: bool| is_on.then(|| flag.to_string());
        let valued = |flag: &str, value: Option<String>| {
            Some(format!("{flag} {}", shlex::try_quote(&value?).ok()?))
        };
        let rules = Some(options.common.rules).filter(|rules| *rules != Rule::Sr);
        let mut flags = vec![
            switch("--ignore-header", options.common.ignore_header),
            valued("--time-limit", options.time_limit.map(|it| it.as_secs_f64().to_string())),
        ];
        if !matches!(repeat, Repeat::Model) {
            flags.extend([
                valued("--rules", rules.map(|rules| rules.name().into())),
                valued("--verifier", options.verifier.as_ref().map(|it| it.display().to_string())),
            ]);
        }
        if !matches!(repeat, Repeat::Model | Repeat::Certificate(_)) {
            flags.extend([
                valued("--format", options.format.map(|format| format.name().into())),
                switch("--forward", options.forward),
                switch("--strict-deletions", options.strict_deletions),
                switch("--repair", options.repair),
                valued("--memory-limit", options.memory_limit.map(|bytes| bytes.to_string())),
            ]);
        }
        if let Repeat::Solve(_) = repeat {
            flags.push(valued("--solver", options.solver.clone()));
        }
        flags.into_iter().flatten().collect()
    }
}
