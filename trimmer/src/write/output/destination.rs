//! How an output reaches the name that the user gave it, and the names that are refused.

use crate::base::error::Error;
use crate::read::source::is_standard_stream;
use std::fs::{File, Metadata, Permissions};
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone)]
pub enum Destination {
    /// A standard stream, a pipe or a device, which gets the bytes as they are made.
    Stream,
    /// A new file takes this name in one step. It gets the permissions of the one before it.
    Renamed { target: PathBuf, permissions: Option<Permissions> },
    /// The file is filled once all is done, since somebody holds on to the file and not to its
    /// name. Until then the bytes wait in this folder, or else in the temporary one.
    InPlace { staging: Option<PathBuf> },
}

pub fn is_standard_output(path: &Path) -> bool {
    let names = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];
    is_standard_stream(path) || names.map(Path::new).contains(&path)
}

pub fn is_standard_error(path: &Path) -> bool {
    ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"].map(Path::new).contains(&path)
}

pub fn output_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard output".into() } else { path.display().to_string() }
}

fn is_stream(path: &Path) -> bool {
    is_standard_output(path)
        || is_standard_error(path)
        || path.metadata().is_ok_and(|about| !about.is_file() && !about.is_dir())
}

impl Destination {
    /// For a file of our own, which nobody holds open and others may be writing at the same time.
    pub fn of_own_file(path: &Path) -> io::Result<Destination> {
        if is_stream(path) {
            return Ok(Destination::Stream);
        }
        let permissions = path.metadata().ok().map(|about| about.permissions());
        Ok(Destination::Renamed { target: resolve(path)?, permissions })
    }

    /// For a name that the user gave. It is an error if it cannot be written.
    pub fn of(path: &Path) -> Result<Destination, Error> {
        let name = output_name(path);
        let unwritable = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => Error::bad_input("its folder does not exist").in_file(&name),
            kind => Error::io(&name, &kind.into()),
        };
        if is_stream(path) {
            return Ok(Destination::Stream);
        }
        let existing = path.metadata().ok();
        if let Some(about) = &existing {
            refuse_protected(path, about).map_err(|error| error.in_file(&name))?;
        }
        let target = resolve(path).map_err(unwritable)?;
        if existing.is_some() && is_descriptor(&target) {
            return Ok(Destination::InPlace { staging: None });
        }
        let folder = target.parent().unwrap_or(&target);
        match (tempfile::tempfile_in(folder), existing) {
            (Err(error), None) => Err(unwritable(error)),
            (Err(_), Some(_)) => Ok(Destination::InPlace { staging: None }),
            (Ok(_), Some(about)) if is_shared(&about) => {
                Ok(Destination::InPlace { staging: Some(folder.into()) })
            }
            (Ok(_), existing) => {
                let permissions = existing.map(|about| about.permissions());
                Ok(Destination::Renamed { target, permissions })
            }
        }
    }
}

/// A rename would get past a file's protection, and root gets past it anyway.
fn refuse_protected(path: &Path, about: &Metadata) -> Result<(), Error> {
    if about.is_dir() {
        return Err(Error::bad_input("is a directory"));
    } else if about.permissions().readonly() {
        return Err(Error::bad_input("is write-protected"));
    }
    match File::options().write(true).open(path) {
        Ok(_) => Ok(()),
        Err(error) => Err(Error::bad_input(format!("is write-protected: {error}"))),
    }
}

/// Refuses outputs that would replace another file of the same run.
pub fn refuse_clashes(outputs: &[&Path], inputs: &[&Path]) -> Result<(), Error> {
    if outputs.iter().filter(|path| is_standard_output(path)).count() > 1 {
        return Err(Error::bad_input("only one output can go to standard output"));
    }
    let files: Vec<&Path> = outputs.iter().copied().filter(|path| !is_stream(path)).collect();
    for (position, output) in files.iter().enumerate() {
        let refuse = |cause: &str| Err(Error::bad_input(cause).in_file(&output_name(output)));
        if inputs.iter().any(|input| is_input(output, input)) {
            return refuse("is an input too, and an output never replaces an input");
        } else if files[..position].iter().any(|other| are_one_file(output, other)) {
            return refuse("is named for two outputs");
        }
    }
    Ok(())
}

fn is_input(output: &Path, input: &Path) -> bool {
    if is_standard_stream(input) {
        let handles =
            same_file::Handle::from_path(output).ok().zip(same_file::Handle::stdin().ok());
        return handles.is_some_and(|(output, input)| output == input);
    }
    input.is_file() && same_file::is_same_file(input, output).unwrap_or(false)
}

/// Neither need exist yet.
fn are_one_file(first: &Path, second: &Path) -> bool {
    same_file::is_same_file(first, second).unwrap_or_else(|_| {
        resolve(first).is_ok_and(|first| resolve(second).is_ok_and(|second| first == second))
    })
}

/// Where a file really is or will be, through any links but those that stand for a descriptor.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        let folder = folder.canonicalize()?;
        let here = folder.join(name);
        match here.read_link() {
            Ok(target) if !is_descriptor(&here) => path = folder.join(target),
            _ => return Ok(here),
        }
    }
    Err(io::Error::other("not a name for a file"))
}

fn is_descriptor(resolved: &Path) -> bool {
    resolved.starts_with("/dev/fd") || resolved.starts_with("/proc")
}

/// Whether somebody would miss a new file of this name. An empty file was made to be filled.
#[cfg(target_os = "linux")]
fn is_shared(about: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    let parent = |process: &u32| {
        let status = std::fs::read(format!("/proc/{process}/status")).ok()?;
        let status = String::from_utf8_lossy(&status);
        status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok()
    };
    let holds_it_open = |process: u32| {
        let descriptors = std::fs::read_dir(format!("/proc/{process}/fd")).into_iter().flatten();
        let mut files = descriptors.flatten().flat_map(|entry| entry.path().metadata());
        files.any(|file| (file.dev(), file.ino()) == (about.dev(), about.ino()))
    };
    let mut callers = std::iter::successors(Some(std::process::id()), parent);
    about.len() == 0 || about.nlink() > 1 || callers.any(holds_it_open)
}

/// There is no telling here, so any file may be held open.
#[cfg(not(target_os = "linux"))]
fn is_shared(_: &Metadata) -> bool {
    true
}
