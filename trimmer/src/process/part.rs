//! The parts that cubes split a formula into.

use std::fmt;
use std::num::NonZeroUsize;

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
