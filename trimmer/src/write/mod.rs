//! Everything that Ratchet writes.

pub mod bundle;
pub mod certificate;
pub mod convert;
pub mod core;
pub mod dimacs;
pub mod encode;
pub mod hinted;
pub mod lemmas;
pub mod numbering;
pub mod output;
pub mod trace;

/// Where a writer's bytes go.
pub type Sink<'a> = &'a mut (dyn std::io::Write + Send);
