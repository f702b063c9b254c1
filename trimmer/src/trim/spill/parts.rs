//! Reads the core back from the first stretch to the last, one block at a time.

use super::Archive;
use super::checkpoint::stored::Stored;
use super::checkpoint::version1::Extent;
use super::index::Block;
use crate::base::types::ClauseId;
use crate::engine::Core;
use crate::proof::Stretch;
use crate::write::certificate::{Layout, Parts, Visit};
use crate::write::numbering::Numbering;
use std::io;

impl Archive {
    fn read<T: Stored>(&self, extent: Extent) -> io::Result<T> {
        self.records.read(extent).map_err(io::Error::other)
    }

    /// A stretch that is done, and its core without hints.
    fn stretch(&self, number: usize) -> io::Result<(Stretch, Core)> {
        let entry = &self.index.stretches[number];
        let last_uses = entry.last_uses.expect("every stretch is done");
        Ok((self.read(entry.clauses)?, Core::without_hints(self.read(last_uses)?)))
    }
}

impl Parts for Archive {
    fn first(&self, visit: Visit) -> io::Result<()> {
        let (Stretch { proof, .. }, core) = self.stretch(0)?;
        let numbering = Numbering::new(&proof, &core, None);
        visit(&Layout::part(&proof, &core, &numbering, Vec::new(), true))
    }

    fn each(&self, visit: Visit) -> io::Result<()> {
        let mut before = None;
        for (number, entry) in self.index.stretches.iter().enumerate() {
            let (Stretch { proof, carried }, mut core) = self.stretch(number)?;
            let numbering = Numbering::new(&proof, &core, before);
            visit(&Layout::part(&proof, &core, &numbering, Vec::new(), number == 0))?;
            for block in entry.blocks.iter().rev() {
                let block: Block = self.read(*block)?;
                let lemmas: Vec<ClauseId> = block.iter().rev().map(|step| step.lemma).collect();
                block.into_iter().for_each(|step| core.put(step));
                visit(&Layout::part(&proof, &core, &numbering, lemmas.clone(), false))?;
                lemmas.into_iter().for_each(|lemma| drop(core.take(lemma)));
            }
            before = Some(numbering.carry(&carried));
        }
        Ok(())
    }
}
