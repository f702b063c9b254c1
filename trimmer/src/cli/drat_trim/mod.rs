//! `ratchet drat-trim`: drat-trim's command line. `docs/drat-trim.md` lists the differences.

mod arguments;
mod warnings;

pub use arguments::{Arguments, without_unknown_options};

use super::options::{Checking, Console, Outputs, Terms};
use super::run::{self, DERIVATION, Verdict};
use super::verifier::Verifier;
use super::{input, job, progress};
use crate::base::error::{Error, ErrorKind};
use crate::model::{self, Stack};
use crate::proof::witness::Witness;
use crate::proof::{Ending, Origin, Proof};
use crate::read::Inputs;
use crate::read::formula::find_header;
use crate::read::source::{Source, is_standard_stream};
use crate::read::syntax::{Format, Syntax};
use crate::trim::diagnose::Clause;
use crate::trim::{self, DeletionMode, Plan, Tally, Trimmed};
use crate::write::Sink;
use crate::write::dimacs::write_live_clauses;
use std::io;
use warnings::Mode;

const VERIFIED: Verdict = "VERIFIED";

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
    let verdict = job::on_threads(None, || check(arguments, &outputs));
    if arguments.verbose {
        let work = run::state().report.work.clone();
        work.iter().for_each(|(name, count)| run::comment(&format!("{name}: {count}")));
    }
    say(&format!("verification time: {:.3} seconds", run::elapsed().as_secs_f64()));
    let (verdict, proof) = (verdict?, &arguments.proof);
    if arguments.delete_proof
        && verdict == VERIFIED
        && !is_standard_stream(proof)
        && proof.is_file()
    {
        crate::write::output::commit()?;
        let name = proof.display().to_string();
        std::fs::remove_file(proof).map_err(|error| Error::io(&name, &error))?;
        say(&format!("deleted proof {}", crate::base::error::printable(&name)));
    }
    Ok(verdict)
}

/// One of the comments that scripts search for. drat-trim prints them under `-w` too.
fn say(text: &str) {
    // If nobody reads this, printing the `s` line will fail too, and say so.
    drop(progress::suspend(|| run::print_line(format_args!("c {text}"))));
}

fn check(arguments: &Arguments, outputs: &Outputs) -> Result<Verdict, Error> {
    let terms = Terms { rup_only: arguments.rup_only, ..Terms::default() };
    let (forward, optimize, format) = (arguments.forward, arguments.optimize, Some(Format::Drat));
    let checking = Checking { forward, optimize, format, ..Checking::default() };
    let formula = input::open("formula", &arguments.input)?;
    if let Some(header) = find_header(formula.bytes()) {
        let (variables, clauses) = (header.variables, header.clauses);
        say(&format!("parsing input formula with {variables} variables and {clauses} clauses"));
    }
    let verifier = Verifier::new(None, &terms, &formula)?;
    let mut inputs =
        input::recognise(formula, input::open("proof", &arguments.proof)?, &checking, &terms)?;
    if arguments.binary || arguments.text {
        inputs.syntax = Syntax::new(Format::Drat, arguments.binary);
    }
    if arguments.satisfiable {
        refuse_warnings(arguments, &inputs, None)?;
        return check_satisfiable(&inputs, verifier);
    }
    let (waiting, mut plan) = (verifier.clone().start()?, job::plan(&checking, &terms)?);
    if arguments.plain {
        plan.deletions = DeletionMode::None;
    }
    let (trimmed, waiting, verdict) = match job::trim(&inputs, &plan, outputs) {
        Ok(trimmed) => (trimmed, waiting, VERIFIED),
        Err(error)
            if error.kind() == ErrorKind::NotProved && (forward || arguments.backward_forced) =>
        {
            drop(waiting);
            let (trimmed, target) = derive(&mut inputs, plan)?.ok_or(error)?;
            let mut verifier = verifier;
            verifier.derive(target)?;
            (trimmed, verifier.start()?, DERIVATION)
        }
        Err(error) => return Err(error),
    };
    refuse_warnings(arguments, &inputs, Some(trimmed))?;
    job::deliver(&inputs, trimmed, outputs, Some(waiting))?;
    say_core(trimmed);
    if verdict == DERIVATION {
        run::warn("the proof does not reach the empty clause, so this is no refutation");
    }
    Ok(verdict)
}

/// For a proof that just stops: derives the clauses that are live at its end, so that the verifier
/// has a claim to confirm. `None` if the proof claims a refutation.
fn derive<'a, 'b>(
    inputs: &'a mut Inputs<'b>,
    mut plan: Plan,
) -> Result<Option<(&'static Trimmed, &'a Source<'b>)>, Error> {
    plan.optimize = false;
    let every_lemma = std::mem::take(&mut plan.settings.every_lemma);
    inputs.target = Some(Source::from_bytes("no target", b"p cnf 0 0\n"));
    let read = trim::trim(inputs, &plan, &mut Tally::default()).ok();
    let Some(read) = read.filter(|read| read.proof.ending == Ending::Derivation) else {
        return Ok(None);
    };
    let live = Source::written("the final formula", |out| write_live_formula(&read.proof, out))?;
    drop(read);
    inputs.target = Some(live);
    plan.settings.every_lemma = every_lemma;
    let trimmed = Box::leak(Box::new(trim::trim(inputs, &plan, &mut Tally::default())?));
    Ok(inputs.target.as_ref().map(|target| (&*trimmed, target)))
}

fn write_live_formula(proof: &Proof, out: Sink) -> io::Result<()> {
    let mut clauses = Vec::new();
    write_live_clauses(proof, &mut clauses)?;
    let count = memchr::memchr_iter(b'\n', &clauses).count();
    writeln!(out, "p cnf {} {count}", proof.unused_variable().0 - 1)?;
    out.write_all(&clauses)
}

fn refuse_warnings(
    arguments: &Arguments,
    inputs: &Inputs,
    trimmed: Option<&Trimmed>,
) -> Result<(), Error> {
    if !arguments.warnings_are_errors {
        return Ok(());
    }
    let mut witnesses = false;
    if let Some(trimmed @ Trimmed { proof, core }) = trimmed {
        for lemma in trimmed.layout().lemmas {
            match core.witness(lemma) {
                Some(Witness::Pivot(pivot)) if pivot != proof.clause(lemma)[0] => {
                    let literals = Vec::from_iter(proof.external(lemma));
                    let cause = "is RAT, but not on its first literal, which -W forbids";
                    let error = Error::not_proved(format!("lemma {} {cause}", Clause(&literals)));
                    return Err(error.in_file(&inputs.proof.name));
                }
                used => witnesses |= used == Some(Witness::Given),
            }
        }
    }
    let mode = match (arguments.satisfiable, arguments.forward) {
        (true, _) => Mode::Satisfiable,
        (false, true) => Mode::Forward,
        (false, false) => Mode::Backward,
    };
    warnings::refuse_any(inputs, &warnings::Reading { mode, deletes: !arguments.plain, witnesses })
}

/// drat-trim counts the proof's own lemmas, and an empty clause of its own on top of them.
fn say_core(trimmed: &Trimmed) {
    let (proof, layout) = (&trimmed.proof, trimmed.layout());
    let (clauses, unused) = (layout.inputs().count(), layout.unused_inputs().count());
    let own = layout.lemmas.iter().filter(|id| proof.origin(**id) == Origin::Lemma);
    let lemmas = own.filter(|id| !proof.clause(**id).is_empty()).count() + 1;
    let redundant = layout.lemmas.iter().filter(|id| trimmed.core.witness(**id).is_some()).count();
    let steps = run::state().report.core.as_ref().map_or(0, |core| core.hints);
    say(&format!("{} of {clauses} clauses in core", clauses - unused));
    let read = proof.counts.lemmas + 1;
    say(&format!("{lemmas} of {read} lemmas in core using {steps} resolution steps"));
    say(&format!("{redundant} RAT lemmas in core; 0 redundant literals in core lemmas"));
}

/// Undoing the deletions of such a proof, last first, builds a model for the verifier to check.
fn check_satisfiable(inputs: &Inputs, verifier: Verifier) -> Result<Verdict, Error> {
    let model = Stack::of_deletions(inputs)?
        .extend(model::all_false(&inputs.formula, inputs.ignore_header)?);
    let name = format!("the model that {} gives", inputs.proof.name);
    verifier.check_model(&name, &model.literals()).map(|_| VERIFIED)
}
