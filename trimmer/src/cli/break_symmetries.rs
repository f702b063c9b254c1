//! `ratchet break-symmetries`: the formula with lex-leader constraints, as the verifier builds it.

use super::console::{self, Outcome};
use super::options::Console;
use crate::api::Options;
use crate::base::error::Error;
use crate::context::input::Input;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS
    formula: PathBuf,
    /// Its symmetries, as BreakID prints them
    symmetries: PathBuf,
    /// The formula with the constraints, for any solver to refute; - is standard output
    #[arg(short, long, value_name = "BROKEN")]
    output: PathBuf,
    /// Read a formula whose header is wrong or absent
    #[arg(long)]
    ignore_header: bool,
    #[command(flatten)]
    console: Console,
}

pub fn run(
    Arguments { formula, symmetries, output, ignore_header, console }: &Arguments,
) -> Result<Outcome, Error> {
    console::begin("break-symmetries", console, &[formula, symmetries], &[output])?;
    let broken = console::checker(Options::default().ignore_header(*ignore_header))?
        .break_symmetries(Input::argument(formula), Input::argument(symmetries))?;
    console::context().files.write_output(output, |out| out.write_all(broken.bytes()))?;
    Ok(Outcome::Done("BROKEN"))
}
