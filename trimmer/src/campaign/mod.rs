//! Cube-and-conquer campaigns: the cubes, the folder that workers share, and Slurm's programs.
//!
//! The folder is the only state. Each file in it appears whole, and any worker may write any
//! receipt, so there are no locks, and work that is done twice is still counted once.

pub mod cover;
pub mod cubes;
pub mod dialogue;
pub mod folder;
mod join;
pub mod local;
pub mod pattern;
pub mod records;
pub mod scratch;
pub mod slurm;
pub mod solve;
pub mod survey;

use crate::base::error::{Error, printable};
use std::num::NonZeroUsize;
use std::path::Path;
use std::{fmt, io};

/// One of the formulas that a campaign must refute, by the verifier's name for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// The negation of each cube.
    Cover,
    /// The formula and the negation of each cube, which may stand in for the cover.
    Rest,
    /// The formula and this cube. The first cube is 1.
    Cube(NonZeroUsize),
}

impl Part {
    pub fn parse(name: &str) -> Option<Part> {
        match name {
            "cover" => Some(Part::Cover),
            "rest" => Some(Part::Rest),
            _ => name.parse().ok().map(Part::Cube),
        }
    }

    pub fn is_cube(self) -> bool {
        matches!(self, Part::Cube(_))
    }

    /// As a message calls it.
    pub fn title(self) -> String {
        if self.is_cube() { format!("cube {self}") } else { "the cover".into() }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Part::Cover => out.write_str("cover"),
            Part::Rest => out.write_str("rest"),
            Part::Cube(index) => index.fmt(out),
        }
    }
}

/// Names a file in a failure of the system.
pub fn in_file(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::io(&path.to_string_lossy(), &error)
}

/// The same for a file in the scratch folder, whose name would tell the user nothing.
pub fn in_scratch(error: io::Error) -> Error {
    Error::in_temporary_folder(&error)
}

/// An error with its notes, for a comment.
pub fn one_line(error: &Error) -> String {
    printable(&error.to_string().replace("\n  ", "; "))
}
