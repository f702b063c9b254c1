//! Stage one for a proof that is larger than memory, or longer than one job may run.
//!
//! The proof goes to disk in stretches. They are checked from the last to the first, and each
//! lemma's hints follow them to disk as soon as they are final. What is on disk is thus all the
//! progress that there is, and an index of it is a checkpoint.

mod archive;
mod backward;
mod budget;
mod checkpoint;
mod index;
mod parts;
mod records;
mod stored;
mod version1;

pub use archive::Archive;
pub use budget::Budget;
#[cfg(fuzzing)]
pub use checkpoint::fuzzing::fuzz_checkpoint;

use crate::base::error::Error;
use crate::engine::Failure;
use crate::proof::{self, Outline, Reading};
use crate::read::Inputs;
use crate::trim::diagnose;
use crate::trim::{self, ProofStorage, Statistics, TrimOptions, revival};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

struct InStretches<'a> {
    inputs: &'a Inputs<'a>,
    options: &'a TrimOptions,
    budget: Budget,
    archive: &'a mut Archive,
}

/// How to work through the disk.
#[derive(Clone)]
pub struct Disk {
    pub budget: Budget,
    /// The folder that progress is saved in.
    pub checkpoint: Option<PathBuf>,
    /// Tells the user that a checkpoint is resumed.
    pub note: Arc<dyn Fn(&str) + Send + Sync>,
}

#[derive(Clone, Copy)]
pub struct DiskUse {
    pub stretches: u64,
    /// How many steps a checkpoint had done already.
    pub resumed_steps: u64,
}

/// Runs on the current thread pool.
pub fn trim(
    inputs: &Inputs,
    options: &TrimOptions,
    disk: &Disk,
    statistics: &mut Statistics,
) -> Result<Archive, Error> {
    let mut archive = Archive::open(disk.checkpoint.as_deref(), inputs, options)?;
    let (resumed_steps, steps) = archive.progress();
    if steps > 0 {
        (disk.note)(&format!("checkpoint: resumed with {resumed_steps} of {steps} steps done"));
        statistics.note_formula(&archive.read_stretch(0)?.proof);
    }
    let checked = check(inputs, options, disk.budget, &mut archive, statistics);
    statistics.on_disk = Some(DiskUse { stretches: archive.stretches() as u64, resumed_steps });
    checked?;
    statistics.profile = options.profile.clone();
    if let Some(profile) = &mut statistics.profile {
        for number in 0..archive.stretches() {
            profile.add_stretch(&archive.read_stretch(number)?.proof);
        }
    }
    Ok(archive)
}

/// After a success, `archive` holds the core.
fn check(
    inputs: &Inputs,
    options: &TrimOptions,
    budget: Budget,
    archive: &mut Archive,
    statistics: &mut Statistics,
) -> Result<(), Error> {
    let mut attempt = |options: &TrimOptions, statistics: &mut Statistics| {
        trim::try_readings(
            &mut InStretches { inputs, options, budget, archive },
            inputs,
            options,
            statistics,
        )
    };
    let Err((reading, failed)) = attempt(options, statistics)? else { return Ok(()) };
    statistics.profile = options.profile.clone();
    let (mut failing, mut number) = (None, 0);
    let reading = Reading { offsets: true, ..reading };
    proof::load_in_stretches(inputs, &reading, failed.stretch_bytes, |stretch| {
        if let Some(profile) = &mut statistics.profile {
            profile.add_stretch(&stretch.proof);
            if number == failed.stretch {
                profile.fail_at(failed.failure.lemma);
            }
        }
        if number == failed.stretch {
            failing = Some(stretch.proof);
        }
        number += 1;
        Ok(())
    })?;
    let mut proof = failing.ok_or_else(|| diagnose::changed(inputs))?;
    proof.order_by_death();
    let error = trim::blame(inputs, proof, failed.failure, options, statistics);
    let cause = match &statistics.explanation {
        Some(explanation) if number == 1 => explanation.revival,
        Some(explanation) if budget.holds_at_once(number.saturating_mul(failed.stretch_bytes)) => {
            revival::examine_whole(inputs, explanation.offset)?
        }
        _ => None,
    };
    revival::retry(cause, options, statistics, attempt)?.ok_or(error)
}

/// A failure, and what it takes to find its stretch again.
#[derive(Clone, Copy)]
struct Failed {
    stretch_bytes: usize,
    stretch: usize,
    failure: Failure,
}

impl ProofStorage for InStretches<'_> {
    /// The number of a pass in the index.
    type Loaded = usize;
    type Proved = ();
    type Failed = Failed;

    fn load(
        &mut self,
        reading: &Reading,
        statistics: &mut Statistics,
    ) -> Result<(Outline, usize), Error> {
        let known = self.archive.index.passes.iter().position(|pass| pass.reading == *reading);
        let pass = known.map_or_else(|| self.read(reading, statistics), Ok)?;
        Ok((self.archive.index.passes[pass].outline.clone(), pass))
    }

    fn check(
        &mut self,
        pass: usize,
        statistics: &mut Statistics,
    ) -> Result<Result<(), Failed>, Error> {
        let passes = &self.archive.index.passes;
        if let Some(failed) = passes[pass].failed {
            return Ok(Err(failed));
        } else if pass + 1 < passes.len() || self.archive.index.stretches.is_empty() {
            self.read(&passes[pass].reading.clone(), statistics)?;
        }
        let start = Instant::now();
        let failed = backward::check(self.archive, &self.options.settings, self.budget, statistics);
        statistics.checking += start.elapsed();
        // After a full disk, what reached it before is worth keeping.
        let failed = failed.inspect_err(|_| drop(self.archive.save()))?;
        self.archive.index.passes.last_mut().into_iter().for_each(|pass| pass.failed = failed);
        self.archive.save()?;
        Ok(failed.map_or(Ok(()), Err))
    }
}

impl InStretches<'_> {
    /// Replaces what is on disk by the stretches of one reading.
    fn read(&mut self, reading: &Reading, statistics: &mut Statistics) -> Result<usize, Error> {
        let (start, archive, stretch_bytes) =
            (Instant::now(), &mut *self.archive, self.budget.stretch);
        archive.clear()?;
        let (mut stretches, mut outline) = (Vec::new(), None::<Outline>);
        proof::load_in_stretches(self.inputs, reading, stretch_bytes, |stretch| {
            if stretches.is_empty() {
                statistics.note_formula(&stretch.proof);
            }
            statistics.remarks.add(self.inputs, &stretch.proof);
            let inputs = outline.as_ref().map_or(stretch.proof.inputs, |first| first.inputs);
            outline = Some(Outline { inputs, ..stretch.proof.outline() });
            let steps = (stretch.proof.len() - stretch.proof.inputs) as u64;
            stretches.push(index::Entry::new(archive.records.append(stretch)?, steps));
            Ok(())
        })?;
        let outline = outline.expect("every proof has a last stretch");
        let index = &mut archive.index;
        index.passes.retain(|pass| pass.reading != *reading);
        index.passes.push(index::Pass { reading: reading.clone(), outline, failed: None });
        (index.stretches, index.stretch_bytes) = (stretches, stretch_bytes);
        archive.save()?;
        statistics.reading += start.elapsed();
        Ok(archive.index.passes.len() - 1)
    }
}
