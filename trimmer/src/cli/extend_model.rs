//! `ratchet extend-model`: from a model of a simplified formula to one of the original.

use super::console::{self, Outcome};
use super::options::Console;
use crate::api::Options;
use crate::base::error::Error;
use crate::context::input::Input;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The original formula, in DIMACS
    formula: PathBuf,
    /// The reconstruction stack, as `cadical -e` writes it
    stack: PathBuf,
    /// A solver's v lines for the simplified formula
    model: PathBuf,
    /// Write the original's v lines here, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Read a formula whose header is wrong or absent
    #[arg(long)]
    ignore_header: bool,
    #[command(flatten)]
    console: Console,
}

pub fn run(
    Arguments { formula, stack, model, output, ignore_header, console }: &Arguments,
) -> Result<Outcome, Error> {
    console::begin(
        "extend-model",
        console,
        &[formula, stack, model],
        output.as_deref().as_slice(),
    )?;
    let checker = console::checker(Options::default().ignore_header(*ignore_header))?;
    let [formula, stack, model] = [formula, stack, model].map(|path| Input::argument(path));
    let report = checker.extend_model(formula, stack, model)?;
    console::deliver_model(&report, output.as_deref())?;
    Ok(report.into())
}
