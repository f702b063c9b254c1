//! The folder for temporary files.

use std::fs::File;
use std::io;
use std::path::PathBuf;

/// An empty `TMPDIR` counts as none, as it does for other programs.
pub fn folder() -> PathBuf {
    let folder = std::env::temp_dir();
    if folder.as_os_str().is_empty() { "/tmp".into() } else { folder }
}

/// A file without a name, which the system removes however this process ends.
pub fn file() -> io::Result<File> {
    tempfile::tempfile_in(folder())
}
