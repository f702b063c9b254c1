//! What the tests share: running the programs, making formulas and proofs, and brute-force oracles.

pub mod cadical;
pub mod formula;
pub mod generators;
pub mod parity;
pub mod peers;
pub mod program;
pub mod property;
pub mod qrat;
pub mod quantified;
