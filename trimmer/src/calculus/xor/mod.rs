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
use crate::base::types::{ClauseId, Lit};
use crate::engine::{self, Core, Settings};
use crate::parity::{Derivation, Visitor, is_definition};
use crate::proof::hints::{Hint, Hints};
use crate::proof::witness::Rule;
use crate::proof::{Proof, Reading};
use crate::read::Inputs;
use crate::trim::profile::Profile;
use crate::trim::{self, DeletionMode, Plan, Tally, Trimmed};
use crate::write::certificate::Layout;
use std::time::Instant;

const NEEDS_RAT: &str = "the XOR steps need new variables, and only RUP steps are allowed";

/// A refutation of the input clauses of `proof`.
pub struct Translated {
    proof: Proof,
    pub derivation: Derivation,
}

/// With `x` lines, the formula of `inputs` is the encoding. It runs on the current thread pool.
pub fn trim(
    inputs: &Inputs,
    formula: Option<&XorFormula>,
    plan: &Plan,
    tally: &mut Tally,
) -> Result<Translated, Error> {
    let derive_roots = plan.deletions != DeletionMode::All;
    let reading = Reading { witnesses: false, derive_roots, ..Reading::USUAL };
    let load = |reading: &Reading| {
        let loaded = load::load(plan.start.as_deref(), inputs, formula, reading);
        loaded.map_err(|error| trim::diagnose::annotate(error, inputs, false))
    };
    let start = Instant::now();
    let mut loaded = load(&reading)?;
    if plan.start.is_none() {
        tally.input_clauses = loaded.proof.inputs as u64;
    }
    tally.counts = loaded.proof.counts;
    tally.ignored_deletions = loaded.proof.ignored.len() as u64;
    tally.reading += start.elapsed();

    // A witness could break the definition of a sum.
    let settings = Settings { rules: Rule::Rup, ..plan.settings.clone() };
    let start = Instant::now();
    let mut replayed = engine::replay_given(&mut loaded.proof);
    replayed.granted = loaded.dependencies();
    tally.wrong_hints += replayed.wrong;
    let engine::Checked { core, failure, work } =
        engine::find_core(&loaded.proof, &settings, replayed)?;
    tally.work = tally.work.plus(work);
    if settings.every_lemma {
        let end = failure.map_or(ClauseId::NEVER, |failure| failure.lemma);
        for step in loaded.steps.iter().take_while(|step| step.id < end) {
            inputs.cancel.check()?;
            loaded.check_alone(step).map_err(|cause| step.refusal(inputs, cause))?;
        }
    }
    if let Some(failure) = failure {
        let proof = load(&Reading { offsets: true, ..reading })?.proof;
        return Err(trim::blame(inputs, proof, failure, &Plan { settings, ..plan.clone() }, tally));
    }
    tally.profile = plan.wants_profile.then(|| Profile::of(&Layout::new(&loaded.proof, &core)));
    let derivation = translate::translate(inputs, formula, &loaded, &core)?;
    tally.checking += start.elapsed();
    if plan.settings.rules == Rule::Rup && derivation.rat_step_count() > 0 {
        return Err(Error::not_proved(NEEDS_RAT).in_file(&inputs.proof.name));
    }
    Ok(Translated { proof: loaded.proof, derivation })
}

/// For a plain formula, and a caller that needs a store.
pub fn trim_into_store(inputs: &Inputs, plan: &Plan, tally: &mut Tally) -> Result<Trimmed, Error> {
    trim(inputs, None, plan, tally).map(Translated::into_store)
}

impl Translated {
    /// The same steps in a store, for whatever takes a core. That needs some ten times the memory.
    pub fn into_store(self) -> Trimmed {
        let last_uses = vec![ClauseId(0); self.derivation.ids().end.index()];
        let mut store = Trimmed { proof: self.proof, core: Core::without_hints(last_uses) };
        store.proof.drop_lemmas();
        self.derivation.visit(&mut store);
        store.proof.order_by_death();
        store
    }
}

impl Visitor for Trimmed {
    fn add(&mut self, id: ClauseId, clause: &[Lit], hints: &[Hint]) {
        self.proof.push_external(clause);
        let pivot = self.proof.clause(id).first().copied().filter(|_| is_definition(hints));
        self.core.append(id, Hints::pack(id, hints.iter().copied()), pivot);
    }

    fn delete(&mut self, _: ClauseId, _: &[ClauseId]) {}
}
