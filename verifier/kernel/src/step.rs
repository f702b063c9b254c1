//! What a certificate says about one step, and what can be wrong with it.

use super::literal::Lit;

/// A place in the clause table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub u32);

/// The kinds of step. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    /// Reverse unit propagation, by which every lemma is implied.
    Rup,
    /// Resolution asymmetric tautologies: the witness makes one literal true.
    Rat,
    /// Propagation redundancy: the witness makes literals true.
    Pr,
    /// Substitution redundancy: the witness may also map literals to literals.
    Sr,
}

/// One entry of a witness: ω(`from`) = `to`, and ω(¬`from`) = ¬`to`.
#[derive(Clone, Copy)]
pub struct Mapping {
    pub from: Lit,
    pub to: Lit,
}

/// Why a clause may be added. A group is a candidate followed by its hints, and `groups` lists the
/// positions in `hints` at which one starts.
#[derive(Clone)]
pub struct Reason {
    pub witness: Vec<Mapping>,
    pub hints: Vec<Slot>,
    pub groups: Vec<usize>,
}

/// Why a step is refused. A number is a position in the hints.
#[derive(Clone, Copy)]
pub enum Fault {
    DeadHint(usize),
    OpenHint(usize),
    NoConflict,
    OpenGroup(usize),
    NoGroup(Slot),
    InconsistentWitness,
    /// The step is not RUP, and its witness moves a literal whose value must stay.
    Frozen,
    /// The step is valid, but by a rule that is not allowed.
    Needs(Rules),
    /// The step needs its witness, and the table has no index to find the candidates with.
    NoIndex,
}

impl Reason {
    /// Where a group starts, which is also where the hints before it end.
    pub fn group_start(&self, group: usize) -> usize {
        if group < self.groups.len() { self.groups[group] } else { self.hints.len() }
    }
}
