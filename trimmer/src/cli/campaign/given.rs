//! The formula that the user names, which may be an iCNF file with the cubes in it.

use crate::base::error::Error;
use crate::base::types::Var;
use crate::campaign::cubes::{CubeFile, Kind};
use crate::cli::{input, run};
use crate::read::source::Source;
use std::path::Path;

pub struct Given {
    /// In DIMACS.
    pub formula: Source<'static>,
    /// The file that the clauses were taken from, if it is iCNF.
    pub icnf: Option<Source<'static>>,
}

impl Given {
    /// Says so where the verifier cannot read the user's own file.
    pub fn open(path: &Path) -> Result<Given, Error> {
        let file = input::open("formula", path)?;
        let tell = |what: &str| {
            run::comment(&format!("{} {what} for the verifier, which trusts that step", file.name));
        };
        match Kind::of(&file) {
            Kind::Icnf => {
                let formula = CubeFile::read(&file, Var::MAX)?.formula(&file.name)?;
                tell("had its clauses copied");
                return Ok(Given { formula, icnf: Some(file) });
            }
            Kind::CubesAlone => {
                return Err(Error::bad_input("expected a formula, found cubes").in_file(&file.name));
            }
            Kind::Other if !file.layers.is_empty() => {
                tell(&format!("was decoded from {}", file.layers.join(" and ")));
            }
            Kind::Other if file.plain_file.is_none() => tell("was copied"),
            Kind::Other => {}
        }
        Ok(Given { formula: file, icnf: None })
    }
}
