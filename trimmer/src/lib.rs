//! Checks the proofs that SAT solvers write: DRAT, PR, SR and QRAT.
//!
//! A fast, untrusted trimmer turns a proof into a certificate with hints, and a tiny verifier replays
//! that. A [`Checker`] does both, on files, bytes, streams, or the steps of a [`ProofBuilder`].
//!
//! ```
//! use ratchet::{Checker, Input, Options, Rules, Verdict};
//!
//! let checker = Checker::new(Options::default().threads(2).rules(Rules::Pr))?;
//! let formula = Input::path("../examples/multiply.cnf");
//! let report = checker.check(formula, Input::path("../examples/multiply.drat.xz"))?;
//! assert_eq!(report.verdict(), Verdict::Unsat);
//! # Ok::<(), ratchet::Error>(())
//! ```
//!
//! With `default-features = false`, the crate leaves out the program `ratchet` and what only that needs.
#![warn(missing_docs)]
// The lower layers also hold what only the program uses. The default build finds real dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod base;
#[cfg(feature = "cli")]
mod batch;
mod calculus;
#[cfg(feature = "cli")]
mod campaign;
#[cfg(feature = "cli")]
mod cli;
mod context;
mod engine;
mod generate;
mod model;
mod page;
mod parity;
mod plan;
mod process;
#[cfg(feature = "cli")]
mod program;
mod proof;
mod propagate;
mod read;
mod search;
mod stages;
mod trim;
mod write;

pub use api::{
    Certificate, Checker, Claim, Encoding, Options, ProofBuilder, ProofFormat, Report, Rules,
    RunningCheck, Step, trim,
};
pub use base::cancel::Cancel;
pub use base::error::{Error, ErrorKind, Explanation, Place};
#[cfg(fuzzing)]
pub use calculus::qbf::fuzzing::fuzz_quantified;
pub use context::Observer;
pub use context::input::Input;
pub use process::verifier::Verdict;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use program::{Allocator, main};
pub use read::incremental::Answer;

/// Runs the parsers that [`trim`] does not reach.
#[cfg(fuzzing)]
pub fn fuzz_lists(bytes: &[u8]) {
    let source = read::source::Source::from_bytes("list", bytes);
    drop((read::lists::read_model(&source), read::lists::read_pairs(&source)));
}

#[cfg(fuzzing)]
pub use {campaign::fuzzing::fuzz_campaign, trim::spill::fuzz_checkpoint};
