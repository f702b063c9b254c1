//! What every other layer uses: literals and ids, errors, cancelling, digests, and threads.

pub mod cancel;
pub mod conveyor;
pub mod digest;
pub mod error;
pub mod lock;
pub mod pipeline;
pub mod prefetch;
pub mod temporary;
pub mod types;
