//! Literals, variables and clause ids. DIMACS numbers appear only at the edges.

use std::fmt;
use std::ops::Not;

/// A variable. Variable 0 is the constant "true", and occurs in no clause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    pub const MAX: Var = Var((1 << 31) - 2);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn positive(self) -> Lit {
        Lit(2 * self.0)
    }
}

/// A literal: twice its variable, plus one if negative. This is also its code in binary files.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    bytemuck::Pod,
    bytemuck::Zeroable,
    serde::Serialize,
    serde::Deserialize,
)]
#[repr(transparent)]
pub struct Lit(pub u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal of the same sign on another variable.
    pub fn on(self, var: Var) -> Lit {
        Lit(2 * var.0 + (self.0 & 1))
    }

    pub fn dimacs(self) -> i64 {
        let var = i64::from(self.var().0);
        if self.is_negative() { -var } else { var }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.dimacs().fmt(out)
    }
}

/// Literals as the library's callers number them.
pub fn dimacs(literals: &[Lit]) -> Vec<i32> {
    let number = |lit: &Lit| i32::try_from(lit.dimacs()).expect("a variable has 31 bits");
    literals.iter().map(number).collect()
}

/// A clause's position in the proof, from 0, input clauses first. It doubles as a time: the
/// moment just before that clause is added.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    bytemuck::Zeroable,
    serde::Serialize,
    serde::Deserialize,
)]
pub struct ClauseId(pub u64);

impl ClauseId {
    /// Later than every clause.
    pub const NEVER: ClauseId = ClauseId(u64::MAX);

    pub fn at(index: usize) -> ClauseId {
        ClauseId(index as u64)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn of_number(number: u64) -> ClauseId {
        ClauseId(number - 1)
    }

    /// The id as a certificate writes it, where the first clause is 1.
    #[inline]
    pub fn number(self) -> u64 {
        self.0 + 1
    }

    pub fn next(self) -> ClauseId {
        ClauseId(self.0 + 1)
    }
}
