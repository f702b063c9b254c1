//! Formulas with `x` lines, and proofs in FRAT-XOR and XLRUP: `format-spec/xor.md`.
//!
//! The engine trims the clauses' steps and the XOR steps together. What is needed of both then
//! becomes one derivation of plain steps, which has all its hints and meets no engine again.

mod check;
mod formula;
mod load;
mod stored;
mod translate;

pub use formula::XorFormula;

use crate::base::error::Error;
use crate::engine::{Failure, Settings};
use crate::proof::witness::Rule;
use crate::proof::{Proof, Reading, Snapshot};
use crate::read::Inputs;
use crate::trim::{self, Calculus, Prepared, Statistics, TakeStretch, TrimOptions};
use crate::write::hinted::Hinted;
use load::{Loaded, XorNotes};
use std::time::Instant;

/// A proof with XOR steps. With `x` lines, the formula of `inputs` is the encoding.
struct XorProof<'a> {
    inputs: &'a Inputs<'a>,
    formula: Option<&'a XorFormula>,
}

/// Runs on the current thread pool.
pub fn trim(
    inputs: &Inputs,
    formula: Option<&XorFormula>,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    let trimmed = trim::trim_with(&XorProof { inputs, formula }, options, statistics)?;
    let start = Instant::now();
    let derivation = translate::translate(inputs, formula, &trimmed, options.settings.rules);
    statistics.checking += start.elapsed();
    derivation
}

/// The clauses' steps must be RUP, since a witness could break the definition of a sum.
fn only_rup(settings: &Settings) -> Settings {
    Settings { rules: Rule::Rup, ..settings.clone() }
}

impl Calculus for XorProof<'_> {
    type Notes = XorNotes;

    fn inputs(&self) -> &Inputs<'_> {
        self.inputs
    }

    fn read(
        &self,
        start: Option<&Snapshot>,
        reading: &Reading,
        bytes: usize,
        take: TakeStretch<XorNotes>,
    ) -> Result<(), Error> {
        load::load(start, self.inputs, self.formula, reading, bytes, take)
            .map_err(|error| trim::diagnose::annotate(error, self.inputs, false))
    }

    /// The needed XOR steps are checked as they are translated. If all must hold, that is done here.
    fn prepare(
        &self,
        proof: &mut Proof,
        notes: &XorNotes,
        settings: &Settings,
    ) -> Result<Prepared, Error> {
        let mut prepared = Prepared::new(proof, only_rup(settings));
        let loaded = Loaded { proof, steps: &notes.steps };
        prepared.replayed.granted = loaded.dependencies();
        for step in loaded.own_steps().iter().filter(|_| settings.every_lemma) {
            self.inputs.cancel.check()?;
            if loaded.check_alone(step).is_err() {
                prepared.wrong_step = Some(step.id);
                break;
            }
        }
        Ok(prepared)
    }

    fn blame(
        &self,
        proof: Proof,
        notes: &XorNotes,
        failure: Failure,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Error {
        let loaded = Loaded { proof: &proof, steps: &notes.steps };
        if let Some(step) = loaded.steps.iter().find(|step| step.id == failure.lemma)
            && let Err(cause) = loaded.check_alone(step)
        {
            return step.refusal(self.inputs, cause);
        }
        let options = TrimOptions { settings: only_rup(&options.settings), ..options.clone() };
        trim::blame(self.inputs, proof, failure, &options, statistics)
    }
}
