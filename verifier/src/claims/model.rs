//! The claim "satisfiable".
//!
//! Guarantee: if this prints `s VERIFIED SAT`, the model file lists no literal with its negation,
//! and every clause of the formula has a listed literal or is a tautology.

use super::{is_tautology, show};
use crate::dimacs::Formula;
use crate::files::{about, open, refused};
use crate::kernel::{Lit, negate};
use crate::untrusted::model_file;
use crate::{BAD_INPUT, Failure, NOT_PROVED};
use std::collections::BTreeSet;
use std::ffi::OsStr;

pub fn verify(formula: &Formula, path: &OsStr) -> Result<&'static str, Failure> {
    let listed = model_file::read(open(path)?).map_err(|refusal| refused(path, &refusal))?;
    let model: BTreeSet<Lit> = listed.literals.into_iter().collect();
    if let Some(lit) = model.iter().find(|lit| model.contains(&negate(**lit))) {
        return Err(about(path, NOT_PROVED, &format!("variable {} has both values", lit.0 / 2)));
    }
    for (index, clause) in formula.clauses.iter().enumerate() {
        if !clause.iter().any(|lit| model.contains(lit)) && !is_tautology(clause) {
            let cause = format!(
                "clause {} of the formula has no true literal: {}",
                index + 1,
                show(clause)
            );
            if !listed.is_closed && clause.iter().any(|lit| !model.contains(&negate(*lit))) {
                return Err(about(
                    path,
                    BAD_INPUT,
                    &format!("the file ends before the model's closing 0, and {cause}"),
                ));
            }
            return Err(about(path, NOT_PROVED, &cause));
        }
    }
    Ok("s VERIFIED SAT")
}
