//! `ratchet cube`: splits a formula by lookahead.

use super::input;
use super::options::Console;
use super::run::{self, Verdict};
use crate::base::error::Error;
use crate::search::{self, Leaves};
use crate::write::output::write_output;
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

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let Arguments { formula, depth, output, ignore_header, console } = arguments;
    run::begin("cube", console, &[formula], &[output])?;
    let formula = search::load_formula(
        &input::open("formula", formula)?,
        *ignore_header,
        &Default::default(),
    )?;
    super::progress::stage("splitting");
    let mut leaves = Leaves::default();
    write_output(output, |out| {
        search::write_cubes(&formula, (*depth).into(), &mut leaves, &Default::default(), out)
    })?;
    let Leaves { cubes, refuted } = leaves;
    run::comment(&format!("{cubes} cubes, of which lookahead refutes {refuted}"));
    run::state().report.counts.extend([("cubes", cubes), ("refuted_cubes", refuted)]);
    Ok("CUBED")
}
