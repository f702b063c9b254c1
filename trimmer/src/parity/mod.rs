//! Reasoning about XORs, as RUP and RAT steps with hints: `format-spec/xor.md`.
//!
//! Each set of variables that comes up gets one variable, which is defined as the sum of the set.
//! An XOR is then a unit clause, and adding two XORs rests on a *relation* a + b + c = 0 between
//! three such variables. Sets share their parts, and no relation is derived twice.
//!
//! All literals are numbered as in the files.

mod derivation;
mod forest;
mod import;
mod prover;
mod relation;

pub use derivation::{Derivation, LastUses, Steps};
pub use import::{Cited, LONGEST_IMPORT};
pub use prover::{Fact, Prover};

use crate::base::types::{Lit, Var};

/// Says that the number of true variables is odd, or that it is even.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Xor {
    /// Rising.
    pub variables: Vec<Var>,
    pub is_odd: bool,
}

/// Stands for an XOR, and adds up as XORs do. Two that differ have the same one by a chance of 2^-64,
/// and then the verifier refuses the certificate.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature {
    variables: u64,
    is_odd: bool,
}

impl Xor {
    /// An odd number of these literals is true.
    pub fn of_literals(literals: &[Lit]) -> Xor {
        let negations = literals.iter().filter(|lit| lit.is_negative()).count();
        Xor::of_variables(literals.iter().map(|lit| lit.var()).collect(), negations % 2 == 0)
    }

    /// Two copies of a variable cancel.
    pub fn of_variables(mut listed: Vec<Var>, is_odd: bool) -> Xor {
        listed.sort_unstable();
        let unpaired = listed.chunk_by(Var::eq).filter(|copies| copies.len() % 2 == 1);
        Xor { variables: unpaired.map(|copies| copies[0]).collect(), is_odd }
    }

    pub fn sum<'a>(terms: impl IntoIterator<Item = &'a Xor>) -> Xor {
        let (mut listed, mut is_odd) = (Vec::new(), false);
        for term in terms {
            listed.extend(&term.variables);
            is_odd ^= term.is_odd;
        }
        Xor::of_variables(listed, is_odd)
    }

    /// Whether this is 0 = 0.
    pub fn is_trivial(&self) -> bool {
        self.variables.is_empty() && !self.is_odd
    }

    /// As a file writes it, which it cannot for 0 = 0.
    pub fn literals(&self) -> Vec<Lit> {
        let mut literals = Vec::from_iter(self.variables.iter().map(|var| var.positive()));
        if let Some(first) = literals.first_mut().filter(|_| !self.is_odd) {
            *first = !*first;
        }
        literals
    }

    /// Whether the XOR is false wherever the clause is.
    pub fn implies(&self, clause: &[Lit]) -> bool {
        let mut sorted = clause.to_vec();
        sorted.sort_unstable();
        let has = |lit: Lit| sorted.binary_search(&lit).is_ok();
        let is_assigned = |var: &Var| has(var.positive()) || has(!var.positive());
        let true_ones = self.variables.iter().filter(|var| has(!var.positive())).count();
        self.variables.iter().all(is_assigned) && (true_ones % 2 == 1) != self.is_odd
    }

    pub fn signature(&self) -> Signature {
        let variables = self.variables.iter().fold(0, |sum, var| sum ^ scramble(var.0.into()));
        Signature { variables, is_odd: self.is_odd }
    }
}

impl Signature {
    pub fn of_literals(literals: impl Iterator<Item = Lit>) -> Signature {
        let single = |lit: Lit| Signature {
            variables: scramble(lit.var().0.into()),
            is_odd: lit.is_negative(),
        };
        literals.map(single).fold(Signature { variables: 0, is_odd: true }, Signature::plus)
    }

    pub fn plus(self, other: Signature) -> Signature {
        Signature {
            variables: self.variables ^ other.variables,
            is_odd: self.is_odd != other.is_odd,
        }
    }
}

/// A fixed word that looks random: the output function of SplitMix64.
pub fn scramble(number: u64) -> u64 {
    let word = number.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ (word >> 31)
}

/// The literal that is false where its variable has this value.
fn false_at(var: Var, value: bool) -> Lit {
    if value { !var.positive() } else { var.positive() }
}
