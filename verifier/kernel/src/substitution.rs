//! A witness ω, as a table.

use super::assignment::Assignment;
use super::entry::Entry;
use super::literal::{FALSE, Lit, literal_count, negate};
use super::step::{Fault, Mapping};

pub struct Substitution {
    /// By literal: one more than its image, or 0 if ω leaves it alone. A table of zeros costs
    /// nothing until it is written to.
    images: Vec<u32>,
}

impl Substitution {
    pub fn new() -> Substitution {
        Substitution { images: Vec::new() }
    }

    /// ω := the witness, where ω was the identity. Whatever the result, `unload` must follow.
    pub fn load(&mut self, witness: &[Mapping], variables: u32) -> Result<(), Fault> {
        if self.images.is_empty() {
            self.images = vec![0; literal_count(variables)];
        }
        for mapping in witness {
            let is_constant = mapping.from.0 <= FALSE.0;
            let is_mapped = self.images[mapping.from.0 as usize] != 0;
            if is_constant || (is_mapped && self.image_of(mapping.from) != mapping.to) {
                return Err(Fault::InconsistentWitness);
            }
            self.images[mapping.from.0 as usize] = mapping.to.0.strict_add(1);
            self.images[negate(mapping.from).0 as usize] = negate(mapping.to).0.strict_add(1);
        }
        Ok(())
    }

    /// ω := the identity.
    pub fn unload(&mut self, witness: &[Mapping]) {
        for mapping in witness {
            self.images[mapping.from.0 as usize] = 0;
            self.images[negate(mapping.from).0 as usize] = 0;
        }
    }

    pub fn image_of(&self, lit: Lit) -> Lit {
        let image = self.images[lit.0 as usize];
        if image == 0 { lit } else { Lit(image.strict_sub(1)) }
    }

    /// α := α + ¬(D|ω). Returns true on a conflict, as when ω satisfies D.
    pub fn assume_image(&self, entry: &Entry, assignment: &mut Assignment) -> bool {
        self.assume_images(&entry.head, assignment) || self.assume_images(&entry.tail, assignment)
    }

    /// Whether D|ω = D, literal by literal.
    pub fn leaves_alone(&self, entry: &Entry) -> bool {
        self.fixes_all(&entry.head) && self.fixes_all(&entry.tail)
    }

    fn assume_images(&self, literals: &[Lit], assignment: &mut Assignment) -> bool {
        assignment.make_room(literals.len());
        for lit in literals {
            // Only padding follows.
            if *lit == FALSE {
                return false;
            }
            if assignment.assume(self.image_of(*lit)) {
                return true;
            }
        }
        false
    }

    fn fixes_all(&self, literals: &[Lit]) -> bool {
        for lit in literals {
            if self.image_of(*lit) != *lit {
                return false;
            }
        }
        true
    }
}
