//! A campaign's folder, as `format-spec/campaign.md` lays it out.

use super::cubes::{CubeFile, Lists};
use super::records::{Manifest, Record, Subject};
use super::refinement::History;
use super::{Part, in_file};
use crate::base::digest::Digest;
use crate::base::error::{Error, printable};
use crate::base::types::Var;
use crate::context::Context;
use crate::process::verifier::{RuleOptions, Split};
use crate::read::screen::Content;
use crate::read::source::Source;
use crate::write::output::Files;
use std::fs::File;
use std::path::{Path, PathBuf};

pub const MANIFEST: &str = "campaign.json";
pub const FORMULA: &str = "formula.cnf";
pub const SYMMETRIES: &str = "symmetries.sym";
pub const CUBES: &str = "cubes.icnf";
const REFINED: &str = "refined";
const MODEL: &str = "model";
/// How the name of a file in the making starts.
const UNFINISHED: &str = ".ratchet-";

/// A folder whose copies of the formula and the cubes match its manifest.
pub struct Campaign {
    /// As the user named it.
    pub folder: PathBuf,
    /// As other processes know it.
    pub absolute: PathBuf,
    pub manifest: Manifest,
    pub formula: Source<'static>,
    pub symmetries: Option<Source<'static>>,
    /// The current ones.
    pub cubes: Lists,
    pub history: History,
    cube_file: Source<'static>,
    /// Those of the run, which removes what is half written when it ends.
    pub(super) files: Files,
}

/// The files that no output may replace.
pub fn own_files(folder: &Path) -> [PathBuf; 5] {
    [MANIFEST, FORMULA, SYMMETRIES, CUBES, MODEL].map(|name| folder.join(name))
}

/// The folder that holds a cube file, and what is filed under it.
pub fn folder_of_cubes(top: &Path, manifest: &Manifest, digest: &Digest) -> PathBuf {
    let is_first = *digest == manifest.subject.cubes_sha256;
    if is_first { top.into() } else { top.join(REFINED).join(digest.short()) }
}

impl Campaign {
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
        let copy = |path: PathBuf, digest: &Digest| {
            let source = open(&path)?;
            if !source.layers.is_empty() || Digest::of(source.bytes()) != *digest {
                let error = Error::bad_input(format!("is not the file that {MANIFEST} names"));
                return Err(error
                    .in_file(&source.name)
                    .note("remove it, and run the campaign again"));
            }
            Ok(source)
        };
        let Subject { formula_sha256, symmetries_sha256, cubes_sha256, .. } = &manifest.subject;
        let formula = copy(folder.join(FORMULA), formula_sha256)?;
        let symmetries = symmetries_sha256.as_ref().map(|it| copy(folder.join(SYMMETRIES), it));
        let symmetries = symmetries.transpose()?;
        let cube_file = |it: &Digest| copy(folder_of_cubes(folder, &manifest, it).join(CUBES), it);
        let read_cubes = |file: &Source| CubeFile::read(file, Var::MAX).map(|file| file.cubes);
        let earlier_cubes = |digest: &Digest| read_cubes(&cube_file(digest)?);
        let cube_file = cube_file(manifest.refinements.last().unwrap_or(cubes_sha256))?;
        let cubes = read_cubes(&cube_file)?;
        let digests = [cubes_sha256].into_iter().chain(&manifest.refinements).cloned().collect();
        let history = History::new(digests, &cubes, earlier_cubes)?;
        let absolute = folder.canonicalize().map_err(in_file(folder))?;
        Ok(Campaign {
            folder: folder.into(),
            absolute,
            manifest,
            formula,
            symmetries,
            cubes,
            history,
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
            symmetries: self.symmetries.as_ref(),
            options: RuleOptions {
                rules: self.manifest.subject.rules,
                ignore_header: self.manifest.ignore_header,
            },
        }
    }

    pub fn has(&self, part: Part) -> bool {
        !matches!(part, Part::Cube(index) if index.get() > self.cubes.len())
    }

    /// The file of the current cubes, if finer ones have replaced the first.
    pub fn refined_cubes_path(&self) -> Option<PathBuf> {
        let digest = self.manifest.refinements.last()?;
        Some(folder_of_cubes(&self.folder, &self.manifest, digest).join(CUBES))
    }

    pub fn model_path(&self) -> PathBuf {
        self.folder.join(MODEL)
    }
}

pub fn is_unfinished(entry: &std::fs::DirEntry) -> bool {
    entry.file_name().to_string_lossy().starts_with(UNFINISHED)
}

/// A receipt that a power cut tears is made again. Other files must not be torn.
pub fn sync(path: &Path) -> Result<(), Error> {
    let synced = File::options().append(true).open(path).and_then(|file| file.sync_all());
    synced.map_err(in_file(path))
}
