//! Reads the core back from the first stretch to the last, one block at a time.

use super::Archive;
use super::index::Block;
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::Core;
use crate::proof::Stretch;
use crate::trim::layout::Layout;
use crate::write::hinted::{Hinted, TakeBlock, opening};
use crate::write::numbering::{Continuation, Numbering};
use std::io;

impl Archive {
    pub(super) fn read_stretch(&self, number: usize) -> Result<Stretch, Error> {
        self.records.read(self.index.stretches[number].clauses)
    }

    fn read_last_uses(&self, number: usize) -> io::Result<Vec<ClauseId>> {
        let extent = self.index.stretches[number].last_uses.expect("every stretch is done");
        self.records.read(extent).map_err(io::Error::other)
    }
}

impl Hinted for Archive {
    fn needed_inputs(&self) -> io::Result<Vec<bool>> {
        let last_uses = self.read_last_uses(0)?;
        let inputs = last_uses.len() - self.index.stretches[0].steps as usize;
        Ok(last_uses[..inputs].iter().map(|last_use| *last_use != ClauseId(0)).collect())
    }

    fn each_block(&self, take: TakeBlock) -> io::Result<()> {
        let needed_inputs = self.needed_inputs()?;
        take(&opening(&needed_inputs))?;
        let mut before = Continuation::of_formula(needed_inputs.len(), 0);
        for (number, entry) in self.index.stretches.iter().enumerate() {
            let Stretch { proof, carried } =
                &self.read_stretch(number).map_err(io::Error::other)?;
            let mut core = Core::without_hints(self.read_last_uses(number)?);
            let numbering = &Numbering::new(core.last_uses(), proof.inputs);
            for block in entry.blocks.iter().rev() {
                let block: Block = self.records.read(*block).map_err(io::Error::other)?;
                let lemmas = &Vec::from_iter(block.iter().rev().map(|step| step.lemma));
                for step in block {
                    core.put(step);
                }
                take(&before.of_block(&Layout { proof, core: &core, numbering, lemmas }))?;
                for lemma in lemmas {
                    core.take(*lemma);
                }
            }
            before = before.after(numbering, carried);
        }
        Ok(())
    }
}
