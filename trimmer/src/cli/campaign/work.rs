//! `ratchet campaign work`: a worker, which talks with its engine over the standard streams.

use super::options::Solving;
use crate::base::error::Error;
use crate::campaign::worker::{self, Filing};
use crate::cli::console::{self, Outcome};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    dir: PathBuf,
    /// Keep the cubes' certificates
    #[arg(long)]
    keep: bool,
    /// Do each part whatever its receipt says, and write nothing
    #[arg(long)]
    redo: bool,
    #[command(flatten)]
    solving: Solving,
}

pub fn run(Arguments { dir, keep, redo, solving }: &Arguments) -> Result<Outcome, Error> {
    let filing = match (redo, keep) {
        (true, _) => Filing::Nothing,
        (false, true) => Filing::ReceiptsAndCertificates,
        (false, false) => Filing::Receipts,
    };
    let next_line = || std::io::stdin().lines().next();
    worker::work(console::context(), dir, &solving.options(), filing, next_line, console::print)?;
    Ok(Outcome::Done("WORKED"))
}
