//! The files that workers add to a campaign's folder: receipts, certificates, failures and a model.

use super::folder::{Campaign, folder_of_cubes, is_unfinished, sync};
use super::records::{FailedAttempt, Receipt, Record, Subject, make_room};
use super::{Part, in_file, in_scratch};
use crate::base::digest::{Digest, Digesting};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::write::dimacs::write_model;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const RECEIPTS: &str = "receipts";
const CERTIFICATES: &str = "certificates";
const CUBES_PER_FOLDER: usize = 1000;
/// They mostly wait for the disk: on two cores, 16 read uncached receipts three times as fast as 2.
const READING_THREADS: usize = 16;

/// What `look` finds in the parts' files, in order.
pub fn look_at_each<T: Send>(parts: &[Part], look: impl Fn(Part) -> Option<T> + Sync) -> Vec<T> {
    let threads = (parts.len() / CUBES_PER_FOLDER).clamp(1, READING_THREADS);
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(|| parts.par_iter().filter_map(|part| look(*part)).collect()),
        Err(_) => parts.iter().filter_map(|part| look(*part)).collect(),
    }
}

impl Campaign {
    fn receipt_path(&self, part: Part) -> PathBuf {
        self.path(RECEIPTS, part, ".json")
    }

    fn failure_path(&self, part: Part) -> PathBuf {
        self.path("failures", part, ".json")
    }

    /// Named by its content, so that two workers on one cube never replace each other's.
    fn certificate_path(&self, part: Part, digest: &Digest) -> PathBuf {
        self.path(CERTIFICATES, part, &format!("-{}.lrat.zst", digest.short()))
    }

    fn path(&self, kind: &str, part: Part, ending: &str) -> PathBuf {
        let (cube_file, part) = self.history.home(part);
        folder_of_cubes(&self.folder, &self.manifest, cube_file).join(match part {
            Part::Cube(index) => {
                format!("{kind}/{}/{part}{ending}", index.get() / CUBES_PER_FOLDER)
            }
            _ => format!("{kind}/{part}{ending}"),
        })
    }

    /// What a part's receipt must be about, and what it must call the part.
    pub fn subject_of(&self, part: Part) -> (Subject, Part) {
        let (cube_file, part) = self.history.home(part);
        (Subject { cubes_sha256: cube_file.clone(), ..self.manifest.subject.clone() }, part)
    }

    /// A part's receipt. One that is damaged, or is about anything else, is an error.
    pub fn receipt(&self, part: Part) -> Result<Option<Receipt>, Error> {
        let path = self.receipt_path(part);
        let Some(receipt) = Receipt::read(&path)? else { return Ok(None) };
        let (subject, part) = self.subject_of(part);
        let cause = match subject.difference(&receipt.subject) {
            Some(what) => format!("the receipt is for {what}"),
            None if Part::parse(&receipt.part) == Some(part) => return Ok(Some(receipt)),
            None => format!("the receipt is for part {:?}, not {}", receipt.part, part.title()),
        };
        Err(Error::not_proved(cause).in_file(&path.to_string_lossy()))
    }

    pub fn has_certificate(&self, part: Part, receipt: &Receipt) -> bool {
        receipt.kept && self.certificate_path(part, &receipt.certificate_sha256).exists()
    }

    /// Where a part's certificate is stored, and its receipt.
    pub fn kept_certificate(&self, part: Part) -> Result<(PathBuf, Receipt), Error> {
        let gone = || Error::not_proved(format!("the receipt of {} is gone", part.title()));
        let receipt = self.receipt(part)?.ok_or_else(gone)?;
        Ok((self.certificate_path(part, &receipt.certificate_sha256), receipt))
    }

    /// Decompresses a kept certificate, which must be the one that its receipt names. Returns
    /// where it is stored.
    pub fn unpack(&self, part: Part, target: &Path) -> Result<PathBuf, Error> {
        let (stored, receipt) = self.kept_certificate(part)?;
        let mut out = Digesting::new(File::create(target).map_err(in_scratch)?);
        let unpacked = File::open(&stored).and_then(zstd::Decoder::new).and_then(|decoder| {
            // One byte more shows that it is too long, without filling the disk.
            let most = receipt.cost.certificate_bytes.saturating_add(1);
            io::copy(&mut decoder.take(most), &mut out)
        });
        let advice = "remove it, and run the campaign again";
        let unpacked = unpacked.and_then(|_| out.finish());
        let (digest, _) = unpacked.map_err(|error| match Error::io("", &error).kind() {
            // Only writing runs out of room, and that is no fault of the certificate.
            ErrorKind::Exhausted => in_scratch(error),
            _ => in_file(&stored)(error).note(advice),
        })?;
        if digest != receipt.certificate_sha256 {
            let cause =
                format!("is not the certificate that the receipt of {} names", part.title());
            return Err(Error::not_proved(cause).in_file(&stored.to_string_lossy()).note(advice));
        }
        Ok(stored)
    }

    /// Those of these parts that are not done.
    pub fn undone(&self, parts: &[Part], keep: bool) -> Vec<Part> {
        look_at_each(parts, |part| (!self.is_done(part, keep)).then_some(part))
    }

    /// Whether there is a receipt, and the certificate too if one is wanted or was promised. The
    /// cover's is always wanted.
    pub fn is_done(&self, part: Part, keep: bool) -> bool {
        let keep = keep || !part.is_cube();
        let suffices =
            |receipt: Receipt| !(keep || receipt.kept) || self.has_certificate(part, &receipt);
        self.receipt(part).is_ok_and(|receipt| receipt.is_some_and(suffices))
    }

    /// Files a receipt, after its certificate is safely on disk if that is kept.
    pub fn record(&self, part: Part, receipt: &Receipt, certificate: &Path) -> Result<(), Error> {
        if self.is_done(part, receipt.kept) {
            return Ok(());
        }
        if receipt.kept {
            let path = self.certificate_path(part, &receipt.certificate_sha256);
            make_room(&path)?;
            self.files.write_at_once(&path, |out| {
                io::copy(&mut File::open(certificate)?, out).map(drop)
            })?;
            sync(&path)?;
        }
        receipt.write(&self.files, &self.receipt_path(part))?;
        self.forget_failure(part);
        Ok(())
    }

    pub fn record_model(&self, model: &[Lit]) -> Result<(), Error> {
        self.files.write_at_once(&self.model_path(), |out| {
            writeln!(out, "s SATISFIABLE")?;
            write_model(out, model)
        })?;
        sync(&self.model_path())
    }

    pub fn has_model(&self) -> bool {
        self.model_path().exists()
    }

    pub fn record_failure(&self, part: Part, error: &Error) -> Result<(), Error> {
        FailedAttempt::of(error).write(&self.files, &self.failure_path(part))
    }

    /// As a failure, but one that the same run does not try again.
    pub fn record_time_out(&self, part: Part, error: &Error) -> Result<(), Error> {
        FailedAttempt::of_time_out(error).write(&self.files, &self.failure_path(part))
    }

    /// Whether another attempt at a part that is not done may help.
    pub fn is_worth_retrying(&self, part: Part) -> bool {
        let failure = FailedAttempt::read(&self.failure_path(part)).ok().flatten();
        failure.is_none_or(|failure| failure.is_worth_retrying())
    }

    pub fn has_timed_out(&self, part: Part) -> bool {
        let failure = FailedAttempt::read(&self.failure_path(part)).ok().flatten();
        failure.is_some_and(|failure| failure.has_timed_out())
    }

    /// A damaged record of a failure is as good as none.
    pub fn failure(&self, part: Part) -> Option<Error> {
        FailedAttempt::read(&self.failure_path(part)).ok()?.map(|failure| failure.error())
    }

    pub fn forget_failure(&self, part: Part) {
        drop(std::fs::remove_file(self.failure_path(part)));
    }

    /// Removes the files that killed workers left half written. For when no part is left to do.
    pub fn tidy(&self) {
        let parts = [Part::Cover].into_iter().chain(self.cubes.parts());
        let files =
            parts.flat_map(|part| [RECEIPTS, CERTIFICATES].map(|it| self.path(it, part, "")));
        let folders: BTreeSet<PathBuf> =
            files.filter_map(|file| Some(file.parent()?.into())).collect();
        for entry in folders.iter().flat_map(std::fs::read_dir).flatten().flatten() {
            if is_unfinished(&entry) {
                drop(std::fs::remove_file(entry.path()));
            }
        }
    }
}
