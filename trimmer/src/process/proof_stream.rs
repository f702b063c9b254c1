//! The proof of a running solver, as a stream that ends when the solver does.
//!
//! The end of a pipe says nothing by itself: a wrapper may open it several times or never, and what
//! a solver leaves running may hold it open for ever.

use crate::base::error::Error;
use crate::base::lock::lock;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

/// The longest wait between two looks at a solver that writes nothing.
const PAUSE: Duration = Duration::from_millis(10);

/// What a solver is given for `{proof}`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Channel {
    /// A named pipe, where the system has them.
    #[default]
    Pipe,
    /// A plain file, which the solver's command may read again or replace.
    File,
}

/// How a solver has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    ProofIsNeeded,
    /// It was killed, or has a model that is all that counts.
    ProofIsUseless,
}

pub struct ProofStream {
    path: PathBuf,
    file: Option<File>,
    is_pipe: bool,
    length: u64,
    notice: Arc<Notice>,
}

/// Tells a stream that its solver has ended.
#[derive(Default)]
pub struct Notice {
    end: OnceLock<End>,
    /// While this is open, the pipe does not end between two writers.
    writer: Mutex<Option<File>>,
    length: OnceLock<u64>,
}

impl Notice {
    pub fn give(&self, end: End) {
        self.end.get_or_init(|| end);
        *lock(&self.writer) = None;
    }

    pub fn is_given(&self) -> bool {
        self.end.get().is_some()
    }

    /// How many bytes the stream had, if it was read to its end.
    pub fn length(&self) -> Option<u64> {
        self.length.get().copied()
    }
}

impl ProofStream {
    /// Nothing may be at `path` yet.
    pub fn new(path: &Path, channel: Channel) -> Result<(ProofStream, Arc<Notice>), Error> {
        let pipe = match channel {
            Channel::Pipe => {
                pipe::make(path).map_err(|error| Error::in_temporary_folder(&error))?
            }
            Channel::File => None,
        };
        let (file, writer) = pipe.map(|ends| (ends.reader, ends.writer)).unzip();
        let notice = Arc::new(Notice { writer: Mutex::new(writer), ..Notice::default() });
        let is_pipe = file.is_some();
        let stream =
            ProofStream { path: path.into(), file, is_pipe, length: 0, notice: notice.clone() };
        Ok((stream, notice))
    }

    /// Returns 0 if there is nothing for now.
    fn read_at_once(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A command may also put a finished file in the pipe's place.
        if self.length == 0 && self.path.is_file() {
            self.file = Some(File::open(&self.path)?);
            self.is_pipe = false;
        }
        match self.file.as_mut().map_or(Ok(0), |file| file.read(buffer)) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(0),
            read => read,
        }
    }
}

impl Read for ProofStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            // The end is looked at first, so that no byte can come between the two.
            let end = self.notice.end.get().copied();
            if end == Some(End::ProofIsUseless) {
                return Err(io::Error::other("the solver has no refutation"));
            }
            let count = self.read_at_once(buffer)?;
            self.length += count as u64;
            match &self.file {
                _ if count > 0 => return Ok(count),
                _ if end.is_some() => {
                    self.notice.length.get_or_init(|| self.length);
                    return Ok(0);
                }
                Some(file) if self.is_pipe => pipe::wait_for_bytes(file, PAUSE),
                _ => std::thread::sleep(PAUSE),
            }
        }
    }
}

struct PipeEnds {
    /// It never blocks.
    reader: File,
    writer: File,
}

#[cfg(unix)]
mod pipe {
    use super::PipeEnds;
    use std::ffi::CString;
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::Path;
    use std::time::Duration;

    /// `None` if the file system has no named pipes.
    pub fn make(path: &Path) -> io::Result<Option<PipeEnds>> {
        let name = CString::new(path.as_os_str().as_encoded_bytes())?;
        // SAFETY: the name ends in a zero byte, and outlives the call.
        if unsafe { libc::mkfifo(name.as_ptr(), 0o600) } != 0 {
            return Ok(None);
        }
        let reader = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
        let writer = File::options().write(true).open(path)?;
        #[cfg(target_os = "linux")]
        crate::process::pipe_size::enlarge(&reader);
        Ok(Some(PipeEnds { reader, writer }))
    }

    pub fn wait_for_bytes(reader: &File, patience: Duration) {
        let mut request = libc::pollfd { fd: reader.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: there is one request, and it outlives the call. A failure only ends the wait.
        unsafe { libc::poll(&raw mut request, 1, patience.as_millis() as libc::c_int) };
    }
}

#[cfg(not(unix))]
mod pipe {
    use super::PipeEnds;
    use std::fs::File;
    use std::io;
    use std::path::Path;
    use std::time::Duration;

    pub fn make(_: &Path) -> io::Result<Option<PipeEnds>> {
        Ok(None)
    }

    pub fn wait_for_bytes(_: &File, patience: Duration) {
        std::thread::sleep(patience);
    }
}
