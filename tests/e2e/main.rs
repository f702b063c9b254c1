//! End-to-end tests, in one program so that they link once.

mod arriving;
mod assumptions;
#[cfg(unix)]
mod batch;
mod beyond;
#[cfg(unix)]
mod bundles;
#[cfg(unix)]
mod campaigns;
mod cases;
mod causes;
mod certificates;
mod chains;
#[cfg(target_os = "linux")]
mod children;
mod claims;
#[cfg(unix)]
mod competition;
#[cfg(unix)]
mod destinations;
mod drop_in;
mod either;
mod engines;
mod failures;
#[cfg(unix)]
mod faults;
mod huge;
mod incremental;
mod incremental_answers;
mod incremental_disk;
mod incremental_growth;
mod inputs;
#[cfg(unix)]
mod kept_failures;
mod layers;
mod lean;
mod library;
mod modes;
#[cfg(target_os = "linux")]
mod one_formula;
mod outputs;
#[cfg(unix)]
mod outside_verifiers;
mod packaging;
mod page;
mod peers;
mod preprocessing;
mod properties;
mod qbf;
mod readers;
mod recognition;
mod refutations;
mod release;
mod repair;
mod reports;
mod samples;
#[cfg(unix)]
mod scenarios;
mod search;
mod several_files;
#[cfg(unix)]
mod small_verifier;
mod solve;
#[cfg(unix)]
mod solver_habits;
mod solver_output;
mod specification;
mod symmetries;
mod system_limits;
mod together;
#[cfg(unix)]
mod verify_flags;
#[cfg(unix)]
mod ways;
mod xor;
