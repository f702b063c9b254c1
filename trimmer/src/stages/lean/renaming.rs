//! Names for a certificate's variables that are as small as can be.
//!
//! A variable keeps its name while a live clause has it, and then gives it up for the next new one.
//! A step looks only at live clauses, so it holds under these names if it held before.

use crate::base::types::{Lit, Var};
use foldhash::{HashMap, HashSet};

struct Name {
    var: Var,
    /// How many live clauses have the variable.
    uses: usize,
}

#[derive(Default)]
pub struct Renaming {
    names: HashMap<Var, Name>,
    /// The variables of the input clauses, which start under their own names.
    inputs: HashSet<Var>,
    given_up: Vec<Var>,
    /// Every name up to this one has been used.
    newest: Var,
}

impl Renaming {
    /// All input clauses come before the first lemma.
    pub fn add_input(&mut self, clause: &[Lit]) {
        for var in clause.iter().map(|lit| lit.var()) {
            self.inputs.insert(var);
            self.names.entry(var).or_insert(Name { var, uses: 0 }).uses += 1;
        }
    }

    /// Returns the lemma under the new names.
    pub fn add_lemma(&mut self, lemma: &[Lit]) -> Vec<Lit> {
        Vec::from_iter(lemma.iter().map(|lit| lit.on(self.hold(lit.var()))))
    }

    pub fn delete(&mut self, clause: &[Lit]) {
        for lit in clause {
            let name = self.names.get_mut(&lit.var()).expect("a live clause has it");
            name.uses -= 1;
            if name.uses == 0 {
                self.given_up.push(name.var);
                self.names.remove(&lit.var());
            }
        }
    }

    /// The largest name that was not an input clause's.
    pub fn newest(&self) -> Var {
        self.newest
    }

    fn hold(&mut self, var: Var) -> Var {
        if let Some(name) = self.names.get_mut(&var) {
            name.uses += 1;
            return name.var;
        }
        let name = self.given_up.pop().unwrap_or_else(|| self.unused_name());
        self.names.insert(var, Name { var: name, uses: 1 });
        name
    }

    fn unused_name(&mut self) -> Var {
        loop {
            self.newest.0 += 1;
            if !self.inputs.contains(&self.newest) {
                return self.newest;
            }
        }
    }
}
