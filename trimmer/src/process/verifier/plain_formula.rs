//! The formula as a foreign checker can read it: clauses alone, under a true header.

use super::OutsideVerifier;
use crate::base::error::Error;
use crate::calculus::xor::XorFormula;
use crate::read::formula::read_formula;
use crate::read::source::Source;
use crate::read::xor::may_have_xor_lines;
use crate::run::Run;
use crate::write::dimacs::write_clauses;
use std::path::PathBuf;

/// `None` if this verifier can take the formula as it is.
pub fn corrected(
    run: &Run,
    outside: &OutsideVerifier,
    formula: &Source,
    ignore_header: bool,
) -> Result<Option<PathBuf>, Error> {
    let is_unusual = ignore_header || may_have_xor_lines(formula);
    if !is_unusual || outside.is_ours(&run.children)? {
        return Ok(None);
    }
    match XorFormula::read(formula, ignore_header, &run.cancel)? {
        Some(XorFormula { encoded, .. }) => {
            run.note(&format!("the outside verifier gets {}", encoded.name));
            run.files.write_scratch(|out| out.write_all(encoded.bytes())).map(Some)
        }
        None if ignore_header => correct_header(run, formula),
        None => Ok(None),
    }
}

/// A copy of the formula under a true header, if its own header is all that is wrong with it.
fn correct_header(run: &Run, formula: &Source) -> Result<Option<PathBuf>, Error> {
    let mut clauses = 0;
    let read = read_formula(formula, true, |chunk| clauses += chunk.steps().count());
    let (Ok(largest), Err(_)) = (read, read_formula(formula, false, |_| {})) else {
        return Ok(None);
    };
    run.note(&format!("the outside verifier gets {} under a true header", formula.name));
    let copy = run.files.write_scratch(|out| {
        let mut written = writeln!(out, "p cnf {} {clauses}", largest.0);
        let read = read_formula(formula, true, |chunk| {
            if written.is_ok() {
                written = write_clauses(out, chunk.steps().map(|step| step.clause.iter().copied()));
            }
        });
        read.map_err(std::io::Error::other).and(written)
    });
    copy.map(Some)
}
