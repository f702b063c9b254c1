//! The library's interface. Whatever a command does, one method of `Call` does.
//!
//! A `Checker` makes a new `Run` for each call. The command line makes one for its process, and can
//! name output files too.

mod arriving;
mod assumptions;
mod builder;
mod call;
mod certificate;
mod check;
mod checker;
mod claim;
#[cfg(feature = "cli")]
pub mod drat_trim;
mod encoding;
mod hints;
mod incremental;
mod lean;
mod options;
mod outputs;
mod quantified;
mod repair;
mod report;
mod running;
mod solve;
mod step;
mod summary;
#[cfg(test)]
mod tests;
mod tools;
mod verify;
mod xor;

pub use builder::ProofBuilder;
pub use certificate::{Certificate, Step, trim};
pub use checker::Checker;
pub use claim::Claim;
pub use encoding::Encoding;
pub use options::{Options, ProofFormat, Rules};
pub use report::Report;
pub use running::RunningCheck;
#[cfg(feature = "cli")]
pub use {
    builder::literal,
    call::{Call, Outputs},
    lean::{LeanOutput, LeanReader},
};
