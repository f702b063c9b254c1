//! `ratchet trim`: stage one alone.

use super::claims::Claims;
use super::input;
use super::job;
use super::options::{Checking, Console, Outputs, Terms};
use super::quantified::{Functions, Task};
use super::run::Verdict;
use super::verifier::Verifier;
use crate::base::error::Error;
use crate::read::Inputs;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("any_output").args(["output", "core", "lemmas", "trace", "skolem"]).required(true).multiple(true))]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS
    formula: PathBuf,
    /// The proof: DRAT, DPR, DSR, LRAT, FRAT, RUP or QRAT; - is standard input
    #[arg(default_value = "-", conflicts_with = "circuit")]
    proof: PathBuf,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    claims: Claims,
    #[command(flatten)]
    functions: Functions,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let Arguments { formula, proof, outputs, checking, claims, functions, terms, console } =
        arguments;
    let task = Task { proof, outputs, checking, claims, functions, terms };
    task.begin("trim", console, formula)?;
    let mut formula = input::open("formula", formula)?;
    if task.is_quantified(&formula)? {
        return task.trim(&formula);
    }
    if claims.breaks_symmetries() {
        let mut verifier = Verifier::new(None, terms, &formula)?;
        formula = claims.announce(&mut verifier).and_then(|_| verifier.broken_formula())?;
    }
    job::on_threads(checking.threads, || {
        let inputs = Inputs {
            target: claims.target()?,
            ..input::recognise(formula, input::open_proof(proof, checking)?, checking, terms)?
        };
        job::run(&inputs, checking, terms, outputs, None)
    })
}
