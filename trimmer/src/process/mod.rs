//! Other programs: one driver for outside solvers, and one client for verifiers.

pub mod dialogue;
mod part;
#[cfg(target_os = "linux")]
mod pipe_size;
pub mod proof_stream;
pub mod solver;
pub mod template;
pub mod verifier;

pub use part::Part;
