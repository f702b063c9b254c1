//! Small facts about literals and clauses, for the claims that are tested and not proved.

use ratchet_kernel::literal::{Lit, MAX_VARIABLE, is_negative, negate, positive, variable_of};

/// A literal in DIMACS notation.
pub fn parse_literal(word: &str) -> Option<Lit> {
    let digits = word.strip_prefix('-').unwrap_or(word);
    let variable = digits.parse().ok().filter(|variable| (1..=MAX_VARIABLE).contains(variable))?;
    Some(if word.starts_with('-') { negate(positive(variable)) } else { positive(variable) })
}

/// The literal's number in DIMACS notation.
pub fn number(lit: Lit) -> i64 {
    let variable = i64::from(variable_of(lit));
    if is_negative(lit) { -variable } else { variable }
}

/// A clause as a set.
pub fn sorted(clause: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
    let mut literals = Vec::from_iter(clause);
    literals.sort_unstable();
    literals.dedup();
    literals
}

pub fn is_tautology(clause: &[Lit]) -> bool {
    sorted(clause.iter().copied()).windows(2).any(|two| two[0] == negate(two[1]))
}
