//! A folder in `TMPDIR` for bulky files that other programs read or write.
//!
//! Its owner holds a lock in it. The system drops that lock however the owner ends, which is how
//! a later process knows that it may remove what a killed one left.

use crate::base::digest::Digest;
use crate::base::error::Error;
use crate::base::temporary;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

const LOCK: &str = "ratchet.lock";
/// The extension of a folder that is being removed.
const GONE: &str = "gone";
/// A call that had found the folder before it was renamed may still add a file to it.
const REMOVAL_ATTEMPTS: usize = 3;

pub struct Scratch {
    pub path: PathBuf,
    _lock: File,
}

impl Scratch {
    pub fn new() -> Result<Scratch, Error> {
        sweep();
        Scratch::inside(&temporary::folder())
    }

    pub fn inside(parent: &Path) -> Result<Scratch, Error> {
        Scratch::make(parent).map_err(|error| Error::in_temporary_folder(&error))
    }

    fn make(parent: &Path) -> io::Result<Scratch> {
        let parent = std::path::absolute(parent)?;
        let (mut builder, prefix) = (tempfile::Builder::new(), prefix());
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let path = builder.prefix(&prefix).tempdir_in(parent)?.keep();
        // The file gets its name once it is locked, and never where there are no locks.
        let lock = File::create(path.join("unlocked"))?;
        if lock.try_lock().is_ok() {
            fs::rename(path.join("unlocked"), path.join(LOCK))?;
        }
        Ok(Scratch { path, _lock: lock })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        remove(&self.path);
    }
}

/// Differs between machines, since nodes that share `TMPDIR` may not share its locks.
fn prefix() -> String {
    let machine = fs::read("/proc/sys/kernel/hostname").unwrap_or_default();
    format!("ratchet-work-{}-", Digest::of(&machine).short())
}

/// Renames the folder first, so that whoever still works in it can add nothing. If another thread
/// has begun that, this one finishes it too, since the process may exit as soon as this returns.
pub fn remove(path: &Path) {
    let renamed = path.with_extension(GONE);
    if fs::rename(path, &renamed).is_err() {
        drop(fs::remove_dir_all(path));
    }
    for _ in 0..REMOVAL_ATTEMPTS {
        if fs::remove_dir_all(&renamed).is_ok() {
            return;
        }
    }
}

/// Removes the folders whose owners are dead.
pub fn sweep() {
    let prefix = prefix();
    for entry in fs::read_dir(temporary::folder()).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(&prefix) && is_abandoned(&entry.path()) {
            drop(fs::remove_dir_all(entry.path()));
        }
    }
}

/// A folder that is half removed may have lost its lock file.
fn is_abandoned(folder: &Path) -> bool {
    let lock = || File::options().write(true).read(true).open(folder.join(LOCK));
    folder.extension() == Some(GONE.as_ref()) || lock().is_ok_and(|lock| lock.try_lock().is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_removal_that_another_thread_has_begun_is_finished() {
        let scratch = Scratch::new().unwrap();
        let renamed = scratch.path.with_extension(GONE);
        fs::rename(&scratch.path, &renamed).unwrap();
        remove(&scratch.path);
        assert!(!renamed.exists());
    }
}
