//! What drat-trim's options ask for, beyond `check`. `docs/drat-trim.md` lists the differences.

mod warnings;

use super::trimming::Trimming;
use super::{deliver, proof, sources, summary};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::ClauseId;
use crate::context::input::Input;
use crate::model::{self, Stack};
use crate::plan::{Output, Plan};
use crate::process::verifier::{Confirmed, Waiting};
use crate::proof::witness::Witness;
use crate::proof::{Ending, Origin, Proof};
use crate::read::Inputs;
use crate::read::formula::find_header;
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax};
use crate::trim::diagnose::Clause;
use crate::trim::{self, DeletionMode, Statistics, TrimOptions, Trimmed};
use crate::write::Sink;
use crate::write::dimacs::write_live_clauses;
use crate::write::hinted::Hinted;
use std::any::Any;
use std::io;
use warnings::Mode;

pub struct DratTrimOptions {
    /// Whether the proof is binary. `None` leaves it to the content.
    pub binary: Option<bool>,
    /// Whether the proof deletes every clause, to show that there is a model.
    pub satisfiable: bool,
    /// Whether valid lemmas that refute nothing count as a derivation.
    pub allows_derivation: bool,
    pub ignores_deletions: bool,
    pub warnings_are_errors: bool,
    /// Gets the comments that scripts search for.
    pub say: fn(&str),
}

/// The two successes that drat-trim knows. Each comes only after the verifier has confirmed it.
#[derive(Clone, Copy)]
pub enum DratTrimVerdict {
    /// A refutation, or the model that was asked for.
    Verified,
    /// Valid lemmas that refute nothing.
    Derivation,
}

pub fn check(plan: &Plan, proof: Input, mode: &DratTrimOptions) -> Result<DratTrimVerdict, Error> {
    if let Some(header) = find_header(plan.formula.bytes()) {
        let (variables, clauses) = (header.variables, header.clauses);
        (mode.say)(&format!(
            "parsing input formula with {variables} variables and {clauses} clauses"
        ));
    }
    let (context, verifier) = (plan.call.context, plan.verifier()?);
    let (formula, proof) = (plan.inputs(), context.open("proof", proof)?);
    let mut inputs = sources::recognise(plan, &formula, &proof)?;
    if let Some(binary) = mode.binary {
        inputs.syntax = Syntax::new(Format::Drat, binary);
    }
    if mode.satisfiable {
        refuse_warnings(plan, mode, &inputs, None)?;
        // Undoing the deletions, last first, builds a model for the verifier to check.
        let model = Stack::of_deletions(&inputs)?.extend(model::all_false(&plan.formula, false)?);
        let name = format!("the model that {} gives", inputs.proof.name);
        return verifier.check_model(&name, &model.literals()).map(|_| DratTrimVerdict::Verified);
    }
    let (waiting, mut options) = (verifier.clone().start()?, plan.call.trim_options());
    if mode.ignores_deletions {
        options.deletions = DeletionMode::None;
    }
    let mut statistics = Statistics::default();
    let refuted = trim::trim_in_memory(&inputs, &options, &mut statistics);
    summary::report_statistics(context, &statistics);
    match refuted {
        Ok(trimmed) => {
            let trimming = inspect(plan, mode, &inputs, trimmed, |hinted| {
                proof::refine(plan, &proof.name, hinted, &mut statistics)
            })?;
            conclude(plan, mode, trimming, waiting).map(|_| DratTrimVerdict::Verified)
        }
        Err(error) if error.kind() == ErrorKind::NotProved && mode.allows_derivation => {
            drop(waiting);
            let derived = final_formula(&inputs, &options)?.ok_or(error)?;
            let derivation = Inputs { target: Some(derived.borrowed()), ..inputs.borrowed() };
            let trimmed = trim::trim_in_memory(&derivation, &options, &mut Statistics::default())?;
            let trimming = inspect(plan, mode, &inputs, trimmed, Ok)?;
            let waiting = verifier.claim_derivation(&derived)?.start()?;
            conclude(plan, mode, trimming, waiting).map(|_| DratTrimVerdict::Derivation)
        }
        Err(error) => Err(error),
    }
}

/// Does what needs the proof as it was read, and then lets `refine` have it.
fn inspect(
    plan: &Plan,
    mode: &DratTrimOptions,
    inputs: &Inputs,
    trimmed: Trimmed,
    refine: impl FnOnce(Box<dyn Hinted>) -> Result<Box<dyn Hinted>, Error>,
) -> Result<Trimming, Error> {
    refuse_warnings(plan, mode, inputs, Some(&trimmed))?;
    if let Some(path) = plan.call.outputs.path(Output::Active) {
        plan.call
            .context
            .files
            .write_output(path, |out| write_live_clauses(&trimmed.proof, out))?;
    }
    let formula_variables = trimmed.proof.formula_variables;
    Ok(Trimming::Steps(refine(Box::new(trimmed))?, formula_variables))
}

fn conclude(
    plan: &Plan,
    mode: &DratTrimOptions,
    trimming: Trimming,
    verifier: Waiting,
) -> Result<Confirmed, Error> {
    let confirmed = deliver::write_and_verify(plan, &trimming, verifier)?;
    if let Trimming::Steps(hinted, _) = &trimming
        && let Some(trimmed) = (&**hinted as &dyn Any).downcast_ref::<Trimmed>()
    {
        say_core(plan, trimmed, mode.say);
    }
    plan.call.context.dispose(trimming);
    Ok(confirmed)
}

fn refuse_warnings(
    plan: &Plan,
    options: &DratTrimOptions,
    inputs: &Inputs,
    trimmed: Option<&Trimmed>,
) -> Result<(), Error> {
    if !options.warnings_are_errors {
        return Ok(());
    }
    let mut witnesses = false;
    if let Some(trimmed @ Trimmed { proof, core }) = trimmed {
        for lemma in trimmed.needed_lemmas() {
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
    let mode = match (options.satisfiable, plan.call.options.forward) {
        (true, _) => Mode::Satisfiable,
        (false, true) => Mode::Forward,
        (false, false) => Mode::Backward,
    };
    let deletes = !options.ignores_deletions;
    warnings::refuse_any(inputs, &warnings::Reading { mode, deletes, witnesses })
}

/// drat-trim counts the proof's own lemmas, and an empty clause of its own on top of them.
fn say_core(plan: &Plan, trimmed: &Trimmed, say: fn(&str)) {
    let proof = &trimmed.proof;
    let is_own =
        |id: &ClauseId| proof.origin(*id) == Origin::Lemma && !proof.clause(*id).is_empty();
    let own_lemmas = trimmed.needed_lemmas().into_iter().filter(is_own).count();
    let record = plan.call.context.record();
    let count = |name: &str| record.counts.get(name).copied().unwrap_or_default();
    let (clauses, read) = (count("clauses"), count("lemmas") + 1);
    let Some(core) = &record.core else { return };
    let (needed, steps, redundant) = (core.clauses, core.hints, core.lemmas - core.rules.rup);
    drop(record);
    say(&format!("{needed} of {clauses} clauses in core"));
    say(&format!("{} of {read} lemmas in core using {steps} resolution steps", own_lemmas + 1));
    say(&format!("{redundant} RAT lemmas in core; 0 redundant literals in core lemmas"));
}

/// The clauses that are live at the end of a proof that just stops, so that the verifier has a claim
/// to confirm. `None` if the proof claims a refutation.
fn final_formula(inputs: &Inputs, options: &TrimOptions) -> Result<Option<Source<'static>>, Error> {
    let mut options = options.clone();
    options.settings.every_lemma = false;
    let read =
        trim::trim_in_memory(&inputs.deriving_nothing(), &options, &mut Statistics::default());
    let Some(read) = read.ok().filter(|read| read.proof.ending == Ending::Derivation) else {
        return Ok(None);
    };
    Source::written("the final formula", |out| write_live_formula(&read.proof, out)).map(Some)
}

fn write_live_formula(proof: &Proof, out: Sink) -> io::Result<()> {
    let mut clauses = Vec::new();
    write_live_clauses(proof, &mut clauses)?;
    let count = memchr::memchr_iter(b'\n', &clauses).count();
    writeln!(out, "p cnf {} {count}", proof.unused_variable().0 - 1)?;
    out.write_all(&clauses)
}
