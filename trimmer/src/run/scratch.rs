//! A folder in `TMPDIR` for bulky files that other programs read or write.
//!
//! Its owner holds a lock in it. The system drops that lock however the owner ends, which is how
//! a later process knows that it may remove what a killed one left.

use crate::base::digest::Digest;
use crate::base::error::Error;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

const LOCK: &str = "ratchet.lock";

pub struct Scratch {
    pub path: PathBuf,
    _lock: File,
}

impl Scratch {
    pub fn new() -> Result<Scratch, Error> {
        sweep();
        Scratch::make().map_err(|error| Error::in_temporary_folder(&error))
    }

    fn make() -> io::Result<Scratch> {
        let parent = std::path::absolute(std::env::temp_dir())?;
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

/// Renames the folder first, so that whoever still works in it can add nothing.
pub fn remove(path: &Path) {
    let renamed = path.with_extension("gone");
    drop(fs::remove_dir_all(fs::rename(path, &renamed).map_or(path, |()| &renamed)));
}

/// Removes the folders whose owners are dead.
pub fn sweep() {
    let prefix = prefix();
    for entry in fs::read_dir(std::env::temp_dir()).into_iter().flatten().flatten() {
        let lock = || File::options().write(true).read(true).open(entry.path().join(LOCK));
        if entry.file_name().to_string_lossy().starts_with(&prefix)
            && lock().is_ok_and(|lock| lock.try_lock().is_ok())
        {
            drop(fs::remove_dir_all(entry.path()));
        }
    }
}
