//! A part as DIMACS, for the solver and the trimmer. The verifier builds its own.

use super::Part;
use super::cubes::Lists;
use crate::base::error::Error;
use crate::base::types::Var;
use crate::read::formula::read_formula;
use crate::read::source::Source;
use crate::write::encode::{Encoder, Encoding};

/// The formula's clauses, in the plainest text that any solver reads.
pub struct Joiner<'a> {
    cubes: &'a Lists,
    text: Vec<u8>,
    clauses: usize,
    /// In the formula or a cube.
    largest: Var,
}

impl<'a> Joiner<'a> {
    pub fn new(
        formula: &Source,
        ignore_header: bool,
        cubes: &'a Lists,
    ) -> Result<Joiner<'a>, Error> {
        let (mut text, mut clauses) = (Encoder::new(Encoding::Text), 0);
        let largest = read_formula(formula, ignore_header, |chunk| {
            for step in chunk.steps() {
                text.literals(step.clause.iter().copied());
                text.end();
                clauses += 1;
            }
        })?;
        Ok(Joiner { cubes, text: text.bytes, clauses, largest: largest.max(cubes.largest()) })
    }

    pub fn join(&self, part: Part) -> Vec<u8> {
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
