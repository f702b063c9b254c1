//! What every other layer uses: literals and ids, errors, cancelling, digests, and prefetching.

pub mod cancel;
pub mod digest;
pub mod error;
pub mod prefetch;
pub mod types;
