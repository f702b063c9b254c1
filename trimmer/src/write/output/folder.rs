//! An output that is a folder. It is put together beside its name, and takes that in one step.

use crate::base::error::Error;
use crate::read::source::is_standard_stream;
use std::io;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// It is removed unless it is put in place.
pub struct PendingFolder {
    temporary: TempDir,
    target: PathBuf,
    /// As the user named it.
    name: String,
}

impl PendingFolder {
    /// It is an error if the name holds anything, since nothing of the user's is ever removed.
    pub fn new(path: &Path) -> Result<PendingFolder, Error> {
        let name = path.display().to_string();
        let is_empty = || path.read_dir().is_ok_and(|mut entries| entries.next().is_none());
        if is_standard_stream(path) || (path.symlink_metadata().is_ok() && !is_empty()) {
            return Err(Error::bad_input("is not a new or empty folder").in_file(&name));
        }
        // The library's message would name a folder that never was.
        let unwritable = |error: io::Error| Error::io(&name, &error.kind().into());
        let target = path.canonicalize().or_else(|_| std::path::absolute(path));
        let target = target.map_err(unwritable)?;
        let parent = target.parent().unwrap_or(&target);
        let temporary = tempfile::Builder::new().prefix(".ratchet-").tempdir_in(parent);
        Ok(PendingFolder { temporary: temporary.map_err(unwritable)?, target, name })
    }

    pub fn path(&self) -> &Path {
        self.temporary.path()
    }

    pub fn put_in_place(self) -> Result<(), Error> {
        // Not every system renames onto an empty folder.
        drop(std::fs::remove_dir(&self.target));
        std::fs::rename(self.path(), &self.target)
            .map_err(|error| Error::io(&self.name, &error))?;
        drop(self.temporary.keep());
        Ok(())
    }
}

/// Refuses, before any work is done, a folder that cannot be written or would hold another output.
pub fn check_folder(folder: &Path, other_outputs: &[&Path]) -> Result<(), Error> {
    let target = PendingFolder::new(folder)?.target;
    let is_inside = |path: &&&Path| {
        let path = std::path::absolute(path).unwrap_or_default();
        path == target
            || path.parent().and_then(|it| it.canonicalize().ok()) == Some(target.clone())
    };
    let Some(other) = other_outputs.iter().find(is_inside) else { return Ok(()) };
    let cause = format!("cannot be written into the bundle {}", folder.display());
    Err(Error::bad_input(cause).in_file(&other.display().to_string()))
}
