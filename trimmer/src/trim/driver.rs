//! The one driver, for a file, a pipe and the disk alike.
//!
//! It has one kind of task: check a stretch backward, from the clauses that later steps need. A proof
//! in memory is one such stretch, and so is each piece of a pipe. On disk there are many.

use super::Statistics;
use super::calculus::{Calculus, Prepared};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::{self, Checked, Core, Failure, ResumeState, Settings, Settled, Taker};
use crate::proof::Proof;
use crate::proof::witness::Witness;
use std::time::Instant;

/// A stretch, and where its check starts.
pub struct Task<Notes> {
    /// How many stretches come before it.
    pub number: usize,
    pub proof: Proof,
    pub notes: Notes,
    pub start: ResumeState,
    pub settings: Settings,
}

/// Where the stretches wait for the driver, and where their hints go.
pub trait Stretches<Notes>: Send {
    /// Whether the hints go to `take_steps`. Otherwise they stay in the core.
    const TAKES_STEPS: bool;

    /// The latest stretch that is not done. The other methods are about that one.
    fn next_task(&mut self, settings: &Settings) -> Result<Option<Task<Notes>>, Error>;

    /// The engine is about to start, and does not need the notes.
    fn begin(&mut self, notes: Notes, wrong_hints: u64);

    /// Takes needed steps that are final, the latest first, and how many steps are final in all.
    /// It gets none once a step has failed.
    fn take_steps(&mut self, _steps: Vec<Settled>, _done: u64) -> Result<(), Error> {
        Ok(())
    }

    /// The engine has ended. `holds` says that no step has failed, here or in a later stretch.
    fn finish(&mut self, proof: Proof, core: Core, holds: bool) -> Result<(), Error>;
}

struct Driver<'a, C, S> {
    calculus: &'a C,
    stretches: &'a mut S,
    statistics: &'a mut Statistics,
    /// The earliest failure so far, with the number of its stretch.
    failed: Option<(usize, Failure)>,
}

/// Checks the stretches from the last to the first, on the current thread pool. Returns the
/// earliest failure that it has met, with the number of its stretch.
pub fn check<C: Calculus>(
    calculus: &C,
    stretches: &mut impl Stretches<C::Notes>,
    settings: &Settings,
    statistics: &mut Statistics,
) -> Result<Option<(usize, Failure)>, Error> {
    let clock = Instant::now();
    let mut driver = Driver { calculus, stretches, statistics, failed: None };
    let outcome = driver.check_all(settings);
    driver.statistics.checking += clock.elapsed();
    outcome.map(|()| driver.failed)
}

impl<C: Calculus, S: Stretches<C::Notes>> Driver<'_, C, S> {
    fn check_all(&mut self, settings: &Settings) -> Result<(), Error> {
        while let Some(task) = self.stretches.next_task(settings)? {
            let Task { number, mut proof, notes, start, settings } = task;
            let prepared = self.calculus.prepare(&mut proof, &notes, &settings)?;
            let every_lemma = prepared.settings.every_lemma;
            self.stretches.begin(notes, prepared.replayed.wrong);
            let (core, failure) = self.check_one(&proof, prepared, start)?;
            self.failed = failure.map(|failure| (number, failure)).or(self.failed);
            self.stretches.finish(proof, core, self.failed.is_none())?;
            if self.failed.is_some() && !every_lemma {
                break;
            }
        }
        Ok(())
    }

    /// The failure is the earliest of the engine's and the steps that the calculus refuses.
    fn check_one(
        &mut self,
        proof: &Proof,
        Prepared { settings, replayed, wrong_step }: Prepared,
        start: ResumeState,
    ) -> Result<(Core, Option<Failure>), Error> {
        let refuse = |(lemma, witness): (ClauseId, Witness)| {
            (!self.calculus.allows(proof, witness)).then_some(lemma)
        };
        let (mut refused, mut written) = (Vec::from_iter(wrong_step), Ok(()));
        let mut take = |steps: Vec<Settled>, done: u64| {
            let witnesses = steps.iter().filter_map(|step| Some((step.lemma, step.witness?)));
            refused.extend(witnesses.filter_map(refuse).min());
            if self.failed.is_none() && refused.is_empty() {
                written = self.stretches.take_steps(steps, done);
            }
            written.is_ok()
        };
        let taker = S::TAKES_STEPS.then_some(&mut take as Taker);
        let Checked { core, failure, work } =
            engine::find_core(proof, &settings, replayed, start, taker)?;
        self.statistics.work = self.statistics.work.plus(work);
        written?;
        refused.extend(core.witnesses().filter_map(refuse));
        let refused = refused.into_iter().map(|lemma| Failure { lemma, candidate: None });
        Ok((core, failure.into_iter().chain(refused).min_by_key(|failure| failure.lemma)))
    }
}
