//! The literals that are taken to be true while one step is replayed.

use crate::base::types::Lit;

#[derive(Default)]
pub struct Assignment {
    /// By literal. It grows with the variables.
    is_true: Vec<bool>,
    trail: Vec<Lit>,
}

/// What a hint does.
pub enum Effect {
    Conflict,
    /// Its one open literal is true now.
    Unit,
    /// It is satisfied, or has several open literals.
    Nothing,
}

impl Assignment {
    pub fn has(&self, lit: Lit) -> bool {
        self.is_true.get(lit.index()) == Some(&true)
    }

    /// The true literals, in the order in which they were set.
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    pub fn backtrack(&mut self, length: usize) {
        for lit in self.trail.drain(length..) {
            self.is_true[lit.index()] = false;
        }
    }

    /// Makes each literal false. Returns false for a conflict, where one of them is true already.
    pub fn falsify(&mut self, literals: impl IntoIterator<Item = Lit>) -> bool {
        for lit in literals {
            if self.has(lit) {
                return false;
            } else if !self.has(!lit) {
                self.set(!lit);
            }
        }
        true
    }

    /// The clause must not repeat a literal.
    pub fn propagate(&mut self, clause: &[Lit]) -> Effect {
        let mut open = clause.iter().copied().filter(|lit| !self.has(!*lit));
        match (open.next(), open.next()) {
            (None, _) => Effect::Conflict,
            (Some(lit), None) if !self.has(lit) => {
                self.set(lit);
                Effect::Unit
            }
            _ => Effect::Nothing,
        }
    }

    fn set(&mut self, lit: Lit) {
        if self.is_true.len() <= lit.index() {
            self.is_true.resize(lit.index() + 1, false);
        }
        self.is_true[lit.index()] = true;
        self.trail.push(lit);
    }
}
