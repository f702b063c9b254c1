//! The kernel of `ratchet-verify`. It reads no file and prints nothing. Its interface serves the
//! two verifiers, and may change with any release: other programs use `ratchet_verify`.
//!
//! `verifier/proof/run` proves each module but `threads`, as it stands here. An auditor reads the
//! theorems instead.
//!
//! Each claim has one function, from the formula's bytes to the evidence. All else that it needs
//! comes through a trait, and the theorem holds whatever the trait's methods return.
//!
//! Comments use the notation of `format-spec/rules.md`: F is the set of live clauses, α the
//! assignment, ω the witness, and D|ω the image of clause D.
//!
//! The code keeps to the subset of Rust that the translator takes: see `verifier/proof/README.md`.
#![forbid(unsafe_code)]

pub mod answers;
pub mod assignment;
pub mod assumptions;
pub mod checker;
pub mod claim;
pub mod coverage;
pub mod cubes;
pub mod derivation;
pub mod dimacs;
pub mod entry;
pub mod evidence;
pub mod extension;
pub mod formula;
pub mod generator;
pub mod index;
pub mod interaction;
pub mod invariance;
pub mod lex_leader;
pub mod literal;
pub mod model;
pub mod occurrences;
pub mod refutations;
pub mod replay;
pub mod script;
pub mod set;
pub mod settled;
pub mod step;
pub mod substitution;
pub mod symmetry;
pub mod table;
mod threads;
pub mod unsat;
pub mod watches;
pub mod witness;
pub mod xor;

const _: () = assert!(usize::BITS == 64, "the kernel is proved for 64-bit targets only");
