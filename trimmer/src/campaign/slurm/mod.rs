//! The Slurm engine.

mod cluster;
mod programs;
mod queue;
mod scheduler;
mod site;

pub use cluster::Cluster;
pub use queue::Job;
pub use site::file_latency;
