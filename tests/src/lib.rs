//! What the tests share: running the programs, making formulas and proofs, and brute-force oracles.

pub mod cadical;
pub mod formula;
pub mod parity;
pub mod program;
pub mod qrat;
pub mod quantified;
