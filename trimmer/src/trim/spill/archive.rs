//! The records with their index: nameless in `TMPDIR`, or lasting in a checkpoint's folder.

use super::checkpoint::Checkpoint;
use super::index::Index;
use super::records::Records;
use crate::base::error::Error;
use crate::trim::{Calculus, TrimOptions};
use std::path::Path;
use std::time::{Duration, Instant};

/// Saving takes at most one part in this many of the time.
const WORK_PER_SAVE: u32 = 25;
/// A save is due after this long, or after this part of the run so far, if that is longer.
const SHORTEST_WAIT: Duration = Duration::from_millis(100);
const PARTS_OF_RUN: u32 = 200;

pub struct Archive {
    pub(super) records: Records,
    pub(super) index: Index,
    checkpoint: Option<Checkpoint>,
    opened: Instant,
    save_at: Instant,
}

impl Archive {
    pub fn open(
        folder: Option<&Path>,
        calculus: &impl Calculus,
        options: &TrimOptions,
    ) -> Result<Archive, Error> {
        let (records, index, checkpoint) = match folder {
            Some(folder) => {
                let (checkpoint, records, index) = Checkpoint::open(folder, calculus, options)?;
                (records, index, Some(checkpoint))
            }
            None => (Records::temporary()?, Index::default(), None),
        };
        Ok(Archive { records, index, checkpoint, opened: Instant::now(), save_at: Instant::now() })
    }

    /// How many steps are final, and how many there are: none before the proof is read.
    pub fn progress(&self) -> (u64, u64) {
        self.index.progress()
    }

    pub fn stretches(&self) -> usize {
        self.index.stretches.len()
    }

    /// How many clauses the first stretch starts with.
    pub fn input_count(&self) -> usize {
        self.index.passes.last().map_or(0, |pass| pass.outline.inputs)
    }

    pub(super) fn is_save_due(&self) -> bool {
        self.checkpoint.is_some() && Instant::now() >= self.save_at
    }

    /// The records reach the disk before the index that names them.
    pub(super) fn save(&mut self) -> Result<(), Error> {
        let Some(checkpoint) = &self.checkpoint else { return Ok(()) };
        let start = Instant::now();
        self.records.sync()?;
        checkpoint.save(&self.index)?;
        let wait = (WORK_PER_SAVE * start.elapsed()).max(self.opened.elapsed() / PARTS_OF_RUN);
        self.save_at = Instant::now() + wait.max(SHORTEST_WAIT);
        Ok(())
    }

    /// Forgets the stretches, and keeps what came of each reading.
    pub(super) fn clear(&mut self) -> Result<(), Error> {
        self.index.stretches.clear();
        self.save()?;
        self.records.keep(std::iter::empty())
    }
}
