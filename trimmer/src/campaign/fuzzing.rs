//! The way in for the fuzzer, to the readers of a campaign's folder.

use super::cubes::CubeFile;
use super::records::{FailedAttempt, Manifest, Receipt, Record};
use crate::base::types::Var;
use crate::read::source::Source;
use std::path::Path;

/// Reads a file as cubes and as each kind of record. Returns the number of cubes, if it has any.
pub fn fuzz_campaign(path: &Path) -> Option<usize> {
    drop((Manifest::read(path), Receipt::read(path), FailedAttempt::read(path)));
    let source = Source::from_bytes("cubes", std::fs::read(path).ok()?).with_lf().ok()?;
    let file = CubeFile::read(&source, Var(0)).ok()?;
    drop(file.formula("cubes"));
    Some(file.cubes.len())
}
