//! Cube-and-conquer campaigns: the cubes, the folder that workers share, the engines, and the audit.
//!
//! The folder is the only state. Each file in it appears whole, and any worker may write any
//! receipt, so there are no locks, and work that is done twice is still counted once.

pub mod audit;
mod begin;
mod cover;
mod cubes;
mod filing;
pub mod folder;
mod formula_input;
#[cfg(fuzzing)]
pub mod fuzzing;
mod joining;
pub mod listed;
mod local;
mod part_formulas;
pub mod pattern;
mod publish;
mod records;
mod refinement;
mod replay;
pub mod run;
mod slurm;
mod solve;
mod splitting;
pub mod status;
pub mod survey;
pub mod worker;

pub use folder::own_files;

use crate::base::error::Error;
use crate::process::Part;
use std::io;
use std::path::Path;

/// Names a file in a failure of the system.
pub fn in_file(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::io(&path.to_string_lossy(), &error)
}

/// The same for a file in the scratch folder, whose name would tell the user nothing.
pub fn in_scratch(error: io::Error) -> Error {
    Error::in_temporary_folder(&error)
}
