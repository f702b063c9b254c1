//! A campaign's folder, as `format-spec/campaign.md` lays it out.

use super::cubes::{CubeFile, Lists};
use super::records::{FailedAttempt, Manifest, Receipt, Record, make_room};
use super::{Part, in_file, in_scratch};
use crate::base::digest::{Digest, Digesting};
use crate::base::error::{Error, ErrorKind, printable};
use crate::base::types::{Lit, Var};
use crate::context::Context;
use crate::process::verifier::{RuleOptions, Split};
use crate::read::screen::Content;
use crate::read::source::Source;
use crate::write::dimacs::write_model;
use crate::write::output::Files;
use rayon::prelude::*;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const MANIFEST: &str = "campaign.json";
const FORMULA: &str = "formula.cnf";
const CUBES: &str = "cubes.icnf";
const MODEL: &str = "model";
const RECEIPTS: &str = "receipts";
const CERTIFICATES: &str = "certificates";
/// How the name of a file in the making starts.
const UNFINISHED: &str = ".ratchet-";
const CUBES_PER_FOLDER: usize = 1000;
/// They mostly wait for the disk: on two cores, 16 read uncached receipts three times as fast as 2.
const READING_THREADS: usize = 16;

/// A folder whose copies of the formula and the cubes match its manifest.
pub struct Campaign {
    /// As the user named it.
    pub folder: PathBuf,
    /// As other processes know it.
    pub absolute: PathBuf,
    pub manifest: Manifest,
    pub formula: Source<'static>,
    pub cubes: Lists,
    cube_file: Source<'static>,
    /// Those of the run, which removes what is half written when it ends.
    files: Files,
}

/// The files that no output may replace.
pub fn own_files(folder: &Path) -> [PathBuf; 4] {
    [MANIFEST, FORMULA, CUBES, MODEL].map(|name| folder.join(name))
}

/// What `look` finds in the parts' files, in order.
pub fn look_at_each<T: Send>(parts: &[Part], look: impl Fn(Part) -> Option<T> + Sync) -> Vec<T> {
    let threads = (parts.len() / CUBES_PER_FOLDER).clamp(1, READING_THREADS);
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(|| parts.par_iter().filter_map(|part| look(*part)).collect()),
        Err(_) => parts.iter().filter_map(|part| look(*part)).collect(),
    }
}

impl Campaign {
    /// Starts a campaign in a new or empty folder, or takes up the same one there.
    pub fn begin(
        context: &Context,
        folder: &Path,
        wanted: &Manifest,
        copies: [&Source; 2],
    ) -> Result<Campaign, Error> {
        let (name, path) = (folder.to_string_lossy(), folder.join(MANIFEST));
        make_room(&path)?;
        // Listed first: another run that starts now writes the manifest before all else.
        let mut entries = folder.read_dir().map_err(in_file(folder))?.flatten();
        let is_empty = entries.all(|entry| is_unfinished(&entry));
        let refuse = |cause: &str| Err(Error::bad_input(cause).in_file(&name));
        let compare = |found: &Manifest| match wanted.subject.difference(&found.subject) {
            Some(what) => refuse(&format!("holds a campaign with {what}")),
            None => Ok(()),
        };
        match Manifest::read(&path)? {
            None if is_empty => wanted.write(&context.files, &path).and_then(|()| sync(&path))?,
            None => refuse("is not empty, and holds no campaign")?,
            Some(found) => compare(&found)?,
        }
        for (path, source) in [FORMULA, CUBES].map(|name| folder.join(name)).iter().zip(copies) {
            if !path.exists() {
                context.files.write_at_once(path, |out| source.write_to(out))?;
                sync(path)?;
            }
        }
        // Once more, since another campaign may have begun here at the same moment.
        let campaign = Campaign::open(context, folder)?;
        compare(&campaign.manifest).map(|()| campaign)
    }

    /// The formula and the cubes stay as they are now, whatever happens to the folder.
    pub fn open(context: &Context, folder: &Path) -> Result<Campaign, Error> {
        let open =
            |path: &Path| Source::open_copy(path, None, Content::Anything, |it| context.warn(it));
        Campaign::read(&context.files, folder, open)
    }

    /// For showing the folder's state, which no verdict rests on.
    pub fn look_at(files: &Files, folder: &Path) -> Result<Campaign, Error> {
        Campaign::read(files, folder, |path| Source::open(path, None))
    }

    fn read(
        files: &Files,
        folder: &Path,
        open: impl Fn(&Path) -> Result<Source<'static>, Error>,
    ) -> Result<Campaign, Error> {
        let none = || Error::bad_input("holds no campaign").in_file(&folder.to_string_lossy());
        let manifest = Manifest::read(&folder.join(MANIFEST))?.ok_or_else(none)?;
        let copy = |name: &str, digest: &Digest| {
            let source = open(&folder.join(name))?;
            if !source.layers.is_empty() || Digest::of(source.bytes()) != *digest {
                let error = Error::bad_input(format!("is not the file that {MANIFEST} names"));
                return Err(error
                    .in_file(&source.name)
                    .note("remove it, and run the campaign again"));
            }
            Ok(source)
        };
        let formula = copy(FORMULA, &manifest.subject.formula_sha256)?;
        let cube_file = copy(CUBES, &manifest.subject.cubes_sha256)?;
        let cubes = CubeFile::read(&cube_file, Var::MAX)?.cubes;
        let absolute = folder.canonicalize().map_err(in_file(folder))?;
        Ok(Campaign {
            folder: folder.into(),
            absolute,
            manifest,
            formula,
            cubes,
            cube_file,
            files: files.clone(),
        })
    }

    /// Makes sure that the campaign is about this formula. If it is a plain file, it takes
    /// the place of the folder's copy, and messages name it.
    pub fn about(self, formula: Source<'static>) -> Result<Campaign, Error> {
        if formula.bytes() != self.formula.bytes() {
            let cause = format!("is not the formula of the campaign in {}", self.folder.display());
            return Err(Error::not_proved(printable(&cause)).in_file(&formula.name));
        }
        Ok(if formula.plain_file.is_some() { Campaign { formula, ..self } } else { self })
    }

    /// What a verifier must know of the campaign.
    pub fn split(&self) -> Split<'_> {
        Split {
            formula: &self.formula,
            cubes: &self.cube_file,
            count: self.cubes.len(),
            options: RuleOptions {
                rules: self.manifest.subject.rules,
                ignore_header: self.manifest.ignore_header,
            },
        }
    }

    pub fn has(&self, part: Part) -> bool {
        !matches!(part, Part::Cube(index) if index.get() > self.cubes.len())
    }

    pub fn model_path(&self) -> PathBuf {
        self.folder.join(MODEL)
    }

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
        self.folder.join(match part {
            Part::Cube(index) => {
                format!("{kind}/{}/{part}{ending}", index.get() / CUBES_PER_FOLDER)
            }
            _ => format!("{kind}/{part}{ending}"),
        })
    }

    /// A part's receipt. One that is damaged, or is about anything else, is an error.
    pub fn receipt(&self, part: Part) -> Result<Option<Receipt>, Error> {
        let path = self.receipt_path(part);
        let Some(receipt) = Receipt::read(&path)? else { return Ok(None) };
        let cause = match self.manifest.subject.difference(&receipt.subject) {
            Some(what) => format!("the receipt is for {what}"),
            None if Part::parse(&receipt.part) == Some(part) => return Ok(Some(receipt)),
            None => format!("the receipt is for part {:?}, not {}", receipt.part, part.title()),
        };
        Err(Error::not_proved(cause).in_file(&path.to_string_lossy()))
    }

    pub fn has_certificate(&self, part: Part, receipt: &Receipt) -> bool {
        receipt.kept && self.certificate_path(part, &receipt.certificate_sha256).exists()
    }

    /// Decompresses a kept certificate, which must be the one that its receipt names. Returns
    /// where it is stored.
    pub fn unpack(&self, part: Part, target: &Path) -> Result<PathBuf, Error> {
        let gone = || Error::not_proved(format!("the receipt of {} is gone", part.title()));
        let receipt = self.receipt(part)?.ok_or_else(gone)?;
        let stored = self.certificate_path(part, &receipt.certificate_sha256);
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

    /// A damaged record of a failure is as good as none.
    pub fn failure(&self, part: Part) -> Option<Error> {
        FailedAttempt::read(&self.failure_path(part)).ok()?.map(|failure| failure.error())
    }

    pub fn forget_failure(&self, part: Part) {
        drop(std::fs::remove_file(self.failure_path(part)));
    }

    /// Removes the files that killed workers left half written. For when no part is left to do.
    pub fn tidy(&self) {
        for top in [RECEIPTS, CERTIFICATES].map(|name| self.folder.join(name)) {
            let below =
                (0..=self.cubes.len() / CUBES_PER_FOLDER).map(|at| top.join(at.to_string()));
            let entries =
                below.chain([top.clone()]).flat_map(std::fs::read_dir).flatten().flatten();
            entries
                .filter(is_unfinished)
                .for_each(|entry| drop(std::fs::remove_file(entry.path())));
        }
    }
}

fn is_unfinished(entry: &std::fs::DirEntry) -> bool {
    entry.file_name().to_string_lossy().starts_with(UNFINISHED)
}

/// A receipt that a power cut tears is made again. Other files must not be torn.
fn sync(path: &Path) -> Result<(), Error> {
    let synced = File::options().append(true).open(path).and_then(|file| file.sync_all());
    synced.map_err(in_file(path))
}
