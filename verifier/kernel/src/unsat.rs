//! The claim "unsatisfiable".

use super::claim::{Failure, Settings};
use super::evidence::Refuted;
use super::formula::Formula;
use super::replay::{Certificate, replay};
use super::set::LiteralSet;
use super::step::Rules;
use super::xor::read_encoded;

pub fn refute(
    bytes: &[u8],
    settings: Settings,
    certificate: &mut dyn Certificate,
) -> Result<Refuted, Failure> {
    let formula = read_encoded(bytes, settings)?;
    refute_clauses(formula, settings.rules, certificate)?;
    Ok(Refuted(bytes.to_vec()))
}

/// Succeeds only if these clauses have no model.
pub fn refute_clauses(
    formula: Formula,
    rules: Rules,
    certificate: &mut dyn Certificate,
) -> Result<(), Failure> {
    let table = replay(formula, rules, &LiteralSet::new(0), certificate)?;
    if !table.has_empty_clause() {
        return Err(Failure::NoEmptyClause);
    }
    Ok(())
}
