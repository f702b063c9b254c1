//! The claim "no model has these literals true": `format-spec/assumptions.md`.

use super::claim::{Failure, Settings, read_formula};
use super::cubes::with_units;
use super::evidence::CoreRefuted;
use super::formula::Formula;
use super::literal::{Lit, variable_of};
use super::replay::{Certificate, replay};
use super::set::LiteralSet;
use super::step::{Rules, Slot};
use super::table::Table;
use super::unsat::refute_clauses;

/// The reader of a certificate under assumptions. Nothing is assumed of it.
pub trait Conditional {
    /// The assumptions that the certificate takes as unit clauses, if it is of the kind that does.
    fn units(&mut self, formula: &Formula) -> Option<Vec<Lit>>;
    fn lemmas(&mut self) -> &mut dyn Certificate;
    /// For the other kind: where the clause of failed assumptions is, when the certificate ends.
    fn failed_clause(&mut self, table: &Table) -> Result<Slot, Failure>;
}

/// Some of the assumptions, which no model of the formula has all true.
pub struct FoundCore {
    pub needed: Vec<Lit>,
    pub core_evidence: CoreRefuted,
}

pub fn refute_under(
    bytes: &[u8],
    settings: Settings,
    assumptions: &[Lit],
    reader: &mut dyn Conditional,
) -> Result<FoundCore, Failure> {
    let mut formula = read_formula(bytes, settings)?;
    // The assumptions' variables must keep their numbers in the certificate.
    for lit in assumptions {
        formula.variables = u32::max(formula.variables, variable_of(*lit));
    }
    let mut assumed = LiteralSet::new(formula.variables);
    assumed.become_only(assumptions);
    let needed = match reader.units(&formula) {
        Some(units) => {
            let joined = with_units(&formula, &units);
            drop(formula);
            refute_clauses(joined, settings.rules, reader.lemmas())?;
            units
        }
        None => derive_core(formula, settings.rules, &assumed, reader)?,
    };
    if assumed.first_outside(&needed).is_some() {
        return Err(Failure::Rejected);
    }
    Ok(FoundCore { needed, core_evidence: CoreRefuted(bytes.to_vec()) })
}

/// No witness may move an assumption, so a clause over assumptions is implied once it is live.
fn derive_core(
    formula: Formula,
    rules: Rules,
    assumed: &LiteralSet,
    reader: &mut dyn Conditional,
) -> Result<Vec<Lit>, Failure> {
    let table = replay(formula, rules, assumed, reader.lemmas())?;
    let slot = reader.failed_clause(&table)?;
    if !table.has_live(slot, table.time) {
        return Err(Failure::Rejected);
    }
    Ok(table.entries[slot.0 as usize].negation())
}
