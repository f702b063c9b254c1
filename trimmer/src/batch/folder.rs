//! Finds the instances in a folder: each formula goes with the files of the same stem.

use super::instance::{Instance, Role, stem, uncompressed_name};
use crate::base::error::Error;
use crate::context::Context;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The entries of one folder, in the order of their names. Hidden ones are left out.
#[derive(Default)]
pub struct Listing {
    formulas: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    /// The proofs and the outputs, by their stems.
    evidence: BTreeMap<PathBuf, Vec<(Role, PathBuf)>>,
}

impl Listing {
    /// The empty path is the current folder.
    pub fn of(folder: &Path) -> Result<Listing, Error> {
        let unreadable = |error| Error::io(&folder.display().to_string(), &error);
        let mut names = BTreeSet::new();
        for entry in Path::new(".").join(folder).read_dir().map_err(unreadable)? {
            names.insert(entry.map_err(unreadable)?.file_name());
        }
        let mut listing = Listing::default();
        for name in names.iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
            let path = folder.join(name);
            match Role::of(&path) {
                _ if path.is_dir() => listing.folders.push(path),
                Some(Role::Formula) => listing.formulas.push(path),
                Some(role) => {
                    listing.evidence.entry(stem(&path).into()).or_default().push((role, path));
                }
                None => {}
            }
        }
        Ok(listing)
    }

    /// Gives a formula of this folder its files. It becomes one instance for each of its proofs.
    pub fn complete(&self, instance: Instance) -> Vec<Instance> {
        let files = || stems(&instance.formula).filter_map(|it| self.evidence.get(it)).flatten();
        let outputs = files().filter_map(|(role, path)| match role {
            Role::Output(rank) => Some((rank, path)),
            _ => None,
        });
        let output = outputs.min().map(|(_, path)| path.clone());
        let proofs = Vec::from_iter(files().filter(|(role, _)| *role == Role::Proof));
        if proofs.is_empty() {
            return vec![Instance { output, ..instance }];
        }
        let with_proof = |(_, proof): &&(Role, PathBuf)| {
            let file = proof.file_name().unwrap_or_default().display();
            let name = match proofs.len() {
                1 => instance.name.clone(),
                _ => format!("{} ({file})", instance.name),
            };
            Instance {
                name,
                proof: Some(proof.clone()),
                output: output.clone(),
                ..instance.clone()
            }
        };
        proofs.iter().map(with_proof).collect()
    }

    fn proofs_without_formula(&self) -> Vec<&Path> {
        let known = BTreeSet::from_iter(self.formulas.iter().flat_map(|formula| stems(formula)));
        let unknown = self.evidence.iter().filter(|(stem, _)| !known.contains(stem.as_path()));
        let files = unknown.flat_map(|(_, files)| files);
        files.filter(|(role, _)| *role == Role::Proof).map(|(_, path)| path.as_path()).collect()
    }
}

/// Both `f.drat` and `f.cnf.drat` go with `f.cnf`.
fn stems(formula: &Path) -> impl Iterator<Item = &Path> {
    let (short, long) = (stem(formula), uncompressed_name(formula));
    [short].into_iter().chain((long != short).then_some(long))
}

/// The instances in a folder and in all below it. `prefix` comes before their names, and nothing
/// is taken from the `skipped` folders.
pub fn find(
    context: &Context,
    folder: &Path,
    prefix: &Path,
    skipped: &[&Path],
) -> Result<Vec<Instance>, Error> {
    // A link may lead back to a folder that has been seen.
    let mut seen = BTreeSet::from_iter(skipped.iter().filter_map(|it| it.canonicalize().ok()));
    seen.extend(folder.canonicalize());
    let mut waiting = vec![(folder.to_path_buf(), prefix.to_path_buf())];
    let mut instances = Vec::new();
    while let Some((folder, prefix)) = waiting.pop() {
        let listing = Listing::of(&folder)?;
        for formula in &listing.formulas {
            let instance = Instance::new(formula.clone(), prefix.join(stem(formula)));
            instances.extend(listing.complete(instance));
        }
        for proof in listing.proofs_without_formula() {
            context.warn(&format!("{}: no formula has this proof's stem", proof.display()));
        }
        for inner in listing.folders.into_iter().rev() {
            if seen.insert(inner.canonicalize().unwrap_or_else(|_| inner.clone())) {
                let prefix = prefix.join(inner.file_name().unwrap_or_default());
                waiting.push((inner, prefix));
            }
        }
    }
    Ok(instances)
}
