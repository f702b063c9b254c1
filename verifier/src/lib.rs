//! Lets one `rustc` command build `ratchet-verify`, with the kernel as a module. Cargo does not use
//! this file: it starts at `library.rs`, and builds the kernel as a crate.
#![forbid(unsafe_code)]

extern crate self as ratchet_kernel;

#[path = "../kernel/src/lib.rs"]
mod kernel;
#[path = "library.rs"]
mod library;

pub use kernel::*;
pub use library::*;
