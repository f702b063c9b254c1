//! `ratchet cube`: splits a formula by lookahead.

use super::claims::assumptions;
use super::console::{self, Outcome};
use super::options::Console;
use crate::api::{Options, Region};
use crate::base::error::Error;
use crate::context::input::Input;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS
    formula: PathBuf,
    /// The most decisions in a cube
    #[arg(long, value_name = "D", value_parser = clap::value_parser!(u8).range(0..=40))]
    depth: u8,
    /// Write the cubes as `a ... 0` lines; - is standard output
    #[arg(short, long, value_name = "CUBES")]
    output: PathBuf,
    /// Split the formula with these symmetries broken, for a campaign that gets them too
    #[arg(long, value_name = "FILE")]
    symmetries: Option<PathBuf>,
    /// Split only this cube, such as '1 -2': each new cube starts with its literals
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true)]
    assume: Option<String>,
    /// The same for the literals in a file
    #[arg(long, value_name = "FILE", conflicts_with = "assume")]
    assume_file: Option<PathBuf>,
    /// Read a formula whose header is wrong or absent
    #[arg(long)]
    ignore_header: bool,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { formula, depth, output, symmetries, assume_file, ignore_header, .. } =
        arguments;
    let inputs = [formula].into_iter().chain(symmetries).chain(assume_file);
    console::begin(
        "cube",
        &arguments.console,
        &Vec::from_iter(inputs.map(PathBuf::as_path)),
        &[output],
    )?;
    let checker = console::checker(Options::default().ignore_header(*ignore_header))?;
    let region = Region {
        formula: Input::argument(formula),
        symmetries: symmetries.as_deref().map(Input::argument),
        assumptions: assumptions(arguments.assume.as_deref(), assume_file.as_deref()),
    };
    checker.cube_into(region, (*depth).into(), output)?;
    Ok(Outcome::Done("CUBED"))
}
