//! The trusted half of Ratchet: replays an LRAT, LPR or LSR certificate without search.
//!
//! ```
//! use ratchet_verify::{RefusalKind, Verifier};
//!
//! let formula = b"p cnf 1 2\n1 0\n-1 0\n";
//! let verifier = Verifier::new().threads(2);
//! assert!(verifier.unsat(formula, &b"3 0 1 2 0\n"[..]).is_ok());
//!
//! let refusal = verifier.unsat(formula, &b"3 0 1 0\n"[..]).unwrap_err();
//! assert_eq!(refusal.kind(), RefusalKind::NotProved);
//! ```
//!
//! If [`Verifier::unsat`] returns evidence, or [`run`] prints `s VERIFIED UNSAT`, the formula has no
//! model, whatever bytes the certificate holds. That rests on the theorems about `proved/`, on
//! `trusted/` and this file, and on nothing in `untrusted/`.
#![forbid(unsafe_code)]

mod proved;
mod trusted;
mod untrusted;

pub use proved::answers::Answer;
pub use proved::claim::{Derived, PartRefuted, Refuted, Satisfied};
pub use proved::cubes::Part;
pub use proved::step::Rules;
pub use trusted::incremental::{Answers, Core};
pub use trusted::program::{main, run};
pub use trusted::qbf::Evaluated;
pub use trusted::verifier::Verifier;
pub use untrusted::refusal::{Input, Refusal, RefusalKind};

// The proof takes `usize` to have 64 bits.
const _: () = assert!(usize::BITS == 64, "ratchet-verify is proved for 64-bit targets only");
