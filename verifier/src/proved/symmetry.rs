//! The claim "unsatisfiable", by way of lex-leader constraints: `format-spec/symmetries.md`.
//!
//! A symmetry is checked as a witness: F must imply the image of each of its clauses. Then the image
//! of the least model is a model, and no less. So the least model meets every constraint.

use super::assignment::Assignment;
use super::claim::{Failure, Refuted, Settings, read_formula};
use super::formula::Formula;
use super::lex_leader::add_lex_leader;
use super::literal::{Lit, literal_count, negate, variable_of};
use super::replay::Certificate;
use super::step::Reason;
use super::table::Table;
use super::unsat::refute_clauses;
use super::witness::WitnessChecker;

/// The order in which assignments are compared.
pub struct Order {
    /// One literal for each variable that a symmetry moves.
    pub literals: Vec<Lit>,
    /// New variables count up from this one, or from the formula's largest.
    pub last_variable: u32,
}

pub struct Symmetry {
    /// The witness maps the literals that are moved, in the order. A group names a clause's image.
    pub proof: Reason,
    /// For each mapping, the position of its literal in the order.
    pub positions: Vec<usize>,
}

/// The reader of a symmetry file. Nothing is assumed of it.
pub trait Symmetries {
    fn order(&mut self, formula: &Formula) -> Result<Order, Failure>;
    fn next_symmetry(&mut self, formula: &Formula) -> Result<Option<Symmetry>, Failure>;
}

pub fn refute_with_symmetries(
    bytes: &[u8],
    settings: Settings,
    symmetries: &mut dyn Symmetries,
    certificate: &mut dyn Certificate,
) -> Result<Refuted, Failure> {
    let formula = read_formula(bytes, settings)?;
    let broken = break_symmetries(&formula, symmetries)?;
    drop(formula);
    refute_clauses(broken, settings.rules, certificate)?;
    Ok(Refuted(()))
}

/// The formula, followed by the constraints of each symmetry. It has a model if the formula has.
pub fn break_symmetries(
    formula: &Formula,
    symmetries: &mut dyn Symmetries,
) -> Result<Formula, Failure> {
    let order = symmetries.order(formula)?;
    let variables = u32::max(formula.variables, order.last_variable);
    if !has_distinct_variables(&order.literals, variables) {
        return Err(Failure::Rejected);
    }
    let mut broken = formula.duplicate();
    broken.variables = variables;
    let mut table = Table::new(&broken);
    table.build_index();
    let mut alpha = Assignment::new(variables);
    let mut checker = WitnessChecker::new();
    while let Some(symmetry) = symmetries.next_symmetry(formula)? {
        let outcome = checker.check_witness(&table, 0, None, &symmetry.proof, &mut alpha);
        if outcome.is_err() || !follows_order(&symmetry, &order.literals, variables) {
            return Err(Failure::Rejected);
        }
        alpha.backtrack(0);
        add_lex_leader(&mut broken, &symmetry.proof.witness);
    }
    Ok(broken)
}

fn has_distinct_variables(order: &[Lit], variables: u32) -> bool {
    let mut is_seen = vec![false; literal_count(variables)];
    for lit in order {
        if is_seen[lit.0 as usize] {
            return false;
        }
        is_seen[lit.0 as usize] = true;
        is_seen[negate(*lit).0 as usize] = true;
    }
    true
}

/// Whether the mapped literals are a subsequence of the order, and no literal is on a new variable.
fn follows_order(symmetry: &Symmetry, order: &[Lit], variables: u32) -> bool {
    for at in 0..symmetry.proof.witness.len() {
        let mapping = symmetry.proof.witness[at];
        let position = symmetry.positions[at];
        if order[position] != mapping.from {
            return false;
        }
        if at > 0 && position <= symmetry.positions[at - 1] {
            return false;
        }
        if variable_of(mapping.from) > variables || variable_of(mapping.to) > variables {
            return false;
        }
    }
    true
}
