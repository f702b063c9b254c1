//! Formulas with `x` lines, and proofs in FRAT-XOR and XLRUP: `format-spec/xor.md`.
//!
//! The engine trims the clauses' steps and the XOR steps together. What is needed of both then
//! becomes one derivation of plain steps, which has all its hints and meets no engine again.

mod check;
mod formula;
mod load;
mod translate;

pub use formula::XorFormula;

use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::{self, Settings};
use crate::proof::Reading;
use crate::proof::witness::Rule;
use crate::read::Inputs;
use crate::trim::{self, DeletionMode, Statistics, TrimOptions};
use crate::write::hinted::Hinted;
use std::time::Instant;

const NEEDS_RAT: &str = "the XOR steps need new variables, and only RUP steps are allowed";

/// With `x` lines, the formula of `inputs` is the encoding. It runs on the current thread pool.
pub fn trim(
    inputs: &Inputs,
    formula: Option<&XorFormula>,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    if inputs.target.is_some() {
        let cause = "a proof with XOR steps cannot go with `Claim::derivation`";
        return Err(Error::bad_input(cause).in_file(&inputs.proof.name));
    }
    let derive_roots = options.deletions != DeletionMode::All;
    let reading = Reading { witnesses: false, derive_roots, ..Reading::USUAL };
    let load = |reading: &Reading| {
        let loaded = load::load(options.start.as_deref(), inputs, formula, reading);
        loaded.map_err(|error| trim::diagnose::annotate(error, inputs, false))
    };
    let start = Instant::now();
    let mut loaded = load(&reading)?;
    if options.start.is_none() {
        statistics.note_formula(&loaded.proof);
    }
    statistics.counts = loaded.proof.counts;
    statistics.ignored_deletions = loaded.proof.ignored.len() as u64;
    statistics.reading += start.elapsed();

    // A witness could break the definition of a sum.
    let settings = Settings { rules: Rule::Rup, ..options.settings.clone() };
    let start = Instant::now();
    let mut replayed = engine::replay_given(&mut loaded.proof);
    replayed.granted = loaded.dependencies();
    statistics.wrong_hints += replayed.wrong;
    let engine::Checked { core, failure, work } =
        engine::find_core(&loaded.proof, &settings, replayed)?;
    statistics.work = statistics.work.plus(work);
    if settings.every_lemma {
        let end = failure.map_or(ClauseId::NEVER, |failure| failure.lemma);
        for step in loaded.steps.iter().take_while(|step| step.id < end) {
            inputs.cancel.check()?;
            loaded.check_alone(step).map_err(|cause| step.refusal(inputs, cause))?;
        }
    }
    if let Some(failure) = failure {
        let proof = load(&Reading { offsets: true, ..reading })?.proof;
        return Err(trim::blame(
            inputs,
            proof,
            failure,
            &TrimOptions { settings, ..options.clone() },
            statistics,
        ));
    }
    statistics.profile = options.profile_with(&loaded.proof);
    let derivation = translate::translate(inputs, formula, &loaded, &core)?;
    statistics.checking += start.elapsed();
    if options.settings.rules == Rule::Rup && derivation.has_definitions() {
        return Err(Error::not_proved(NEEDS_RAT).in_file(&inputs.proof.name));
    }
    Ok(Box::new(derivation))
}
