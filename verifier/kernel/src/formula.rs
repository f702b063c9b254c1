//! A formula in conjunctive normal form.

use super::literal::{Lit, variable_of};

pub struct Formula {
    pub clauses: Vec<Vec<Lit>>,
    /// No clause has a larger variable.
    pub variables: u32,
}

impl Formula {
    pub fn new() -> Formula {
        Formula { clauses: Vec::new(), variables: 0 }
    }

    pub fn add_clause(&mut self, clause: &[Lit]) {
        for lit in clause {
            self.variables = u32::max(self.variables, variable_of(*lit));
        }
        self.clauses.push(clause.to_vec());
    }

    pub fn duplicate(&self) -> Formula {
        Formula { clauses: self.clauses.to_vec(), variables: self.variables }
    }
}
