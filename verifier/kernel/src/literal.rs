//! Literals.

/// Twice the variable, plus one if negative. Variable 0 is the constant "true".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(pub u32);

pub const TRUE: Lit = Lit(0);
pub const FALSE: Lit = Lit(1);

/// Any formula may use this many variables; a file of more bytes may use one for each byte.
/// So a tiny file cannot ask for huge tables.
pub const FREE_VARIABLES: u32 = 0x0400_0000;
/// No variable is larger, so that one more than any literal's code fits in 32 bits.
pub const MAX_VARIABLE: u32 = 0x7FFF_FFFE;

pub fn positive(variable: u32) -> Lit {
    Lit(variable.strict_mul(2))
}

pub fn negate(lit: Lit) -> Lit {
    Lit(lit.0 ^ 1)
}

pub fn variable_of(lit: Lit) -> u32 {
    lit.0 / 2
}

pub fn is_negative(lit: Lit) -> bool {
    lit != positive(variable_of(lit))
}

/// The length of a table by literal, for the variables from 0 to `variables`.
pub fn literal_count(variables: u32) -> usize {
    (variables as usize).strict_add(1).strict_mul(2)
}
