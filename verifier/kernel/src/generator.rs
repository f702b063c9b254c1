//! What the reader of a symmetry file says about its generators.

use super::claim::Failure;
use super::formula::Formula;
use super::literal::Lit;
use super::step::{Mapping, Slot};

/// The order in which assignments are compared.
pub struct Order {
    /// One literal for each variable that a symmetry moves.
    pub literals: Vec<Lit>,
    /// New variables count up from this one, or from the formula's largest.
    pub last_variable: u32,
}

pub struct Symmetry {
    /// σ on the literals that it moves, in the order.
    pub moves: Vec<Mapping>,
    /// For each mapping, the position of its literal in the order.
    pub positions: Vec<usize>,
}

/// What σ does to a clause D, which has a literal l that σ moves.
pub enum Image {
    /// D|σ has l too: σ maps the literal at this position of D to l.
    Keeps(usize),
    /// D|σ is this clause.
    Becomes(Slot),
}

/// The reader of a symmetry file. Nothing is assumed of it.
pub trait Symmetries {
    fn order(&mut self, formula: &Formula) -> Result<Order, Failure>;
    fn next_symmetry(&mut self, formula: &Formula) -> Result<Option<Symmetry>, Failure>;
    /// What the latest symmetry does to this clause and its literal.
    fn image_at(&self, clause: Slot, lit: Lit) -> Image;
}
