//! `ratchet campaign`: its subcommands.

mod audit;
mod options;
mod run;
mod status;
mod work;

use super::console::Outcome;
use crate::base::error::Error;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Solve, trim and verify each cube, and the cover; running again resumes
    Run(run::Arguments),
    /// Count the cubes that are done, failed and pending, and estimate the rest
    Status(status::Arguments),
    /// Check the receipts, and replay the certificates that were kept
    Audit(audit::Arguments),
    /// Certify the parts that standard input names, for one of the engines
    #[command(hide = true)]
    Work(work::Arguments),
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    match &arguments.action {
        Action::Run(arguments) => run::run(arguments),
        Action::Status(arguments) => status::run(arguments),
        Action::Audit(arguments) => audit::run(arguments),
        Action::Work(arguments) => work::run(arguments),
    }
}
