//! XORs as clauses, in encoding 1 of `format-spec/xor.md`.

use super::claim::{Failure, Settings, read_constraints};
use super::dimacs::Constraints;
use super::extension::new_variable;
use super::formula::Formula;
use super::literal::{Lit, negate};

/// Clauses that have a model if the file's constraints have one. Its own clauses come first.
pub fn read_encoded(bytes: &[u8], settings: Settings) -> Result<Formula, Failure> {
    let constraints = read_constraints(bytes, settings)?;
    Ok(encode_xors(constraints))
}

fn encode_xors(constraints: Constraints) -> Formula {
    let mut formula = constraints.ordinary;
    formula.variables = u32::max(formula.variables, constraints.xors.variables);
    for xor in &constraints.xors.clauses {
        add_xor(&mut formula, xor);
    }
    formula
}

fn add_xor(formula: &mut Formula, xor: &[Lit]) {
    if xor.is_empty() {
        formula.add_clause(xor);
        return;
    }
    let mut sum = xor[0];
    for at in 1..xor.len() {
        sum = define_sum(formula, sum, xor[at]);
    }
    add_unit(formula, sum);
}

/// A new variable, which is true if just one of the two literals is.
fn define_sum(formula: &mut Formula, left: Lit, right: Lit) -> Lit {
    let sum = new_variable(formula);
    add_ternary(formula, negate(sum), left, right);
    add_ternary(formula, negate(sum), negate(left), negate(right));
    add_ternary(formula, sum, negate(left), right);
    add_ternary(formula, sum, left, negate(right));
    sum
}

fn add_unit(formula: &mut Formula, lit: Lit) {
    formula.add_clause(&[lit; 1]);
}

fn add_ternary(formula: &mut Formula, first: Lit, second: Lit, third: Lit) {
    let mut clause = vec![first; 3];
    clause[1] = second;
    clause[2] = third;
    formula.add_clause(&clause);
}
