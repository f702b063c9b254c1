//! `ratchet prove`: decides a formula with the embedded search, and ends in the verifier.

use super::input;
use super::job;
use super::options::{Checking, Console, Outputs, Terms};
use super::run::{self, Verdict};
use super::verifier::Verifier;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::read::Inputs;
use crate::search::{self, Answer, Strategy, Technique};
use crate::trim::Tally;
use crate::write::dimacs::write_model;
use crate::write::output::write_output;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS
    formula: PathBuf,
    /// Write the v lines of a satisfiable formula here, not to standard output
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The techniques to use, in order, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_values_t = Strategy::default().techniques, value_enum)]
    search: Vec<Technique>,
    /// Give up after this many conflicts, with exit status 3
    #[arg(long, value_name = "N")]
    conflicts: Option<u64>,
    /// How many threads trim the search's proof [default: the cores available]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Verify with this command, which may have arguments, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let Arguments { formula, model, search, conflicts, threads, outputs, terms, console, .. } =
        arguments;
    let paths: Vec<_> = outputs.paths().into_iter().chain(model.as_deref()).collect();
    run::begin("prove", console, &[formula], &paths)?;
    let formula = input::open("formula", formula)?;
    let verifier = Verifier::new(arguments.verifier.as_deref(), terms, &formula)?;
    let strategy =
        Strategy { techniques: search.clone(), conflicts: conflicts.unwrap_or(u64::MAX) };
    job::on_threads(*threads, || {
        let (plan, mut tally) = (job::plan(&Checking::default(), terms)?, Tally::default());
        super::progress::stage("searching");
        let answer = search::solve(&formula, terms.ignore_header, &strategy, &plan, &mut tally);
        job::tell(&tally);
        match answer? {
            Answer::Refuted(trimmed) => {
                let inputs = Inputs::of_formula(&formula, terms.ignore_header);
                job::deliver(&inputs, Box::leak(trimmed), outputs, Some(verifier.start()?))
            }
            Answer::Model(literals) => {
                let verdict = verifier.check_model("the search's model", &literals)?;
                match model {
                    Some(path) => write_output(path, |out| write_model(out, &literals))?,
                    None if console.quiet => {}
                    None => print_model(&literals)?,
                }
                Ok(verdict)
            }
        }
    })
}

/// The `v` lines go where the `s` line does.
pub fn print_model(literals: &[Lit]) -> Result<(), Error> {
    let mut lines = Vec::new();
    let printed = write_model(&mut lines, literals).and_then(|()| {
        let lines = String::from_utf8_lossy(&lines);
        super::progress::suspend(|| run::print_line(format_args!("{}", lines.trim_end())))
    });
    printed.map_err(|error| Error::io("standard output", &error))
}
