//! A proof, or a piece of one, that is held in memory as one stretch.

use super::calculus::Calculus;
use super::driver::{self, Stretches, Task};
use super::storage::{Failed, ProofStorage};
use super::{Statistics, TrimOptions, Trimmed};
use crate::base::error::Error;
use crate::engine::{Core, Failure, ResumeState, Settings};
use crate::proof::{Outline, Proof, Reading};
use std::time::Instant;

/// Holds the whole proof as one stretch.
pub struct InMemory;

/// A single stretch, and all that the driver gives back of it.
struct Single<'a, Notes> {
    task: Option<Task<Notes>>,
    notes: Option<Notes>,
    wrong_hints: &'a mut u64,
    trimmed: Option<Trimmed>,
}

/// The hints stay in the stretch's core. `wrong_hints` gets the number of lemmas whose given hints
/// reach no conflict, however the check ends.
pub fn check<C: Calculus>(
    calculus: &C,
    (proof, notes): (Proof, C::Notes),
    start: ResumeState,
    settings: &Settings,
    statistics: &mut Statistics,
    wrong_hints: &mut u64,
) -> Result<Result<(Trimmed, C::Notes), Failure>, Error> {
    let task = Task { number: 0, proof, notes, start, settings: settings.clone() };
    let mut single = Single { task: Some(task), notes: None, wrong_hints, trimmed: None };
    Ok(match driver::check(calculus, &mut single, settings, statistics)? {
        Some((_, failure)) => Err(failure),
        None => Ok(single.trimmed.zip(single.notes).expect("the driver has finished the stretch")),
    })
}

impl<Notes: Send> Stretches<Notes> for Single<'_, Notes> {
    const TAKES_STEPS: bool = false;

    fn next_task(&mut self, _: &Settings) -> Result<Option<Task<Notes>>, Error> {
        Ok(self.task.take())
    }

    fn begin(&mut self, notes: Notes, wrong_hints: u64) {
        self.notes = Some(notes);
        *self.wrong_hints = wrong_hints;
    }

    fn finish(&mut self, proof: Proof, core: Core, holds: bool) -> Result<(), Error> {
        self.trimmed = holds.then_some(Trimmed { proof, core });
        Ok(())
    }
}

impl<C: Calculus> ProofStorage<C> for InMemory {
    type Loaded = (Proof, C::Notes);
    type Proved = (Trimmed, C::Notes);

    fn load(
        &mut self,
        calculus: &C,
        reading: &Reading,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Result<(Outline, Self::Loaded), Error> {
        let (start, mut whole) = (Instant::now(), None);
        let read =
            calculus.read(options.start.as_deref(), reading, usize::MAX, &mut |all, notes| {
                let mut proof = all.proof;
                proof.order_by_death();
                whole = Some((proof, notes));
                Ok(())
            });
        statistics.reading += start.elapsed();
        read?;
        let (proof, notes) = whole.expect("every proof has a last stretch");
        if options.start.is_none() {
            statistics.note_formula(&proof);
        }
        statistics.remarks.add(calculus.inputs(), &proof);
        Ok((proof.outline(), (proof, notes)))
    }

    fn check(
        &mut self,
        calculus: &C,
        loaded: Self::Loaded,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Result<Result<Self::Proved, Failed>, Error> {
        let (start, mut wrong_hints) = (ResumeState::needing(&loaded.0, []), 0);
        let outcome =
            check(calculus, loaded, start, &options.settings, statistics, &mut wrong_hints);
        statistics.wrong_hints = statistics.wrong_hints.max(wrong_hints);
        let outcome = outcome?;
        if let Ok((trimmed, _)) = &outcome {
            statistics.profile = options.profile_with(&trimmed.proof);
        }
        Ok(outcome.map_err(|failure| Failed { stretch_bytes: usize::MAX, stretch: 0, failure }))
    }
}
