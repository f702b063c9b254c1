//! Stage one for a proof that is larger than memory, or longer than one job may run.
//!
//! The proof goes to disk in stretches. They are checked from the last to the first, and each
//! lemma's hints follow them to disk as soon as they are final. What is on disk is thus all the
//! progress that there is, and an index of it is a checkpoint.

mod archive;
mod budget;
mod checkpoint;
mod index;
mod parts;
mod records;
mod stored;
mod stretches;
mod version1;
pub mod version2;

pub use archive::Archive;
pub use budget::Budget;
#[cfg(fuzzing)]
pub use checkpoint::fuzzing::fuzz_checkpoint;
pub use records::Records;
pub use version1::Extent;

use crate::base::error::Error;
use crate::proof::{Outline, Reading};
use crate::trim::driver;
use crate::trim::storage::{Failed, ProofStorage};
use crate::trim::{self, Calculus, Statistics, TrimOptions};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;
use stretches::OnDisk;

struct InStretches<'a> {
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

impl Disk {
    /// Without a checkpoint.
    pub fn temporary(budget: Budget) -> Disk {
        Disk { budget, checkpoint: None, note: Arc::new(|_| {}) }
    }
}

#[derive(Clone, Copy)]
pub struct DiskUse {
    pub budget: Budget,
    pub stretches: u64,
    /// How many steps a checkpoint had done already.
    pub resumed_steps: u64,
}

/// Runs on the current thread pool.
pub fn trim<C: Calculus>(
    calculus: &C,
    options: &TrimOptions,
    disk: &Disk,
    statistics: &mut Statistics,
) -> Result<Archive, Error> {
    let mut archive = Archive::open(disk.checkpoint.as_deref(), calculus, options)?;
    let (resumed_steps, steps) = archive.progress();
    if steps > 0 {
        (disk.note)(&format!("checkpoint: resumed with {resumed_steps} of {steps} steps done"));
        statistics.note_formula(&archive.read_stretch(0)?.proof);
    }
    let mut storage = InStretches { budget: disk.budget, archive: &mut archive };
    let checked = trim::decide(calculus, &mut storage, options, statistics);
    let stretches = archive.stretches() as u64;
    statistics.on_disk = Some(DiskUse { budget: disk.budget, stretches, resumed_steps });
    checked?;
    statistics.profile = options.profile.clone();
    if let Some(profile) = &mut statistics.profile {
        for number in 0..archive.stretches() {
            profile.add_stretch(&archive.read_stretch(number)?.proof);
        }
    }
    Ok(archive)
}

/// After a success, the archive holds the core.
impl<C: Calculus> ProofStorage<C> for InStretches<'_> {
    /// The number of a pass in the index.
    type Loaded = usize;
    type Proved = ();

    fn load(
        &mut self,
        calculus: &C,
        reading: &Reading,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Result<(Outline, usize), Error> {
        let known = self.archive.index.passes.iter().position(|pass| pass.reading == *reading);
        let pass = known.map_or_else(|| self.read(calculus, reading, options, statistics), Ok)?;
        Ok((self.archive.index.passes[pass].outline.clone(), pass))
    }

    fn check(
        &mut self,
        calculus: &C,
        pass: usize,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Result<Result<(), Failed>, Error> {
        let passes = &self.archive.index.passes;
        if let Some(failed) = passes[pass].failed {
            return Ok(Err(failed));
        } else if pass + 1 < passes.len() || self.archive.index.stretches.is_empty() {
            self.read(calculus, &passes[pass].reading.clone(), options, statistics)?;
        }
        let mut stretches = OnDisk::new(self.archive, self.budget)?;
        let failed = driver::check(calculus, &mut stretches, &options.settings, statistics);
        // After a full disk, what reached it before is worth keeping.
        let failed = failed.inspect_err(|_| drop(self.archive.save()))?;
        let index = &mut self.archive.index;
        let stretch_bytes = index.stretch_bytes;
        let failed = failed.map(|(stretch, failure)| Failed { stretch_bytes, stretch, failure });
        if let Some(pass) = index.passes.last_mut() {
            pass.failed = failed;
        }
        let wrong_hints = index.stretches.iter().map(|entry| entry.wrong_hints).sum();
        statistics.wrong_hints = statistics.wrong_hints.max(wrong_hints);
        self.archive.save()?;
        Ok(failed.map_or(Ok(()), Err))
    }
}

impl InStretches<'_> {
    /// Replaces what is on disk by the stretches of one reading.
    fn read(
        &mut self,
        calculus: &impl Calculus,
        reading: &Reading,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Result<usize, Error> {
        let (start, archive, stretch_bytes) =
            (Instant::now(), &mut *self.archive, self.budget.stretch);
        archive.clear()?;
        let (mut stretches, mut outline) = (Vec::new(), None::<Outline>);
        calculus.read(
            options.start.as_deref(),
            reading,
            stretch_bytes,
            &mut |stretch, notes| {
                if stretches.is_empty() && options.start.is_none() {
                    statistics.note_formula(&stretch.proof);
                }
                statistics.remarks.add(calculus.inputs(), &stretch.proof);
                let inputs = outline.as_ref().map_or(stretch.proof.inputs, |first| first.inputs);
                outline = Some(Outline { inputs, ..stretch.proof.outline() });
                let steps = (stretch.proof.len() - stretch.proof.inputs) as u64;
                stretches.push(index::Entry::new(archive.records.append((stretch, notes))?, steps));
                Ok(())
            },
        )?;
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
