//! A set of literals, which is emptied in constant time.

use super::literal::{Lit, literal_count, negate};

pub struct LiteralSet {
    /// By literal. Those in the set have the current generation.
    marks: Vec<u32>,
    generation: u32,
}

impl LiteralSet {
    /// An empty set, with room for the variables up to this one.
    pub fn new(variables: u32) -> LiteralSet {
        LiteralSet { marks: vec![0; literal_count(variables)], generation: 1 }
    }

    /// Makes these literals the only members.
    pub fn become_only(&mut self, literals: &[Lit]) {
        self.generation = self.generation.strict_add(1);
        self.include(literals);
    }

    pub fn include(&mut self, literals: &[Lit]) {
        for lit in literals {
            self.marks[lit.0 as usize] = self.generation;
        }
    }

    pub fn has_literal(&self, lit: Lit) -> bool {
        (lit.0 as usize) < self.marks.len() && self.marks[lit.0 as usize] == self.generation
    }

    pub fn first_inside(&self, literals: &[Lit]) -> Option<Lit> {
        for lit in literals {
            if self.has_literal(*lit) {
                return Some(*lit);
            }
        }
        None
    }

    pub fn first_outside(&self, literals: &[Lit]) -> Option<Lit> {
        for lit in literals {
            if !self.has_literal(*lit) {
                return Some(*lit);
            }
        }
        None
    }

    /// The first of these literals whose negation is in the set.
    pub fn first_clash(&self, literals: &[Lit]) -> Option<Lit> {
        for lit in literals {
            if self.has_literal(negate(*lit)) {
                return Some(*lit);
            }
        }
        None
    }
}
