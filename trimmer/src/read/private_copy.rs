//! A nameless copy of a file, which stays the same whatever happens to the original.

use super::mapping::Mapping;
use crate::base::temporary;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::PathBuf;

/// A copy up to this size is kept in memory, where the system has files there.
const SMALL: u64 = 4 << 20;

pub struct PrivateCopy {
    pub mapping: Mapping,
    /// Where a child process finds the copy for as long as it is mapped, if the system has a way.
    pub path: Option<PathBuf>,
}

impl PrivateCopy {
    /// A large copy goes to the temporary folder, and into memory if that is unusable.
    pub fn of(original: &File) -> io::Result<PrivateCopy> {
        let length = original.metadata()?.len();
        // The system would end a process that writes past its limit.
        if length > system::largest_file() {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let in_memory = || fill(system::file_in_memory()?, original, length);
        let on_disk = || fill(temporary::file()?, original, length);
        let copy = match length {
            ..=SMALL => in_memory().or_else(|_| on_disk())?,
            _ => on_disk().or_else(|error| in_memory().map_err(|_| error))?,
        };
        let path = system::path_for_children(&copy);
        Ok(PrivateCopy { mapping: Mapping::keeping_open(copy)?, path })
    }
}

/// The kernel does the copying, and shares the blocks where the file system can.
fn fill(mut copy: File, mut original: &File, length: u64) -> io::Result<File> {
    original.rewind()?;
    io::copy(&mut original.take(length), &mut copy).map(|_| copy)
}

#[cfg(target_os = "linux")]
mod system {
    use std::fs::File;
    use std::io;
    use std::os::fd::{AsRawFd, FromRawFd};
    use std::os::unix::fs::MetadataExt;
    use std::path::{Path, PathBuf};

    pub fn file_in_memory() -> io::Result<File> {
        // SAFETY: the name ends in a zero byte. Older versions of glibc lack this call's wrapper.
        let descriptor = unsafe {
            libc::syscall(libc::SYS_memfd_create, c"ratchet".as_ptr(), libc::MFD_CLOEXEC)
        };
        if descriptor < 0 {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: the descriptor is new, so nothing else owns it.
        Ok(unsafe { File::from_raw_fd(descriptor as libc::c_int) })
    }

    pub fn path_for_children(file: &File) -> Option<PathBuf> {
        let folder = Path::new("/proc/self/fd").canonicalize().ok()?;
        // The folder of a process with special rights belongs to root, and is closed to children.
        let is_open = folder.metadata().ok()?.uid() == file.metadata().ok()?.uid();
        let path = folder.join(file.as_raw_fd().to_string());
        (is_open && File::open(&path).is_ok()).then_some(path)
    }

    pub fn largest_file() -> u64 {
        let mut limit = libc::rlimit64 { rlim_cur: u64::MAX, rlim_max: u64::MAX };
        // SAFETY: `limit` outlives the call, and stays as it is if that fails.
        unsafe { libc::getrlimit64(libc::RLIMIT_FSIZE, &raw mut limit) };
        limit.rlim_cur
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::fs::File;
    use std::io;
    use std::path::PathBuf;

    pub fn file_in_memory() -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn path_for_children(_: &File) -> Option<PathBuf> {
        None
    }

    pub fn largest_file() -> u64 {
        u64::MAX
    }
}
