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
//! model, whatever bytes the certificate holds. That rests on the theorems about the kernel, and on
//! `trusted/` and this file. `docs/audit.md` says why it does not rest on `untrusted/`.
#![forbid(unsafe_code)]

pub(crate) mod trusted;
pub(crate) mod untrusted;

pub use ratchet_kernel::answers::Answer;
pub use ratchet_kernel::cubes::Part;
pub use ratchet_kernel::evidence::{Derived, PartRefuted, Refuted, Satisfied};
pub use ratchet_kernel::step::Rules;
pub use trusted::incremental::{Answers, Core};
pub use trusted::program::{main, run};
pub use trusted::qbf::Evaluated;
pub use trusted::verifier::Verifier;
pub use untrusted::refusal::{Input, Refusal, RefusalKind};
