//! Other programs: one driver for outside solvers, and one client for verifiers.

mod answer;
pub mod dialogue;
pub mod failure_folder;
mod part;
#[cfg(target_os = "linux")]
mod pipe_size;
pub mod plain_dimacs;
pub mod proof_stream;
pub mod solver;
pub mod template;
pub mod verifier;

pub use part::Part;
