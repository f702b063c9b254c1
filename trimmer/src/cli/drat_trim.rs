//! `ratchet drat-trim`: drat-trim's command line. `docs/drat-trim.md` lists the differences.

use super::input;
use super::job;
use super::options::{Checking, Console, Outputs, Terms, seconds};
use super::run::{self, Verdict};
use super::verifier::Verifier;
use crate::error::Error;
use crate::model::{self, Stack};
use crate::read::Inputs;
use crate::read::source::is_standard_stream;
use crate::read::syntax::{Format, Syntax};
use crate::trim::DeletionMode;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub struct Arguments {
    /// The formula, in DIMACS
    input: PathBuf,
    /// The proof; - is standard input
    #[arg(default_value = "-")]
    proof: PathBuf,
    /// Write the unsatisfiable core as DIMACS
    #[arg(short = 'c', value_name = "CORE")]
    core: Option<PathBuf>,
    /// Write the clauses that are live at the refutation
    #[arg(short = 'a', value_name = "ACTIVE")]
    active: Option<PathBuf>,
    /// Write the core's lemmas as DRAT
    #[arg(short = 'l', value_name = "LEMMAS")]
    lemmas: Option<PathBuf>,
    /// Write the core's lemmas as LRAT
    #[arg(short = 'L', value_name = "LEMMAS")]
    certificate: Option<PathBuf>,
    /// Write the resolution graph in TraceCheck format
    #[arg(short = 'r', value_name = "TRACE")]
    trace: Option<PathBuf>,
    /// Give up after this many seconds
    #[arg(short = 't', value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// No effect: the core always propagates first
    #[arg(short = 'u')]
    _no_core_first: bool,
    /// Check every lemma, used or not
    #[arg(short = 'f')]
    forward: bool,
    /// Also print the counted work
    #[arg(short = 'v')]
    verbose: bool,
    /// No effect: a terminal always shows progress
    #[arg(short = 'b')]
    _bar: bool,
    /// Trim again until nothing shrinks
    #[arg(short = 'O')]
    optimize: bool,
    /// Write the lemmas in binary
    #[arg(short = 'C')]
    compress: bool,
    /// Delete the proof file once it is verified
    #[arg(short = 'D')]
    delete_proof: bool,
    /// Read the proof as text
    #[arg(short = 'I', overrides_with = "binary")]
    text: bool,
    /// Read the proof as binary
    #[arg(short = 'i')]
    binary: bool,
    /// Print no warnings and no comments
    #[arg(short = 'w', overrides_with = "warnings_are_errors")]
    no_warnings: bool,
    /// Refuse a proof that deletes an absent clause, a unit or a reason
    #[arg(short = 'W')]
    warnings_are_errors: bool,
    /// Ignore all deletions
    #[arg(short = 'p')]
    plain: bool,
    /// No effect: lemmas are never shortened
    #[arg(short = 'R')]
    _no_reduction: bool,
    /// Check a proof of satisfiability, which deletes every clause
    #[arg(short = 'S', conflicts_with_all = ["core", "active", "lemmas", "certificate", "trace"])]
    satisfiable: bool,
    /// Allow only RUP steps
    #[arg(short = 'U')]
    rup_only: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let outputs = Outputs {
        output: arguments.certificate.clone(),
        text: !arguments.compress,
        core: arguments.core.clone(),
        lemmas: arguments.lemmas.clone(),
        trace: arguments.trace.clone(),
        active: arguments.active.clone(),
        explain: None,
    };
    let console =
        Console { quiet: arguments.no_warnings, json: None, time_limit: arguments.time_limit };
    run::begin("drat-trim", &console, &[&arguments.input, &arguments.proof], &outputs.paths())?;
    job::on_threads(None, || check(arguments, &outputs))?;
    if arguments.verbose {
        let work = run::state().report.work.clone();
        work.iter().for_each(|(name, count)| run::comment(&format!("{name}: {count}")));
    }
    if arguments.delete_proof && !is_standard_stream(&arguments.proof) && arguments.proof.is_file()
    {
        crate::write::output::commit()?;
        std::fs::remove_file(&arguments.proof)
            .map_err(|error| Error::io(&arguments.proof.display().to_string(), &error))?;
    }
    Ok("VERIFIED")
}

fn check(arguments: &Arguments, outputs: &Outputs) -> Result<Verdict, Error> {
    let terms = Terms { rup_only: arguments.rup_only, ..Terms::default() };
    let (forward, optimize, format) = (arguments.forward, arguments.optimize, Some(Format::Drat));
    let checking = Checking { forward, optimize, format, ..Checking::default() };
    let formula = input::open("formula", &arguments.input)?;
    let verifier = Verifier::new(None, &terms, &formula)?;
    let mut inputs =
        input::recognise(formula, input::open("proof", &arguments.proof)?, &checking, &terms)?;
    inputs.syntax = Syntax {
        binary: (inputs.syntax.binary || arguments.binary) && !arguments.text,
        ..inputs.syntax
    };
    if arguments.satisfiable {
        return check_satisfiable(&inputs, verifier);
    }
    let (verifier, mut plan) = (verifier.start()?, job::plan(&checking, &terms)?);
    if arguments.plain {
        plan.deletions = DeletionMode::None;
    }
    let trimmed = job::trim(&inputs, &plan, outputs)?;
    if arguments.warnings_are_errors
        && (trimmed.proof.counts.absent_deletions > 0 || !trimmed.proof.ignored.is_empty())
    {
        return Err(Error::not_proved("some deletions were ignored, which -W forbids")
            .in_file(&inputs.proof.name));
    }
    job::deliver(&inputs, trimmed, outputs, Some(verifier))
}

/// Undoing the deletions of such a proof, last first, builds a model for the verifier to check.
fn check_satisfiable(inputs: &Inputs, verifier: Verifier) -> Result<Verdict, Error> {
    let model = Stack::of_deletions(inputs)?
        .extend(model::all_false(&inputs.formula, inputs.ignore_header)?);
    verifier.check_model(&format!("the model that {} gives", inputs.proof.name), &model.literals())
}
