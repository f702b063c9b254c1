//! Many instances at once, each verified by a `Checker` in a worker process.
//!
//! `folder` and `list` find the instances, and `pool` hands them to the workers and watches those.
//! A worker takes one instance after another, so a small one costs no process of its own.

mod cache;
mod finding;
mod folder;
mod instance;
mod job;
pub mod junit;
mod list;
mod memory;
mod notes;
mod pool;
mod selection;
mod settings;
mod slot;
pub mod worker;

pub use finding::{Finding, Status};
pub use instance::{Expected, Instance, Limits};
pub use pool::run;
pub use selection::select;
pub use settings::Settings;
