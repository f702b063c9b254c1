//! Quantified formulas: from a QRAT proof to a hinted certificate, and to Skolem functions.
//!
//! A refutation is checked from its end and a satisfaction proof from its start. Seen that way the
//! two are alike: clauses *enter* for free, and one that has been used must be redundant when it
//! *leaves*. `format-spec/qrat.md` has the rules.

pub mod aig;
pub mod aiger;
pub mod certificate;
mod ending;
mod failure;
pub mod formula;
#[cfg(fuzzing)]
pub mod fuzzing;
mod paths;
pub mod plain;
pub mod qrat_proof;
mod redundancy;
pub mod skolem;
mod sweep;
mod tail;
mod watched;

pub use failure::counterexample;

use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::proof::hints::Hint;
use crate::propagate::refuse_overflow;
use crate::read::source::Source;
use crate::read::syntax::first_step;
use ending::DeletionReading;
use formula::{Level, Prefix};
use qrat_proof::QratProof;
use std::ops::Range;
use std::sync::Arc;
use sweep::Sweep;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// The formula is true: the proof deletes every clause
    True,
    /// The formula is false: the proof is a refutation
    False,
}

#[derive(Clone, Default)]
pub struct Settings {
    /// `None` leaves it to the proof.
    pub claim: Option<Claim>,
    /// Whether steps that the claim does without must hold too.
    pub every_step: bool,
    pub strict_deletions: bool,
    /// Is told, now and then, how many steps are done and how many there are.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
    pub cancel: Cancel,
}

/// Why a clause may leave.
pub enum Rule {
    /// N1 or N2.
    Implied(ClauseId),
    /// E1 or E2. The levels below `barrier` count as outer.
    Existential { clause: ClauseId, pivot: Lit, barrier: Level },
    /// U1.
    Universal(Reduction, Lit),
    /// U2, on several clauses at once.
    Paths(Box<paths::Batch>),
}

/// A clause, and the same without a universal literal.
#[derive(Clone, Copy)]
pub struct Reduction {
    pub old: ClauseId,
    pub new: ClauseId,
}

/// The ranges are into the tables of `Steps`.
pub struct Step {
    pub rule: Rule,
    hints: Range<usize>,
    first_uses: Range<usize>,
}

/// The steps that the claim needs, in the order in which they were checked.
#[derive(Default)]
pub struct Steps {
    pub list: Vec<Step>,
    hints: Vec<Hint>,
    first_uses: Vec<ClauseId>,
    /// By clause.
    needed: Vec<bool>,
}

/// All that the certificate and the Skolem functions are made from.
pub struct TrimmedQrat {
    pub claim: Claim,
    pub qrat: QratProof,
    pub prefix: Prefix,
    pub steps: Steps,
    /// How many deletions of unit and reason clauses had to be ignored.
    pub ignored_deletions: usize,
}

impl Steps {
    pub fn hints(&self, step: &Step) -> &[Hint] {
        &self.hints[step.hints.clone()]
    }

    /// The clauses that no step checked before this one needs.
    fn first_uses(&self, step: &Step) -> &[ClauseId] {
        &self.first_uses[step.first_uses.clone()]
    }

    pub fn is_needed(&self, id: ClauseId) -> bool {
        self.needed[id.index()]
    }

    /// The step takes the hints and first uses that have come since the one before.
    fn push(&mut self, rule: Rule) {
        let (hints, uses) =
            self.list.last().map_or((0, 0), |last| (last.hints.end, last.first_uses.end));
        let (hints, first_uses) = (hints..self.hints.len(), uses..self.first_uses.len());
        self.list.push(Step { rule, hints, first_uses });
    }

    /// These steps, then those that were checked after them.
    fn then(mut self, mut later: Steps) -> Steps {
        for step in std::mem::take(&mut later.list) {
            self.hints.extend(later.hints(&step));
            self.first_uses.extend(later.first_uses(&step));
            self.push(step.rule);
        }
        Steps { needed: later.needed, ..self }
    }
}

/// Tries each reading of the proof until one holds. The error is that of the first.
pub fn trim(qrat: QratProof, proof: &Source, settings: Settings) -> Result<TrimmedQrat, Error> {
    refuse_overflow(|| try_readings(qrat, proof, &settings))
}

fn try_readings(
    mut qrat: QratProof,
    proof: &Source,
    settings: &Settings,
) -> Result<TrimmedQrat, Error> {
    let claims = match settings.claim {
        Some(claim) => vec![claim],
        None if qrat.looks_true() => vec![Claim::True, Claim::False],
        None => vec![Claim::False, Claim::True],
    };
    let lenient = (!settings.strict_deletions).then_some(DeletionReading::Lenient);
    let deletion_readings = [DeletionReading::Honoured].into_iter().chain(lenient);
    let readings = claims
        .into_iter()
        .flat_map(|claim| deletion_readings.clone().map(move |deletions| (claim, deletions)));
    let (prefixes, mut first_error) = (qrat.prefixes(), None);
    for (claim, deletions) in readings {
        let order =
            ending::check_order(&mut qrat, &prefixes[0], claim, deletions, &settings.cancel);
        settings.cancel.check()?;
        let Some(mut order) = order else { continue };
        let tail = (claim == Claim::False && !settings.every_step)
            .then(|| tail::check(&mut qrat.formula, &prefixes[0], &mut order, settings))
            .flatten();
        for prefix in &prefixes {
            settings.cancel.check()?;
            match Sweep::new(&qrat, prefix, settings).run(&order)? {
                Ok(steps) => {
                    let steps = if let Some(tail) = tail { tail.then(steps) } else { steps };
                    let (prefix, ignored_deletions) = (prefix.clone(), order.ignored_deletions);
                    return Ok(TrimmedQrat { claim, qrat, prefix, steps, ignored_deletions });
                }
                Err(failed) => {
                    first_error.get_or_insert_with(|| failed.error(&qrat, proof, claim, settings));
                }
            }
        }
    }
    let error = first_error.unwrap_or_else(|| failure::no_conflict(&qrat, proof));
    let is_empty = first_step(proof.bytes()) == proof.bytes().len();
    Err(if is_empty { error.note("the proof is empty") } else { error })
}
