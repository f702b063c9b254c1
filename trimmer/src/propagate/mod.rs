//! Unit propagation by watched literals, and counted work: what the engine, the search and QBF share.

pub mod arena;
pub mod propagator;
pub mod table;
mod visit;
mod watches;
pub mod work;

pub use arena::{ClauseRef, refuse_overflow};
pub use propagator::Propagator;
pub use watches::Tier;
