//! Tries the readings of a proof in turn, in memory or on disk.

use super::calculus::Calculus;
use super::{DeletionMode, Statistics, TrimOptions};
use crate::base::error::Error;
use crate::engine::Failure;
use crate::proof::{Ending, Outline, Reading};

/// A way to hold a proof and to check it.
pub trait ProofStorage<C: Calculus> {
    type Loaded;
    type Proved;

    fn load(
        &mut self,
        calculus: &C,
        reading: &Reading,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Result<(Outline, Self::Loaded), Error>;

    fn check(
        &mut self,
        calculus: &C,
        loaded: Self::Loaded,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Result<Result<Self::Proved, Failed>, Error>;
}

/// A success, or how the first reading failed.
pub type Tried<Proved, Failed> = Result<Proved, (Reading, Failed)>;

/// A failure, and what it takes to find its stretch again.
#[derive(Clone, Copy)]
pub struct Failed {
    pub stretch_bytes: usize,
    pub stretch: usize,
    pub failure: Failure,
}

pub fn try_readings<C: Calculus, S: ProofStorage<C>>(
    calculus: &C,
    storage: &mut S,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Tried<S::Proved, Failed>, Error> {
    let mut first_failure = None;
    for witnesses in [true, false] {
        let usual = usual_reading(options, witnesses && C::IS_PLAIN);
        let (outline, loaded) = storage.load(calculus, &usual, options, statistics)?;
        statistics.counts = outline.counts;
        statistics.ignored_deletions = outline.ignored.len() as u64;
        let mut readings = readings(&outline, &usual, options.deletions);
        if !C::IS_PLAIN {
            readings.truncate(1);
        }
        let mut loaded = Some(loaded).filter(|_| readings[0] == usual);
        for reading in readings {
            let loaded = match loaded.take() {
                Some(loaded) => loaded,
                None => storage.load(calculus, &reading, options, statistics)?.1,
            };
            if !reading.derive_roots {
                statistics.ignored_deletions = reading.ignored.len() as u64;
            }
            match storage.check(calculus, loaded, options, statistics)? {
                Ok(proved) => return Ok(Ok(proved)),
                Err(failure) => first_failure.get_or_insert((reading, failure)),
            };
        }
        if outline.counts.witnesses == 0 {
            break;
        }
    }
    Ok(Err(first_failure.expect("there is a reading, and it failed")))
}

pub fn usual_reading(options: &TrimOptions, witnesses: bool) -> Reading {
    let ignore_from = if options.deletions == DeletionMode::None { 0 } else { u64::MAX };
    Reading { witnesses, ignore_from, ..Reading::USUAL }
}

/// The readings under which the proof might hold, fastest first. `proof` is that of `usual`.
fn readings(proof: &Outline, usual: &Reading, deletions: DeletionMode) -> Vec<Reading> {
    let honoured = Reading { derive_roots: false, ..usual.clone() };
    if deletions == DeletionMode::All && !proof.ignored.is_empty() {
        return vec![honoured];
    }
    let mut readings = vec![usual.clone()];
    if matches!(proof.ending, Ending::Conflict | Ending::Derivation) {
        // A derived unit is one more candidate, and a substitution's image of it may not propagate.
        if proof.counts.substitutions > 0 {
            let ignore_from = usual.ignore_from.min(proof.counts.early_deletions);
            readings.push(Reading {
                ignored: proof.ignored.clone(),
                ignore_from,
                ..honoured.clone()
            });
        }
        if !proof.ignored.is_empty() {
            readings.push(honoured);
        }
    }
    readings
}
