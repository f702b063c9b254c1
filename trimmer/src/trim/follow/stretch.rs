//! The check of one stretch of a proof that is still arriving.

use crate::base::error::Error;
use crate::base::types::{ClauseId, Var};
use crate::engine::ResumeState;
use crate::proof::{self, Snapshot, Stretch};
use crate::read::{Assumption, Inputs};
use crate::trim::calculus::Plain;
use crate::trim::memory;
use crate::trim::{DeletionMode, Statistics, TrimOptions, Trimmed, usual_reading};
use foldhash::HashSet;
use std::time::Instant;

/// A stretch that holds, and what is left of the proof after it.
pub struct ProvedStretch {
    pub trimmed: Trimmed,
    /// The clauses that are the next stretch's inputs.
    pub carried: Vec<ClauseId>,
    pub snapshot: Snapshot,
}

/// Checks the lemmas that are live at the end of these steps, and all that they rest on. Returns
/// `None` if the steps hold the refutation, or do not hold under the usual reading.
pub fn prove(
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Option<ProvedStretch>, Error> {
    let (clock, reading) = (Instant::now(), usual_reading(options, true));
    let loaded = proof::load_open_stretch(options.start.as_deref(), inputs, &reading)?;
    statistics.reading += clock.elapsed();
    let Some((Stretch { proof, carried }, snapshot)) = loaded else { return Ok(None) };
    if options.deletions == DeletionMode::All && !proof.ignored.is_empty() {
        return Ok(None);
    }
    let live = carried.iter().copied().filter(|id| proof.death(*id) == ClauseId::NEVER);
    let (start, mut wrong_hints) = (ResumeState::needing(&proof, live), 0);
    let (calculus, settings) = (&Plain(inputs), &options.settings);
    let outcome =
        memory::check(calculus, (proof, ()), start, settings, statistics, &mut wrong_hints)?;
    let Ok((trimmed, ())) = outcome else { return Ok(None) };
    statistics.wrong_hints += wrong_hints;
    statistics.remarks.add(inputs, &trimmed.proof);
    Ok(Some(ProvedStretch { trimmed, carried, snapshot }))
}

impl ProvedStretch {
    /// Whether the stretch would hold with the unit clauses of these assumptions too. Only a witness
    /// on one of their variables could break such a clause.
    pub fn tolerates(&self, assumptions: &[Assumption]) -> bool {
        let Trimmed { proof, core } = &self.trimmed;
        let assumed: HashSet<Var> = assumptions.iter().map(|it| it.lit.var()).collect();
        let mut literals = core.witnesses().flat_map(|(lemma, used)| used.literals(proof, lemma));
        !literals.any(|lit| assumed.contains(&proof.variables.external(lit).var()))
    }
}
