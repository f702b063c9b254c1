//! Code that is not proved, and that a verdict rests on. An auditor reads every line.

mod arguments;
pub mod claim;
mod claim_flags;
mod claims;
pub mod clauses;
mod cube_file;
mod either;
mod encodings;
mod files;
pub mod incremental;
mod options;
mod parts;
pub mod program;
pub mod qbf;
mod verdict;
pub mod verifier;
