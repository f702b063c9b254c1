//! From bytes to steps.
//!
//! A `Source` holds a file's plain bytes, or steps that are made in memory. `scan` turns either into
//! `Chunk`s of steps, in order.

pub mod arriving;
pub mod backlog;
mod byte_queue;
pub mod chunk;
pub mod clauses;
pub mod cursor;
pub mod decode;
pub mod detect;
mod drat_or_lrat;
pub mod faults;
pub mod fingerprint;
pub mod foreign;
pub mod formula;
mod gather;
mod grammar;
mod header;
pub mod incremental;
mod inputs;
pub mod line_ends;
pub mod lines;
pub mod lists;
mod mapping;
mod members;
mod messages;
pub mod model_lines;
mod open;
mod private_copy;
pub mod scan;
pub mod screen;
pub mod source;
mod spool;
pub mod step_list;
pub mod steps;
pub mod syntax;
mod varint;
pub mod xor;

pub use inputs::{Assumption, Inputs};
