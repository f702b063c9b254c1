//! Rebuilds a model of a formula from the clauses that were taken out of it.

use crate::base::error::Error;
use crate::base::types::{Lit, Var};
use crate::read::Inputs;
use crate::read::chunk::{Action, Dialect};
use crate::read::formula::read_formula;
use crate::read::lists::{StackEntry, read_model, read_pairs};
use crate::read::scan::scan;
use crate::read::source::Source;
use foldhash::HashMap;

/// An assignment. A variable that it does not list is false.
#[derive(Default)]
pub struct Model(HashMap<Var, Lit>);

/// Removed clauses in order.
#[derive(Default)]
pub struct Stack(Vec<StackEntry>);

impl Model {
    /// Takes over the values in a solver's output.
    pub fn read(mut self, source: &Source) -> Result<Model, Error> {
        read_model(source)?.into_iter().for_each(|lit| self.set(lit));
        Ok(self)
    }

    fn set(&mut self, lit: Lit) {
        self.0.insert(lit.var(), lit);
    }

    fn satisfies(&self, lit: Lit) -> bool {
        self.0.get(&lit.var()).map_or(lit.is_negative(), |value| *value == lit)
    }

    pub fn literals(&self) -> Vec<Lit> {
        let mut literals: Vec<Lit> = self.0.values().copied().collect();
        literals.sort_unstable();
        literals
    }
}

/// Lists every variable of a formula as false.
pub fn all_false(formula: &Source, ignore_header: bool) -> Result<Model, Error> {
    let mut model = Model::default();
    read_formula(formula, ignore_header, |chunk| {
        chunk.steps().flat_map(|step| step.clause).for_each(|lit| model.set(!lit.var().positive()));
    })?;
    Ok(model)
}

impl Stack {
    /// CaDiCaL's file has a clause and its witness on each line, the top of the stack first.
    pub fn read(source: &Source) -> Result<Stack, Error> {
        Ok(Stack(read_pairs(source)?.into_iter().rev().collect()))
    }

    /// The deletions of a DRAT proof, each repaired by its first literal.
    pub fn of_deletions(inputs: &Inputs) -> Result<Stack, Error> {
        let mut stack = Stack::default();
        scan(&inputs.proof, 0, Dialect { syntax: inputs.syntax, witnesses: false }, |chunk| {
            let deleted =
                chunk.steps().filter(|step| step.action == Action::Delete).map(|step| step.clause);
            stack.0.extend(deleted.map(|clause| StackEntry {
                clause: clause.to_vec(),
                witness: clause.iter().take(1).copied().collect(),
            }));
            Ok(())
        })?;
        Ok(stack)
    }

    /// Runs the stack backward.
    pub fn extend(&self, mut model: Model) -> Model {
        for StackEntry { clause, witness } in self.0.iter().rev() {
            if !clause.iter().any(|lit| model.satisfies(*lit)) {
                witness.iter().for_each(|lit| model.set(*lit));
            }
        }
        model
    }
}
