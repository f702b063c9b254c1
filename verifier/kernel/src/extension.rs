//! New variables, with which an encoder says in clauses what it could not say briefly without.

use super::formula::Formula;
use super::literal::{Lit, positive};

/// No clause has it yet, so a model may give it any value.
pub fn new_variable(formula: &mut Formula) -> Lit {
    formula.variables = formula.variables.strict_add(1);
    positive(formula.variables)
}
