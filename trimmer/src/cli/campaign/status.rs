//! `ratchet campaign status`: how far a campaign is, and what the rest may cost.

use super::options::begin;
use crate::api::Outputs;
use crate::base::error::Error;
use crate::campaign::status;
use crate::cli::console::{self, Outcome};
use crate::cli::options::Console;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The campaign's folder
    dir: PathBuf,
    #[command(flatten)]
    console: Console,
}

pub fn run(Arguments { dir, console }: &Arguments) -> Result<Outcome, Error> {
    begin("campaign status", console, dir, &[], &Outputs::default())?;
    let is_finished = status::report(console::context(), dir)?;
    Ok(Outcome::Done(if is_finished { "FINISHED" } else { "UNFINISHED" }))
}
