//! Output files that appear only when the call has succeeded, and then whole.

mod compress;
mod destination;
mod folder;

pub use compress::{buffered, compressed, plain_name};
pub use destination::{is_standard_output, output_name, refuse_clashes};
pub use folder::check_folder;

use super::Sink;
use crate::base::digest::{Digest, Digesting};
use crate::base::error::Error;
use crate::base::lock::lock;
use crate::base::temporary;
use destination::{Destination, is_standard_error};
use folder::PendingFolder;
use std::fs::{File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use tempfile::TempPath;

/// An output as it is stored, after any compression.
#[derive(Clone, serde::Serialize)]
pub struct Written {
    path: String,
    sha256: Digest,
    bytes: u64,
}

/// An output that the user named.
struct Declared {
    path: PathBuf,
    destination: Destination,
    wants_digest: bool,
    written: Option<Written>,
    is_delivered: bool,
}

/// An output in the making.
struct Pending {
    temporary: TempPath,
    path: PathBuf,
    destination: Destination,
}

#[derive(Default)]
struct Lists {
    declared: Vec<Declared>,
    pending: Vec<Pending>,
    folder: Option<PendingFolder>,
    /// The file with the sums of that folder's other files, which stands for it in a report.
    folder_sums: Option<Written>,
    scratch: Vec<TempPath>,
}

/// The files of one call. Every temporary file with a name is here, so that any way out can remove
/// them. Clones share them.
#[derive(Clone, Default)]
pub struct Files(Arc<Mutex<Lists>>);

impl Files {
    fn lists(&self) -> MutexGuard<'_, Lists> {
        lock(&self.0)
    }

    /// Refuses, before any work is done, an output that cannot be written.
    pub fn declare(&self, path: &Path, wants_digest: bool) -> Result<(), Error> {
        let (path, destination) = (path.to_path_buf(), Destination::of(path)?);
        let declared =
            Declared { path, destination, wants_digest, written: None, is_delivered: false };
        self.lists().declared.push(declared);
        Ok(())
    }

    /// Takes away what an earlier run left under the name of a declared output.
    pub fn withdraw(&self, path: &Path) -> Result<(), Error> {
        let destination = self.lists().find(path).map(|declared| {
            declared.written = None;
            declared.destination.clone()
        });
        let withdrawn = match destination {
            Some(Destination::Renamed { target, .. }) if target.exists() => {
                std::fs::remove_file(target).or_else(|_| File::create(path).map(drop))
            }
            Some(Destination::InPlace { .. }) => File::create(path).map(drop),
            _ => Ok(()),
        };
        withdrawn.map_err(|error| Error::io(&output_name(path), &error))
    }

    /// The declared outputs that this call has not written, and whose names hold an older file.
    pub fn outdated(&self) -> Vec<PathBuf> {
        let files = self.lists();
        let is_pending = |path: &Path| files.pending.iter().any(|pending| pending.path == path);
        let is_outdated = |Declared { path, destination, is_delivered, .. }: &&Declared| {
            let is_file = !matches!(destination, Destination::Stream);
            let has_content = path.metadata().is_ok_and(|file| file.len() > 0);
            is_file && has_content && !is_delivered && !is_pending(path)
        };
        files.declared.iter().filter(is_outdated).map(|declared| declared.path.clone()).collect()
    }

    /// The declared outputs that have a digest: those that are in place, and on request those that
    /// `commit` will put there.
    pub fn written(&self, with_pending: bool) -> Vec<Written> {
        let files = self.lists();
        let listed = files.declared.iter().filter(|declared| with_pending || declared.is_delivered);
        let folder = files.folder_sums.clone().filter(|_| with_pending);
        listed.filter_map(|declared| declared.written.clone()).chain(folder).collect()
    }

    /// Writes a file for another program to read, which is removed when the call ends.
    pub fn write_scratch(
        &self,
        write: impl FnOnce(Sink) -> io::Result<()>,
    ) -> Result<PathBuf, Error> {
        let trouble = |error| Error::in_temporary_folder(&error);
        let mut files = self.lists();
        let (file, temporary) = temporary(&temporary::folder(), None).map_err(trouble)?;
        let path = temporary.to_path_buf();
        files.scratch.push(temporary);
        drop(files);
        buffered(file, write).map(|()| path).map_err(trouble)
    }

    /// Begins the one output that is a folder, and returns where it is until `commit`.
    pub fn begin_folder(&self, path: &Path) -> Result<PathBuf, Error> {
        let mut files = self.lists();
        let folder = PendingFolder::new(path)?;
        let temporary = folder.path().into();
        files.folder = Some(folder);
        Ok(temporary)
    }

    /// Notes what the folder's file of sums holds. `path` is where that file is after `commit`.
    pub fn record_folder_sums(&self, path: &Path, sums: &[u8]) {
        let (sha256, bytes) = (Digest::of(sums), sums.len() as u64);
        self.lists().folder_sums = Some(Written { path: output_name(path), sha256, bytes });
    }

    /// Writes an output. A regular file appears only with `commit`.
    pub fn write_output<T>(
        &self,
        path: &Path,
        write: impl FnOnce(Sink) -> io::Result<T>,
    ) -> Result<T, Error> {
        let mut result = None;
        self.store(path, |out| write(out).map(|value| result = Some(value)))?;
        Ok(result.expect("it was written, or there was an error"))
    }

    fn store(&self, path: &Path, write: impl FnOnce(Sink) -> io::Result<()>) -> Result<(), Error> {
        let name = output_name(path);
        let known =
            self.lists().find(path).map(|known| (known.destination.clone(), known.wants_digest));
        let (destination, wants_digest) = match known {
            Some(known) => known,
            None => {
                (Destination::of_own_file(path).map_err(|error| Error::io(&name, &error))?, false)
            }
        };
        let trouble = |error: io::Error| match destination {
            Destination::InPlace { staging: None } => Error::in_temporary_folder(&error)
                .note(&format!("{name:?} waits there until it is complete")),
            _ => Error::io(&name, &error),
        };
        let file = self.open(path, &destination).map_err(trouble)?;
        if !wants_digest {
            return compressed(file, path, write).map_err(trouble);
        }
        let mut file = Digesting::new(file);
        let digested = compressed(&mut file, path, write).and_then(|()| file.finish());
        let (sha256, bytes) = digested.map_err(trouble)?;
        if let Some(declared) = self.lists().find(path) {
            declared.written = Some(Written { path: name, sha256, bytes });
            declared.is_delivered = matches!(destination, Destination::Stream);
        }
        Ok(())
    }

    fn open(&self, path: &Path, destination: &Destination) -> io::Result<Box<dyn Write + Send>> {
        let (folder, permissions) = match destination {
            Destination::Stream if is_standard_output(path) => return Ok(Box::new(io::stdout())),
            Destination::Stream if is_standard_error(path) => return Ok(Box::new(io::stderr())),
            Destination::Stream => return Ok(Box::new(File::create(path)?)),
            Destination::InPlace { staging } => {
                (staging.clone().unwrap_or_else(temporary::folder), None)
            }
            Destination::Renamed { target, permissions } => {
                let folder = target.parent().unwrap_or(target).to_path_buf();
                (folder, permissions.clone().or_else(usual_permissions))
            }
        };
        let mut files = self.lists();
        let (file, temporary) = temporary(&folder, permissions)?;
        // What was written for this name before is outdated.
        files.pending.retain(|pending| pending.path != path);
        files.pending.push(Pending {
            temporary,
            path: path.into(),
            destination: destination.clone(),
        });
        Ok(Box::new(file))
    }

    /// Moves every output written so far to its place, in the order in which they were begun.
    pub fn commit(&self) -> Result<(), Error> {
        let mut files = self.lists();
        files.folder.take().map_or(Ok(()), PendingFolder::put_in_place)?;
        std::mem::take(&mut files.pending)
            .into_iter()
            .try_for_each(|pending| files.put_in_place(pending))
    }

    /// Writes an output that appears at once, whatever becomes of the rest.
    pub fn write_at_once(
        &self,
        path: &Path,
        write: impl FnOnce(Sink) -> io::Result<()>,
    ) -> Result<(), Error> {
        let written = self.write_output(path, write);
        let mut files = self.lists();
        let position = files.pending.iter().position(|pending| pending.path == path);
        let pending = position.map(|position| files.pending.remove(position));
        written.and_then(|()| pending.map_or(Ok(()), |pending| files.put_in_place(pending)))
    }

    /// Removes every temporary file.
    pub fn discard(&self) {
        self.lists().remove_temporary_files();
    }

    /// Removes every temporary file and lets no thread make another, for the process is about to end.
    /// It allocates nothing, and does not wait long for a thread that may never let go.
    pub fn discard_for_good(&self) {
        for _ in 0..100 {
            if let Ok(mut files) = self.0.try_lock() {
                files.remove_temporary_files();
                return std::mem::forget(files);
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    }
}

fn temporary(folder: &Path, permissions: Option<Permissions>) -> io::Result<(File, TempPath)> {
    let mut builder = tempfile::Builder::new();
    if let Some(permissions) = permissions {
        builder.permissions(permissions);
    }
    // The library's message would name a file that never was.
    let made = builder.prefix(".ratchet-").tempfile_in(folder).map_err(|error| error.kind())?;
    Ok(made.into_parts())
}

/// Those of any new file, before the user's mask. A temporary file would be private.
fn usual_permissions() -> Option<Permissions> {
    #[cfg(unix)]
    return Some(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    #[cfg(not(unix))]
    None
}

impl Lists {
    fn find(&mut self, path: &Path) -> Option<&mut Declared> {
        self.declared.iter_mut().find(|declared| declared.path == path)
    }

    fn put_in_place(
        &mut self,
        Pending { temporary, path, destination }: Pending,
    ) -> Result<(), Error> {
        let declared = self.find(&path);
        let delivered = match destination {
            Destination::Renamed { target, .. } => match temporary.persist(&target) {
                // A file that is a mount point, as in a container, cannot be replaced. Nor can
                // somebody else's file in a shared folder.
                Err(failed) if declared.is_some() && target.is_file() => fill(&path, &failed.path),
                renamed => renamed.map_err(|failed| failed.error),
            },
            _ => fill(&path, &temporary),
        };
        delivered.map_err(|error| Error::io(&output_name(&path), &error))?;
        if let Some(declared) = declared {
            declared.is_delivered = true;
        }
        Ok(())
    }

    fn remove_temporary_files(&mut self) {
        self.pending.clear();
        self.folder = None;
        self.scratch.clear();
    }
}

/// Copies a finished output into the file itself, which is left empty if that fails.
fn fill(path: &Path, finished: &Path) -> io::Result<()> {
    let (mut finished, mut file) = (File::open(finished)?, File::create(path)?);
    io::copy(&mut finished, &mut file).map(drop).inspect_err(|_| drop(file.set_len(0)))
}
