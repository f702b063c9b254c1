//! The formula that the user names, which may be an iCNF file with the cubes in it.

use super::cubes::{CubeFile, Kind};
use crate::base::error::Error;
use crate::base::types::Var;
use crate::context::Context;
use crate::context::input::Input;
use crate::read::source::Source;
use std::path::Path;

pub struct FormulaInput {
    /// In DIMACS.
    pub formula: Source<'static>,
    /// The file that the clauses were taken from, if it is iCNF.
    pub icnf: Option<Source<'static>>,
}

impl FormulaInput {
    /// Says so where the verifier cannot read the user's own file.
    pub fn open(context: &Context, path: &Path) -> Result<FormulaInput, Error> {
        let file = context.open("formula", Input::argument(path))?;
        let tell = |what: &str| {
            context.note(&format!("{} {what} for the verifier, which trusts that step", file.name));
        };
        match Kind::of(&file) {
            Kind::Icnf => {
                let formula = CubeFile::read(&file, Var::MAX)?.formula(&file.name)?;
                tell("had its clauses copied");
                return Ok(FormulaInput { formula, icnf: Some(file) });
            }
            Kind::CubesAlone => {
                return Err(Error::bad_input("expected a formula, found cubes").in_file(&file.name));
            }
            Kind::Other if !file.layers.is_empty() => {
                tell(&format!("was decoded from {}", file.layers.join(" and ")));
            }
            Kind::Other => {}
        }
        Ok(FormulaInput { formula: file, icnf: None })
    }
}
