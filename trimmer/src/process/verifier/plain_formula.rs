//! The formula as a foreign checker can read it: clauses alone, in plain DIMACS.

use super::OutsideVerifier;
use crate::base::error::{Error, ErrorKind};
use crate::calculus::xor::XorFormula;
use crate::context::Context;
use crate::process::plain_dimacs;
use crate::read::Inputs;
use crate::read::source::Source;
use crate::read::xor::may_have_xor_lines;
use crate::write::dimacs::write_formula;
use std::path::PathBuf;

/// `None` if this verifier can take the formula as it is.
pub fn corrected(
    context: &Context,
    outside: &OutsideVerifier,
    formula: &Source,
    ignore_header: bool,
) -> Result<Option<PathBuf>, Error> {
    let is_foreign = || outside.is_ours(&context.children).map(|is_ours| !is_ours);
    if may_have_xor_lines(formula)
        && is_foreign()?
        && let Some(xors) = XorFormula::read(formula, ignore_header, &context.cancel)?
    {
        let encoded = xors.encoded();
        context.note(&format!("the outside verifier gets {}", encoded.name));
        let inputs = Inputs::of_formula(&encoded, ignore_header);
        return context.files.write_scratch(|out| write_formula(&inputs, out)).map(Some);
    }
    if !plain_dimacs::may_need_rewriting(formula, ignore_header) || !is_foreign()? {
        return Ok(None);
    }
    match plain_dimacs::rewritten(formula, ignore_header, &context.cancel) {
        Ok(Some(plain)) => {
            let name = &formula.name;
            context.note(&format!(
                "the outside verifier gets {name} as plain DIMACS, under a true header"
            ));
            context.files.write_scratch(|out| plain.write_to(out)).map(Some)
        }
        // A malformed or quantified formula gets a better message from the reader of the claim.
        Err(error) if error.kind() == ErrorKind::BadInput && error.place().is_some() => Ok(None),
        other => other.map(|_| None),
    }
}
