//! Each part as DIMACS, for a solver, the trimmer and a foreign checker. The verifier builds its own.

use super::Part;
use super::cubes::{CubeFile, Lists};
use crate::base::error::Error;
use crate::base::types::Var;
use crate::context::Context;
use crate::process::verifier::Split;
use crate::read::formula::read_formula;
use crate::write::encode::{Encoder, Encoding};

pub struct PartFormulas {
    pub cubes: Lists,
    /// The formula's clauses, in the plainest text that any solver reads.
    text: Vec<u8>,
    clauses: usize,
    /// In the formula or a cube.
    largest: Var,
}

impl PartFormulas {
    pub fn new(context: &Context, split: &Split) -> Result<PartFormulas, Error> {
        let (mut text, mut clauses) = (Encoder::new(Encoding::Text), 0);
        let formula = split.broken_formula(context)?;
        let largest = read_formula(&formula, split.options.ignore_header, |chunk| {
            for step in chunk.steps() {
                text.literals(step.clause.iter().copied());
                text.end();
                clauses += 1;
            }
        })?;
        let cubes = CubeFile::read(split.cubes, Var::MAX)?.cubes;
        let largest = largest.max(cubes.largest());
        Ok(PartFormulas { cubes, text: text.bytes, clauses, largest })
    }

    pub fn dimacs(&self, part: Part) -> Vec<u8> {
        let mut added = Encoder::new(Encoding::Text);
        let count = if let Part::Cube(index) = part {
            let cube = self.cubes.at(index.get() - 1);
            for lit in cube {
                added.literals([*lit]);
                added.end();
            }
            cube.len()
        } else {
            for cube in self.cubes.iter() {
                added.literals(cube.iter().map(|lit| !*lit));
                added.end();
            }
            self.cubes.len()
        };
        let (text, clauses) =
            if part == Part::Cover { (&[][..], 0) } else { (&self.text[..], self.clauses) };
        let header = format!("p cnf {} {}\n", self.largest.0, clauses + count);
        [header.as_bytes(), text, &added.bytes].concat()
    }
}
