//! The library's interface. The command line, Python and a campaign's workers all call a `Checker`.

mod builder;
mod certificate;
mod checker;
mod delivery;
mod encoding;
#[cfg(feature = "cli")]
mod for_program;
#[cfg(feature = "cli")]
mod keeper;
mod report;
mod running;
mod step;
#[cfg(test)]
mod tests;

pub use crate::plan::{Claim, Options, ProofFormat, Rules};
pub use builder::ProofBuilder;
#[cfg(feature = "cli")]
pub use builder::literal;
pub use certificate::Certificate;
pub use checker::{Checker, trim};
pub use encoding::Encoding;
pub use report::Report;
pub use running::RunningCheck;
pub use step::Step;
#[cfg(feature = "cli")]
pub use {
    crate::plan::{LeanReader, Output, Outputs},
    crate::process::failure_folder::{FailureFolder, KeptFile},
    crate::process::solver::SolverAnswer,
    crate::stages::drat_trim::{DratTrimOptions, DratTrimVerdict},
    crate::stages::tools::Region,
    keeper::{Keeper, Repeat},
};
