//! `ratchet extend-model`: from a model of a simplified formula to one of the original.

use super::input;
use super::options::{Console, Terms};
use super::run::{self, Verdict};
use super::verifier::Verifier;
use crate::base::error::Error;
use crate::model::{self, Stack};
use crate::write::dimacs::write_model;
use crate::write::output::write_output;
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
) -> Result<Verdict, Error> {
    run::begin("extend-model", console, &[formula, stack, model], output.as_deref().as_slice())?;
    let (formula, stack, given) = (
        input::open("formula", formula)?,
        input::open("stack", stack)?,
        input::open("model", model)?,
    );
    let verifier = Verifier::new(
        None,
        &Terms { ignore_header: *ignore_header, ..Terms::default() },
        &formula,
    )?;
    let model = Stack::read(&stack)?
        .extend(model::all_false(&formula, *ignore_header)?.read(&given)?)
        .literals();
    let verdict = verifier
        .check_model(&format!("the model that {} and {} give", given.name, stack.name), &model)?;
    if output.is_some() || !console.quiet {
        write_output(output.as_deref().unwrap_or("-".as_ref()), |out| write_model(out, &model))?;
    }
    Ok(verdict)
}
