//! The folder in which one run leaves its files, in case it fails.

use crate::base::error::Error;
use crate::read::decode::Stream;
use crate::write::Sink;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct FailureFolder(pub PathBuf);

#[derive(Clone, Copy)]
pub enum KeptFile {
    /// As the solver saw it.
    Formula,
    Proof,
    Certificate,
    /// The solver's standard output, and its standard error.
    Output,
    Diagnostics,
    Explanation,
    Message,
    /// The command that repeats the failure.
    Script,
}

impl KeptFile {
    pub fn name(self) -> &'static str {
        match self {
            KeptFile::Formula => "formula.cnf",
            KeptFile::Proof => "proof",
            KeptFile::Certificate => "certificate",
            KeptFile::Output => "stdout.txt",
            KeptFile::Diagnostics => "stderr.txt",
            KeptFile::Explanation => "explanation.txt",
            KeptFile::Message => "message.txt",
            KeptFile::Script => "repeat.sh",
        }
    }
}

impl FailureFolder {
    /// Makes `name` in `parent`, or else `name-2` and so on, so that an earlier failure stays.
    pub fn create(parent: &Path, name: &str) -> Result<FailureFolder, Error> {
        let trouble = |error| Error::io(&parent.display().to_string(), &error);
        fs::create_dir_all(parent).map_err(trouble)?;
        let (mut path, mut number) = (parent.join(name), 1_u64);
        loop {
            match fs::create_dir(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
                made => return made.map(|()| FailureFolder(path)).map_err(trouble),
            }
            path = parent.join(format!("{name}-{number}"));
        }
    }

    pub fn path(&self, file: KeptFile) -> PathBuf {
        self.0.join(file.name())
    }

    pub fn write(
        &self,
        file: KeptFile,
        write: impl FnOnce(Sink) -> io::Result<()>,
    ) -> Result<(), Error> {
        let mut out = BufWriter::new(self.create_file(file)?);
        write(&mut out).and_then(|()| out.flush()).map_err(|error| self.trouble(file, &error))
    }

    /// Does nothing unless `original` is a plain file: a pipe cannot be read again.
    pub fn copy(&self, file: KeptFile, original: &Path) -> Result<(), Error> {
        if !original.is_file() {
            return Ok(());
        }
        self.write(file, |out| io::copy(&mut File::open(original)?, out).map(drop))
    }

    /// The same stream, whose bytes also go into the file as they are read.
    pub fn tap(&self, file: KeptFile, stream: Stream) -> Result<Stream, Error> {
        Ok(Box::new(Copied { stream, copy: self.create_file(file)? }))
    }

    pub fn create_file(&self, file: KeptFile) -> Result<File, Error> {
        File::create(self.path(file)).map_err(|error| self.trouble(file, &error))
    }

    fn trouble(&self, file: KeptFile, error: &io::Error) -> Error {
        Error::io(&self.path(file).display().to_string(), error)
    }
}

struct Copied {
    stream: Stream,
    copy: File,
}

impl Read for Copied {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.copy.write_all(&buffer[..count]).map(|()| count)
    }
}
