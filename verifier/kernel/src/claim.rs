//! What all claims share: the settings, and the ways to fail.

use super::dimacs::{Constraints, Malformed, parse, parse_constraints};
use super::formula::Formula;
use super::step::Rules;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub ignore_header: bool,
    pub rules: Rules,
}

/// Why there is no evidence. Where the input came through a trait, its reader knows more.
pub enum Failure {
    MalformedFormula(Malformed),
    MalformedTarget(Malformed),
    /// A reader has refused its input, or what it made of it does not hold.
    Rejected,
    NoEmptyClause,
    /// 0 for the cover, or the number of a cube.
    MissingPart(usize),
}

/// For the claims that take no XOR.
pub fn read_formula(bytes: &[u8], settings: Settings) -> Result<Formula, Failure> {
    match parse(bytes, settings.ignore_header) {
        Ok(formula) => Ok(formula),
        Err(malformed) => Err(Failure::MalformedFormula(malformed)),
    }
}

pub fn read_constraints(bytes: &[u8], settings: Settings) -> Result<Constraints, Failure> {
    match parse_constraints(bytes, settings.ignore_header, true) {
        Ok(constraints) => Ok(constraints),
        Err(malformed) => Err(Failure::MalformedFormula(malformed)),
    }
}
