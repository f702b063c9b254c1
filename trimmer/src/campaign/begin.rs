//! Makes a campaign's folder, takes it up again, and gives it finer cubes.

use super::cubes::CubeFile;
use super::folder::{CUBES, Campaign, FORMULA, MANIFEST, SYMMETRIES};
use super::folder::{folder_of_cubes, is_unfinished, sync};
use super::records::{Manifest, Record, Subject, make_room};
use super::refinement::refines;
use super::{Part, in_file};
use crate::base::digest::Digest;
use crate::base::error::Error;
use crate::base::types::Var;
use crate::context::Context;
use crate::process::verifier::Split;
use crate::read::source::Source;
use std::path::Path;

/// Starts a campaign in a new or empty folder, or takes up the same one there. The cubes may be
/// those of an earlier run, or finer ones.
pub fn begin(context: &Context, folder: &Path, split: &Split) -> Result<Campaign, Error> {
    let (wanted, path) = (manifest_of(split), folder.join(MANIFEST));
    make_room(&path)?;
    // Listed first: another run that starts now writes the manifest before all else.
    let mut entries = folder.read_dir().map_err(in_file(folder))?.flatten();
    let is_empty = entries.all(|entry| is_unfinished(&entry));
    let refuse = |cause: &str| Error::bad_input(cause).in_file(&folder.to_string_lossy());
    let compare = |found: &Manifest| {
        let cubes_sha256 = found.subject.cubes_sha256.clone();
        let difference =
            Subject { cubes_sha256, ..wanted.subject.clone() }.difference(&found.subject);
        difference.map_or(Ok(()), |what| Err(refuse(&format!("holds a campaign with {what}"))))
    };
    let found = match Manifest::read(&path)? {
        None if is_empty => write_manifest(context, folder, &wanted).map(|()| wanted.clone())?,
        None => return Err(refuse("is not empty, and holds no campaign")),
        Some(found) => compare(&found).map(|()| found)?,
    };
    let cubes = &wanted.subject.cubes_sha256;
    copy_once(context, split.formula, &folder.join(FORMULA))?;
    split.symmetries.map_or(Ok(()), |it| copy_once(context, it, &folder.join(SYMMETRIES)))?;
    if *cubes == found.subject.cubes_sha256 || found.refinements.contains(cubes) {
        copy_once(context, split.cubes, &folder_of_cubes(folder, &found, cubes).join(CUBES))?;
    }
    let campaign = Campaign::open(context, folder)?;
    // Once more, since another campaign may have begun here at the same moment.
    compare(&campaign.manifest)?;
    // Finer cubes that leave something out must not keep the user from going back.
    let has_gap = [Part::Cover, Part::Rest].iter().any(|part| campaign.failure(*part).is_some());
    if campaign.history.current() == cubes || (campaign.history.has(cubes) && !has_gap) {
        return Ok(campaign);
    }
    let read_cubes = |file: &Source| CubeFile::read(file, Var::MAX).map(|file| file.cubes);
    let first = read_cubes(&Source::open(&folder.join(CUBES), None)?)?;
    if !refines(&read_cubes(split.cubes)?, &first) {
        let rule = "new cubes are taken only if each has all the literals of one of the first";
        return Err(refuse("holds a campaign with another cube file").note(rule));
    }
    refine(context, &campaign, split.cubes)
}

/// The same campaign with these cubes. Those that it had before keep their receipts.
pub fn refine(context: &Context, campaign: &Campaign, cubes: &Source) -> Result<Campaign, Error> {
    let (folder, mut manifest) = (&campaign.folder, campaign.manifest.clone());
    let digest = Digest::of(cubes.bytes());
    let copy = folder_of_cubes(folder, &manifest, &digest).join(CUBES);
    copy_once(context, cubes, &copy)?;
    manifest.refinements.push(digest);
    write_manifest(context, folder, &manifest)?;
    context.note(&format!("the cubes are now those in {}", copy.display()));
    Campaign::open(context, folder)
}

fn manifest_of(split: &Split) -> Manifest {
    let digest = |source: &Source| Digest::of(source.bytes());
    let subject = Subject {
        formula_sha256: digest(split.formula),
        symmetries_sha256: split.symmetries.map(digest),
        cubes_sha256: digest(split.cubes),
        rules: split.options.rules,
    };
    Manifest { subject, ignore_header: split.options.ignore_header, refinements: Vec::new() }
}

fn write_manifest(context: &Context, folder: &Path, manifest: &Manifest) -> Result<(), Error> {
    let path = folder.join(MANIFEST);
    manifest.write(&context.files, &path).and_then(|()| sync(&path))
}

fn copy_once(context: &Context, source: &Source, path: &Path) -> Result<(), Error> {
    if path.exists() {
        return Ok(());
    }
    make_room(path)?;
    context.files.write_at_once(path, |out| source.write_to(out)).and_then(|()| sync(path))
}
