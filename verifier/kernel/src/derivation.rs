//! The claim "the target is satisfiable if the formula is".

use super::assignment::Assignment;
use super::claim::{Failure, Settings, read_formula};
use super::dimacs::parse;
use super::evidence::Derived;
use super::formula::Formula;
use super::replay::{Certificate, replay};
use super::set::LiteralSet;
use super::step::Slot;
use super::table::Table;

/// Finds the target's clauses among the live ones. Nothing is assumed of it.
pub trait Matcher {
    /// For each clause of the target, the slot of a live clause with the same literals.
    fn find_slots(&mut self, table: &Table, target: &Formula) -> Result<Vec<Slot>, Failure>;
}

pub fn derive(
    bytes: &[u8],
    target_bytes: &[u8],
    settings: Settings,
    certificate: &mut dyn Certificate,
    matcher: &mut dyn Matcher,
) -> Result<Derived, Failure> {
    let mut formula = read_formula(bytes, settings)?;
    let target = match parse(target_bytes, settings.ignore_header) {
        Ok(target) => target,
        Err(malformed) => return Err(Failure::MalformedTarget(malformed)),
    };
    // The target's variables must keep their numbers in the certificate.
    formula.variables = u32::max(formula.variables, target.variables);
    let table = replay(formula, settings.rules, &LiteralSet::new(0), certificate)?;
    if !table.has_empty_clause() {
        let slots = matcher.find_slots(&table, &target)?;
        check_implied(&table, &target, &slots)?;
    }
    drop(table);
    Ok(Derived(bytes.to_vec()))
}

/// Each clause of the target must be RUP, with its slot as the one hint.
fn check_implied(table: &Table, target: &Formula, slots: &[Slot]) -> Result<(), Failure> {
    let mut alpha = Assignment::new(table.declared);
    for at in 0..target.clauses.len() {
        if !alpha.assume_all(&target.clauses[at]) {
            let conflicts = match alpha.propagate(table, table.time, slots, at, at + 1) {
                Ok(conflicts) => conflicts,
                Err(_) => return Err(Failure::Rejected),
            };
            if !conflicts {
                return Err(Failure::Rejected);
            }
        }
        alpha.backtrack(0);
    }
    Ok(())
}
