//! Code that is not proved, and that a verdict rests on. An auditor reads every line.

// Behind every verdict.
mod arguments;
pub mod claim;
mod files;
pub mod program;
pub mod threads;
pub mod verifier;

// None of this runs unless a flag or a call asks for another claim than "unsatisfiable".
mod claim_flags;
mod claims;
pub mod clauses;
mod cube_file;
mod encodings;
pub mod incremental;
mod parts;
pub mod qbf;

// No value of an option can make "unsatisfiable" false.
mod options;
