//! Proof systems other than the clausal one for SAT.

pub mod incremental;
pub mod qbf;
pub mod xor;
