//! `ratchet check`: both stages, or a satisfiable answer.

use super::claims::Claims;
use super::input;
use super::job;
use super::options::{Checking, Console, Outputs, Terms};
use super::quantified::{Functions, Task};
use super::run::Verdict;
use super::verifier::Verifier;
use crate::base::error::Error;
use crate::read::Inputs;
use crate::read::formula::refuse_prefix;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS
    formula: PathBuf,
    /// The proof: DRAT, DPR, DSR, LRAT, FRAT, RUP or QRAT [default: standard input]
    #[arg(conflicts_with = "circuit")]
    proof: Option<PathBuf>,
    /// Verify a satisfiable answer from a solver's v lines, in place of a proof
    #[arg(long, value_name = "FILE", conflicts_with_all = ["proof", "Outputs", "Claims", "Functions"])]
    model: Option<PathBuf>,
    /// Verify with this command, which may have arguments, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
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
    let Arguments { outputs, checking, claims, functions, terms, console, .. } = arguments;
    let Arguments { formula, proof, model, verifier, .. } = arguments;
    let evidence = model.as_deref().or(proof.as_deref()).unwrap_or(Path::new("-"));
    let task = Task { proof: evidence, outputs, checking, claims, functions, terms };
    task.begin("check", console, formula)?;
    let formula = input::open("formula", formula)?;
    if model.is_none() && task.is_quantified(&formula)? {
        return task.check(&formula, verifier.as_deref());
    }
    let mut verifier = Verifier::new(verifier.as_deref(), terms, &formula)?;
    if model.is_some() {
        refuse_prefix(&formula)?;
        return super::verify::model(evidence, verifier);
    }
    let target = claims.announce(&mut verifier)?;
    let formula = if claims.breaks_symmetries() { verifier.broken_formula()? } else { formula };
    job::on_threads(checking.threads, || {
        let verifier = verifier.start()?;
        let inputs = Inputs {
            target,
            ..input::recognise(formula, input::open_proof(evidence, checking)?, checking, terms)?
        };
        job::run(&inputs, checking, terms, outputs, Some(verifier))
    })
}
