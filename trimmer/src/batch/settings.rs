//! What is the same for all instances of a batch.

use super::instance::{Expected, Limits};
use crate::api::Options;
use crate::base::error::Error;
use std::path::{Path, PathBuf};

pub struct Settings {
    /// Its threads are those of the whole batch, and its solver is for formulas that come alone.
    pub options: Options,
    /// For the instances that have none of their own.
    pub expected: Expected,
    pub limits: Limits,
    /// For all running instances together. The default is what the system has to spare.
    pub total_memory: Option<usize>,
    /// The folder of certificates to write.
    pub output: Option<PathBuf>,
    /// The folder of certificates to verify, in the place of all proofs.
    pub certificates: Option<PathBuf>,
    pub cache: Option<PathBuf>,
    pub keep_failures: Option<PathBuf>,
    /// Puts a message of the library's into the caller's words.
    pub reword: fn(Error) -> Error,
}

impl Settings {
    /// The folders that the batch writes formulas into, which are no instances.
    pub fn own_folders(&self) -> Vec<&Path> {
        Vec::from_iter(self.keep_failures.as_deref())
    }
}
