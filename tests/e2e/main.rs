//! End-to-end tests, in one program so that they link once.

mod beyond;
#[cfg(unix)]
mod campaigns;
mod cases;
mod causes;
mod certificates;
mod chains;
mod drop_in;
mod engines;
mod failures;
#[cfg(unix)]
mod faults;
mod huge;
mod inputs;
mod modes;
mod outputs;
mod packaging;
mod peers;
mod preprocessing;
mod properties;
mod qbf;
mod recognition;
mod release;
mod repair;
mod samples;
mod search;
mod solver_output;
mod specification;
mod symmetries;
