//! What every other layer uses: literals and ids, errors, digests, and prefetching.

pub mod digest;
pub mod error;
pub mod prefetch;
pub mod types;
