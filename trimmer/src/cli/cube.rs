//! `ratchet cube`: splits a formula by lookahead.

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
    /// The most literals in a cube
    #[arg(long, value_name = "D", value_parser = clap::value_parser!(u8).range(0..=40))]
    depth: u8,
    /// Write the cubes as `a ... 0` lines; - is standard output
    #[arg(short, long, value_name = "CUBES")]
    output: PathBuf,
    /// Read a formula whose header is wrong or absent
    #[arg(long)]
    ignore_header: bool,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { formula, depth, output, ignore_header, console } = arguments;
    console::begin("cube", console, &[formula], &[output])?;
    let checker = console::checker(Options::default().ignore_header(*ignore_header))?;
    checker.cube_into(Input::argument(formula), (*depth).into(), output)?;
    Ok(Outcome::Done("CUBED"))
}
