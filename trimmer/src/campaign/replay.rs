//! Replays the certificates of parts: with our verifier, and also with a foreign checker if one is named.

use super::part_formulas::PartFormulas;
use super::{Part, in_scratch};
use crate::base::error::Error;
use crate::base::lock::lock;
use crate::context::Context;
use crate::process::verifier::{
    Confirmed, MOST_THREADS, OutsideVerifier, PartRefuted, PartVerifier, Split, certificate_file,
};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Condvar, Mutex, PoisonError};

pub struct Replayer<'a> {
    context: &'a Context,
    /// It alone sees all parts together, so the verdict is its own.
    verifier: PartVerifier,
    foreign: Option<(OutsideVerifier, PartFormulas)>,
    scratch: &'a Path,
    threads: usize,
    /// The parts whose files in the scratch folder are in use. A list may name a part twice.
    busy: Mutex<HashSet<Part>>,
    freed: Condvar,
}

/// A part's certificate, as it is stored.
pub trait Stored: Send {
    fn part(&self) -> Part;

    /// Writes the plain certificate, and returns what a message calls it.
    fn unpack(&self, target: &Path) -> Result<String, Error>;
}

impl<'a> Replayer<'a> {
    /// `command` names an outside verifier. Without `parts_at_once`, all cores replay one part at a time.
    pub fn start(
        context: &'a Context,
        split: &Split,
        command: Option<&Path>,
        scratch: &'a Path,
        parts_at_once: Option<usize>,
    ) -> Result<Replayer<'a>, Error> {
        let (ours, foreign) = match command.map(OutsideVerifier::parse).transpose()? {
            Some(outside) if outside.is_ours(&context.children)? => (Some(outside), None),
            foreign => (None, foreign),
        };
        let parts_at_once = parts_at_once.map(|count| count.min(MOST_THREADS));
        let verifier = PartVerifier::start(context, ours.as_ref(), split, scratch, parts_at_once)?;
        let version = verifier.version.trim_start_matches("ratchet-verify ");
        context.record().versions.insert("verifier", version.into());
        let mut replayer = Replayer {
            context,
            verifier,
            foreign: None,
            scratch,
            threads: parts_at_once.unwrap_or(1),
            busy: Mutex::default(),
            freed: Condvar::new(),
        };
        if let Some(checker) = foreign {
            let formulas = PartFormulas::new(context, split)?;
            replayer.expect_cubes(formulas.cubes.len())?;
            replayer.foreign = Some((checker, formulas));
        }
        Ok(replayer)
    }

    /// Of our verifier, as it prints it.
    pub fn version(&self) -> &str {
        &self.verifier.version
    }

    pub fn foreign(&self) -> Option<&OutsideVerifier> {
        self.foreign.as_ref().map(|(checker, _)| checker)
    }

    /// How many cubes the verifier has read.
    pub fn cubes(&self) -> usize {
        self.verifier.cubes
    }

    pub fn expect_cubes(&self, count: usize) -> Result<(), Error> {
        if self.cubes() != count {
            let cause = format!("the verifier reads {} cubes, not {count}", self.cubes());
            return Err(Error::bad_input(cause));
        }
        Ok(())
    }

    /// Replays the part's `certificate_file`. The outer error says that our verifier is gone.
    pub fn replay(&self, part: Part) -> Result<Result<PartRefuted, Error>, Error> {
        let answer = self.verifier.replay(part)?;
        Ok(answer.and_then(|refuted| self.ask_foreign(part).map(|()| refuted)))
    }

    fn ask_foreign(&self, part: Part) -> Result<(), Error> {
        let Some((checker, formulas)) = &self.foreign else { return Ok(()) };
        let formula = self.scratch.join(format!("{part}.cnf"));
        std::fs::write(&formula, formulas.dimacs(part)).map_err(in_scratch)?;
        let checked = checker.refutes(self.context, &formula, &self.certificate_file(part));
        drop(std::fs::remove_file(formula));
        checked
    }

    /// Only one certificate for each thread is unpacked at any time.
    pub fn replay_stored(&self, stored: &impl Stored) -> Result<PartRefuted, Error> {
        let (part, file) = (stored.part(), self.certificate_file(stored.part()));
        let reserved = self.freed.wait_while(lock(&self.busy), |busy| !busy.insert(part));
        drop(reserved.unwrap_or_else(PoisonError::into_inner));
        let replayed = stored.unpack(&file).and_then(|name| {
            self.replay(part)?.map_err(|error| {
                let cause = format!("does not refute {}: {error}", part.title());
                Error::new(error.kind(), cause).in_file(&name)
            })
        });
        drop(std::fs::remove_file(file));
        lock(&self.busy).remove(&part);
        self.freed.notify_all();
        replayed
    }

    /// Tells `replayed` of each part. The error is about the first certificate that fails.
    pub fn replay_all<S: Stored>(
        &self,
        certificates: impl Iterator<Item = Result<S, Error>> + Send,
        replayed: impl FnMut(Part) + Send,
    ) -> Result<(), Error> {
        let (queue, replayed) = (Mutex::new(certificates.fuse().enumerate()), Mutex::new(replayed));
        let failures = Mutex::new(Vec::new());
        let work = || {
            while lock(&failures).is_empty() {
                let Some((position, stored)) = lock(&queue).next() else { return };
                match stored.and_then(|stored| self.replay_stored(&stored).map(|_| stored.part())) {
                    Ok(part) => lock(&replayed)(part),
                    Err(error) => lock(&failures).push((position, error)),
                }
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..self.threads {
                // With fewer threads, it only takes longer.
                drop(std::thread::Builder::new().spawn_scoped(scope, work));
            }
            work();
        });
        let first = lock(&failures).drain(..).min_by_key(|(position, _)| *position);
        first.map_or(Ok(()), |(_, error)| Err(error))
    }

    /// After the cover and every cube.
    pub fn verdict(self, split: &Split) -> Result<Confirmed, Error> {
        let confirmed = self.verifier.verdict()?;
        if let Some((checker, _)) = &self.foreign {
            checker.report_vouching(self.context, "every part", split.symmetries.is_some());
        }
        Ok(confirmed)
    }

    fn certificate_file(&self, part: Part) -> PathBuf {
        certificate_file(self.scratch, part)
    }
}
