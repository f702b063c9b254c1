//! `ratchet break-symmetries`: the formula with lex-leader constraints, as the verifier builds it.

use super::input;
use super::options::{Console, Terms};
use super::run::{self, Verdict};
use super::verifier::Verifier;
use crate::base::error::Error;
use crate::read::formula::find_header;
use crate::read::source::Source;
use crate::write::output::write_output;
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
) -> Result<Verdict, Error> {
    run::begin("break-symmetries", console, &[formula, symmetries], &[output])?;
    let terms = Terms { ignore_header: *ignore_header, ..Terms::default() };
    let formula = input::open("formula", formula)?;
    let mut verifier = Verifier::new(None, &terms, &formula)?;
    let symmetries = input::open("symmetries", symmetries)?;
    verifier.break_symmetries(&symmetries)?;
    let broken = verifier.broken_formula()?;
    let clauses = |source: &Source| find_header(source.bytes()).map(|header| header.clauses);
    if !ignore_header && clauses(&broken) == clauses(&formula) {
        run::warn(&format!(
            "{}: there is no generator, so no constraint is added",
            symmetries.name
        ));
    }
    write_output(output, |out| out.write_all(broken.bytes())).map(|()| "BROKEN")
}
