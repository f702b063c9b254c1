//! A search of our own: for side conditions, for gaps in proofs, and for splitting into cubes.
//!
//! It is as untrusted as the rest. What it derives is a proof like any other, which is trimmed.

mod analysis;
mod cdcl;
mod cube;
mod info;
mod learn;
mod log;
mod order;
mod repair;
mod rules;
mod schedule;
mod solve;
mod solver;

pub use cube::{Leaves, each_cube};
pub use repair::{Repairs, repair};
pub use rules::{Strategy, Technique};
pub use solve::{Answer, load_formula, solve};
