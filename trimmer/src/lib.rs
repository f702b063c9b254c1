//! The untrusted half of Ratchet: turns a DRAT, PR or SR proof into a certificate with hints.
//!
//! A certificate is only a claim. Hand it to `ratchet-verify`, or to another LRAT checker.
//!
//! ```
//! use ratchet::{Encoding, ErrorKind};
//!
//! let formula = b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
//! let certificate = ratchet::trim(formula, b"1 0\n0\n")?;
//! let mut text = Vec::new();
//! certificate.write(&mut text, Encoding::Text)?;
//! assert!(text.starts_with(b"5 1 0 "));
//!
//! let refused = ratchet::trim(formula, b"0\n").err().unwrap();
//! assert_eq!(refused.kind(), ErrorKind::NotProved);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![warn(missing_docs)]

mod base;
mod calculus;
mod campaign;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod generate;
mod model;
mod process;
mod proof;
mod read;
mod search;
mod solver;
mod trim;
mod turns;
mod write;

pub use base::cancel::Cancel;
pub use base::error::{Error, ErrorKind};
#[cfg(fuzzing)]
pub use calculus::qbf::fuzzing::fuzz_quantified;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Allocator, main};
pub use write::encode::Encoding;

use read::Inputs;
use read::source::Source;

/// The core of a proof with hints for every step, ready to be written.
pub struct Certificate(trim::Trimmed);

/// Trims a proof of a DIMACS formula, with as many threads as the current rayon pool has.
///
/// The proof may be DRAT, DPR, DSR, LRAT or FRAT, in text or binary, but not compressed.
pub fn trim(formula: &[u8], proof: &[u8]) -> Result<Certificate, Error> {
    let formula = Source::from_bytes("formula", formula).with_lf()?;
    let proof = Source::from_bytes("proof", proof).with_lf()?;
    let syntax = read::detect::detect(&proof, read::formula::find_header(formula.bytes()), None)?;
    let inputs = Inputs::new(formula, proof, syntax);
    // The workers wait for each other, so they must not share their threads with other work.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
    let pool = pool.map_err(|error| Error::new(ErrorKind::Exhausted, error.to_string()))?;
    pool.install(|| trim::trim(&inputs, &trim::Plan::default(), &mut trim::Tally::default()))
        .map(Certificate)
}

impl Certificate {
    /// Writes LRAT, LPR or LSR in the portable form.
    pub fn write(
        &self,
        mut out: impl std::io::Write + Send,
        encoding: Encoding,
    ) -> std::io::Result<()> {
        self.0.layout().write_certificate(&mut out, encoding)
    }
}

/// Runs the parsers that [`trim`] does not reach.
#[cfg(fuzzing)]
pub fn fuzz_lists(bytes: &[u8]) {
    let source = Source::from_bytes("list", bytes);
    drop((read::lists::read_model(&source), read::lists::read_pairs(&source)));
}
