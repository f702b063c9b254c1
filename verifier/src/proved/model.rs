//! The claim "satisfiable".

use super::claim::{Failure, Satisfied, Settings, read_formula};
use super::formula::Formula;
use super::literal::{Lit, is_negative, variable_of};

/// The reader of a model. Nothing is assumed of it.
pub trait Model {
    /// A value for each variable of the formula, by its number.
    fn values(&mut self, formula: &Formula) -> Result<Vec<bool>, Failure>;
}

pub fn satisfy(
    bytes: &[u8],
    settings: Settings,
    model: &mut dyn Model,
) -> Result<Satisfied, Failure> {
    let formula = read_formula(bytes, settings)?;
    let mut values = model.values(&formula)?;
    // Variable 0 is the constant "true".
    values[0] = true;
    for clause in &formula.clauses {
        if !has_true_literal(clause, &values) {
            return Err(Failure::Rejected);
        }
    }
    Ok(Satisfied(()))
}

fn has_true_literal(clause: &[Lit], values: &[bool]) -> bool {
    for lit in clause {
        let value = values[variable_of(*lit) as usize];
        let is_satisfied = if is_negative(*lit) { !value } else { value };
        if is_satisfied {
            return true;
        }
    }
    false
}
