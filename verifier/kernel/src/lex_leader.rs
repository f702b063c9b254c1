//! The lex-leader constraint of one symmetry, in encoding 1 of `format-spec/symmetries.md`.

use super::extension::new_variable;
use super::formula::Formula;
use super::literal::{FALSE, Lit, TRUE, negate};
use super::step::Mapping;

/// Adds (l1, l2, ...) <= (image of l1, image of l2, ...), where false is less than true.
pub fn add_lex_leader(formula: &mut Formula, support: &[Mapping]) {
    // This literal must be true if the positions so far are equal. At first there are none.
    let mut equal = TRUE;
    for at in 0..support.len() {
        let lit = support[at].from;
        let image = support[at].to;
        if image == negate(lit) {
            add_implication(formula, equal, image, FALSE);
            return;
        }
        add_implication(formula, equal, negate(lit), image);
        if at + 1 < support.len() {
            equal = define_still_equal(formula, equal, lit, image);
        }
    }
}

/// A new variable, which must be true if `equal` is, and `lit` is not less than `image`.
fn define_still_equal(formula: &mut Formula, equal: Lit, lit: Lit, image: Lit) -> Lit {
    let still_equal = new_variable(formula);
    add_implication(formula, equal, negate(lit), still_equal);
    add_implication(formula, equal, image, still_equal);
    still_equal
}

/// Adds the clause "if `condition`, then `first` or `second`", with constants left out.
fn add_implication(formula: &mut Formula, condition: Lit, first: Lit, second: Lit) {
    let mut clause = Vec::new();
    if condition != TRUE {
        clause.push(negate(condition));
    }
    clause.push(first);
    if second != FALSE {
        clause.push(second);
    }
    formula.add_clause(&clause);
}
