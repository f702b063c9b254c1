//! The one driver, for a file, a pipe and the disk alike.
//!
//! It has one kind of task: check a stretch backward, from the clauses that later steps need. A proof
//! in memory is one such stretch, and so is each piece of a pipe. On disk there is a row of them.

use super::Statistics;
use super::calculus::{Calculus, Prepared};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::{self, Checked, Core, Failure, ResumeState, Settings, Settled, Taker};
use crate::proof::Proof;
use crate::proof::witness::Witness;
use crate::propagate::work::Work;
use std::time::Instant;

/// A stretch, and where its check starts.
pub struct Task<Notes> {
    /// The stretch's place in its row.
    pub number: usize,
    pub proof: Proof,
    pub notes: Notes,
    pub start: ResumeState,
    pub settings: Settings,
}

/// Where the stretches wait for the driver, and where their hints go.
pub trait Row<Notes>: Send {
    /// Whether the hints go to `take_steps`. Otherwise they stay in the core.
    const TAKES_STEPS: bool;

    /// The latest stretch that is not done. The other methods are about that one.
    fn next_task(&mut self, settings: &Settings) -> Result<Option<Task<Notes>>, Error>;

    /// The engine is about to start, and does not need the notes.
    fn begin(&mut self, notes: Notes, wrong_hints: u64);

    /// Takes needed steps that are final, the latest first, and how many steps are final in all.
    /// It gets none once a step has failed.
    fn take_steps(&mut self, _: Vec<Settled>, _: u64) -> Result<(), Error> {
        Ok(())
    }

    /// The engine has ended. `holds` says that no step has failed, here or in a later stretch.
    fn finish(&mut self, proof: Proof, core: Core, holds: bool) -> Result<(), Error>;
}

/// Checks the row from its last stretch to its first, on the current thread pool. Returns the
/// earliest failure that it has met, with the number of its stretch.
pub fn check<C: Calculus, R: Row<C::Notes>>(
    calculus: &C,
    row: &mut R,
    settings: &Settings,
    statistics: &mut Statistics,
) -> Result<Option<(usize, Failure)>, Error> {
    let clock = Instant::now();
    let earliest = check_each(calculus, row, settings, &mut statistics.work);
    statistics.checking += clock.elapsed();
    earliest
}

fn check_each<C: Calculus, R: Row<C::Notes>>(
    calculus: &C,
    row: &mut R,
    settings: &Settings,
    total: &mut Work,
) -> Result<Option<(usize, Failure)>, Error> {
    let mut earliest = None;
    while let Some(Task { number, mut proof, notes, start, settings }) = row.next_task(settings)? {
        let prepared = calculus.prepare(&mut proof, &notes, &settings)?;
        let every_lemma = prepared.settings.every_lemma;
        row.begin(notes, prepared.replayed.wrong);
        let Checked { core, failure, work } =
            check_stretch(calculus, row, &proof, prepared, start, earliest.is_none())?;
        *total = total.plus(work);
        earliest = failure.map(|failure| (number, failure)).or(earliest);
        row.finish(proof, core, earliest.is_none())?;
        if earliest.is_some() && !every_lemma {
            break;
        }
    }
    Ok(earliest)
}

/// The failure is the earliest of the engine's and the steps that the calculus refuses.
fn check_stretch<C: Calculus, R: Row<C::Notes>>(
    calculus: &C,
    row: &mut R,
    proof: &Proof,
    Prepared { settings, replayed, wrong_step }: Prepared,
    start: ResumeState,
    later_stretches_hold: bool,
) -> Result<Checked, Error> {
    let refuse =
        |(lemma, witness): (ClauseId, Witness)| (!calculus.allows(proof, witness)).then_some(lemma);
    let (mut refused, mut taken) = (Vec::from_iter(wrong_step), Ok(()));
    let mut take = |steps: Vec<Settled>, done: u64| {
        let witnesses = steps.iter().filter_map(|step| Some((step.lemma, step.witness?)));
        refused.extend(witnesses.filter_map(refuse).min());
        if later_stretches_hold && refused.is_empty() {
            taken = row.take_steps(steps, done);
        }
        taken.is_ok()
    };
    let taker = R::TAKES_STEPS.then_some(&mut take as Taker);
    let checked = engine::find_core(proof, &settings, replayed, start, taker)?;
    taken?;
    refused.extend(checked.core.witnesses().filter_map(refuse));
    let refused = refused.into_iter().map(|lemma| Failure { lemma, candidate: None });
    let failure = checked.failure.into_iter().chain(refused).min_by_key(|failure| failure.lemma);
    Ok(Checked { failure, ..checked })
}
