//! The claim "satisfiable".

use super::claim::{Failure, Settings, read_constraints};
use super::dimacs::Constraints;
use super::evidence::Satisfied;
use super::literal::{Lit, is_negative, variable_of};

/// The reader of a model. Nothing is assumed of it.
pub trait Model {
    /// A value for each variable of the formula, by its number.
    fn values(&mut self, constraints: &Constraints) -> Result<Vec<bool>, Failure>;
}

pub fn satisfy(
    bytes: &[u8],
    settings: Settings,
    model: &mut dyn Model,
) -> Result<Satisfied, Failure> {
    let constraints = read_constraints(bytes, settings)?;
    let mut values = model.values(&constraints)?;
    // Variable 0 is the constant "true".
    values[0] = true;
    for clause in &constraints.ordinary.clauses {
        if !has_true_literal(clause, &values) {
            return Err(Failure::Rejected);
        }
    }
    for xor in &constraints.xors.clauses {
        if !has_odd_count(xor, &values) {
            return Err(Failure::Rejected);
        }
    }
    drop(constraints);
    Ok(Satisfied(bytes.to_vec()))
}

fn has_true_literal(clause: &[Lit], values: &[bool]) -> bool {
    for lit in clause {
        if value_of(*lit, values) {
            return true;
        }
    }
    false
}

fn has_odd_count(xor: &[Lit], values: &[bool]) -> bool {
    let mut odd_so_far = false;
    for lit in xor {
        if value_of(*lit, values) {
            odd_so_far = !odd_so_far;
        }
    }
    odd_so_far
}

fn value_of(lit: Lit, values: &[bool]) -> bool {
    let value = values[variable_of(lit) as usize];
    if is_negative(lit) { !value } else { value }
}
