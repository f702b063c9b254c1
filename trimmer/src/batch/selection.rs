//! From the caller's folders, lists and formulas to the instances of a batch.

use super::folder::{self, Listing};
use super::instance::{Instance, Role, stem};
use super::list;
use super::settings::Settings;
use crate::base::error::Error;
use crate::context::Context;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// It is an error if one of the `places` has no instance.
pub fn select(
    context: &Context,
    places: &[PathBuf],
    settings: &Settings,
) -> Result<Vec<Instance>, Error> {
    let (mut instances, mut listings) = (Vec::new(), HashMap::new());
    let has_several_folders = places.iter().filter(|place| place.is_dir()).count() > 1;
    for place in places {
        let found = if place.is_dir() {
            let prefix = place.file_name().filter(|_| has_several_folders).unwrap_or_default();
            folder::find(context, place, prefix.as_ref(), &settings.own_folders())?
        } else {
            let named = match Role::of(place) {
                Some(Role::Formula) => vec![Instance::new(place.clone(), stem(place).into())],
                _ => list::read(context, place)?,
            };
            named.into_iter().flat_map(|it| with_neighbours(it, &mut listings)).collect()
        };
        if found.is_empty() {
            let error = Error::bad_input("there is no instance here");
            return Err(error.in_file(&place.display().to_string()));
        }
        instances.extend(found);
    }
    if settings.output.is_some() || settings.certificates.is_some() {
        refuse_shared_stems(&instances)?;
    }
    let mut names = HashSet::new();
    for instance in &mut instances {
        instance.expected.get_or_insert(settings.expected);
        instance.limits.time = instance.limits.time.or(settings.limits.time);
        instance.limits.memory = instance.limits.memory.or(settings.limits.memory);
        let (name, mut number) = (instance.name.clone(), 1);
        while !names.insert(instance.name.clone()) {
            number += 1;
            instance.name = format!("{name} ({number})");
        }
    }
    Ok(instances)
}

/// A formula that is named alone goes with the files of its stem, as in a folder.
fn with_neighbours(instance: Instance, listings: &mut HashMap<PathBuf, Listing>) -> Vec<Instance> {
    if instance.proof.is_some() || instance.output.is_some() {
        return vec![instance];
    }
    let folder = instance.formula.parent().unwrap_or(Path::new(""));
    // A folder that cannot be read has no proofs, and the instance will fail for that.
    let read = || Listing::of(folder).unwrap_or_default();
    listings.entry(folder.into()).or_insert_with(read).complete(instance)
}

fn refuse_shared_stems(instances: &[Instance]) -> Result<(), Error> {
    let mut formulas = HashMap::new();
    for Instance { stem, formula, .. } in instances {
        let first = *formulas.entry(stem).or_insert(formula);
        if first != formula {
            let cause = format!("its certificate would have the name of {}'s", first.display());
            return Err(Error::bad_input(cause).in_file(&formula.display().to_string()));
        }
    }
    Ok(())
}
