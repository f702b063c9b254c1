//! The two stages, as a plan asks for them.
//!
//! `proof` opens a proof, `sources` hands its steps to the trimmer, and `deliver` takes the result to
//! the outputs and the verifier. `check`, `solve` and `verify` put those together.

mod arriving;
mod bundle;
pub mod check;
mod deliver;
#[cfg(feature = "cli")]
pub mod drat_trim;
mod either;
mod failure;
mod hints;
mod incremental;
pub mod lean;
mod memory;
mod model;
mod outputs;
mod proof;
mod quantified;
mod repair;
pub mod solution;
pub mod solve;
mod sources;
mod summary;
pub mod tools;
mod trimming;
pub mod verify;

pub use trimming::{Conclusion, Trimming};
