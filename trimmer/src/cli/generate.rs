//! `ratchet generate`: hard formulas with short proofs.

use super::console::{self, Outcome};
use super::options::Console;
use crate::base::error::Error;
use crate::generate::Pigeons;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Family {
    /// N + 1 pigeons in N holes
    Pigeonhole,
    /// 2N + 1 pigeons in N holes that take two each
    TwoPigeons,
}

#[derive(clap::Args)]
pub struct Arguments {
    family: Family,
    /// The number of holes
    #[arg(value_name = "N", value_parser = clap::value_parser!(u32).range(1..=2000))]
    holes: u32,
    /// Write STEM.cnf and STEM.pr
    #[arg(short, long, value_name = "STEM")]
    output: PathBuf,
    /// For pigeonhole: write the SPR proof, which has no witnesses
    #[arg(long)]
    spr: bool,
    #[command(flatten)]
    console: Console,
}

pub fn run(
    Arguments { family, holes, output, spr, console }: &Arguments,
) -> Result<Outcome, Error> {
    let [formula, proof] = ["cnf", "pr"].map(|extension| output.with_added_extension(extension));
    console::begin("generate", console, &[], &[&formula, &proof])?;
    let pigeons =
        Pigeons { holes: *holes, capacity: if *family == Family::Pigeonhole { 1 } else { 2 } };
    if *spr && *family != Family::Pigeonhole {
        return Err(Error::bad_input("only pigeonhole has a proof for --spr"));
    } else if pigeons.clauses() > u64::from(u32::MAX) {
        return Err(Error::bad_input(format!(
            "{} clauses are more than a formula may have",
            pigeons.clauses()
        )));
    }
    let context = console::context();
    context.files.write_output(&formula, |out| pigeons.write_formula(out))?;
    context.files.write_output(&proof, |out| pigeons.write_proof(out, !spr))?;
    context.note(&format!("{} variables, {} clauses", pigeons.variables(), pigeons.clauses()));
    Ok(Outcome::Done("GENERATED"))
}
