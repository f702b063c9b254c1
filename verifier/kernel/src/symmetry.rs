//! The claim "unsatisfiable", by way of lex-leader constraints: `format-spec/symmetries.md`.
//!
//! Under a symmetry, the image of the least model is a model, and no less. So the least model meets
//! every constraint.

use super::claim::{Failure, Settings, read_formula};
use super::evidence::Refuted;
use super::formula::Formula;
use super::generator::{Symmetries, Symmetry};
use super::invariance::Invariance;
use super::lex_leader::add_lex_leader;
use super::literal::{Lit, literal_count, negate, variable_of};
use super::occurrences::Occurrences;
use super::replay::Certificate;
use super::set::LiteralSet;
use super::settled::Settled;
use super::substitution::Substitution;
use super::unsat::refute_clauses;

pub fn refute_with_symmetries(
    bytes: &[u8],
    settings: Settings,
    symmetries: &mut dyn Symmetries,
    certificate: &mut dyn Certificate,
) -> Result<Refuted, Failure> {
    let broken = read_broken(bytes, settings, symmetries)?;
    refute_clauses(broken, settings.rules, certificate)?;
    Ok(Refuted(bytes.to_vec()))
}

/// The formula, followed by the constraints of each symmetry. It has a model if the formula has.
pub fn read_broken(
    bytes: &[u8],
    settings: Settings,
    symmetries: &mut dyn Symmetries,
) -> Result<Formula, Failure> {
    let formula = read_formula(bytes, settings)?;
    let broken = break_symmetries(&formula, symmetries)?;
    Ok(broken)
}

fn break_symmetries(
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
    let occurrences = &Occurrences::new(formula, variables);
    let mut sigma = Substitution::new();
    let mut settled = Settled::new();
    let mut scratch = LiteralSet::new(variables);
    while let Some(symmetry) = symmetries.next_symmetry(formula)? {
        let loaded = sigma.load(&symmetry.moves, variables);
        if loaded.is_err() || !follows_order(&symmetry, &order.literals, variables) {
            return Err(Failure::Rejected);
        }
        let invariance =
            Invariance { original: formula, occurrences, sigma: &sigma, images_from: symmetries };
        if !invariance.holds_for(&symmetry.moves, &mut settled, &mut scratch) {
            return Err(Failure::Rejected);
        }
        sigma.unload(&symmetry.moves);
        add_lex_leader(&mut broken, &symmetry.moves);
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
    for at in 0..symmetry.moves.len() {
        let mapping = symmetry.moves[at];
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
