//! Reads the core back from the first stretch to the last, one block at a time.

use super::Archive;
use super::index::Block;
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::Core;
use crate::proof::Stretch;
use crate::trim::layout::{Layout, Part, TakePart};
use crate::trim::stored::Stored;
use crate::write::hinted::{Hinted, TakeBlock, opening};
use crate::write::numbering::{Continuation, Numbering};
use std::io;

impl Archive {
    pub(super) fn read_stretch(&self, number: usize) -> Result<Stretch, Error> {
        // Any notes come after the stretch, and are left unread.
        self.records.read(self.index.stretches[number].clauses)
    }

    pub fn read_with_notes<Notes: Stored>(&self, number: usize) -> Result<(Stretch, Notes), Error> {
        self.records.read(self.index.stretches[number].clauses)
    }

    /// Each part has the hints of one block.
    pub fn each_part<Notes: Stored>(&self, take: TakePart<Notes>) -> io::Result<()> {
        for (number, entry) in self.index.stretches.iter().enumerate() {
            let (Stretch { proof, carried }, notes) =
                &self.read_with_notes(number).map_err(io::Error::other)?;
            let mut core = Core::without_hints(self.read_last_uses(number)?);
            let (mut start, mut blocks) = (proof.inputs, entry.blocks.clone());
            while start < proof.len() {
                let block = blocks.pop().map(|block| self.records.read::<Block>(block));
                let block = block.transpose().map_err(io::Error::other)?.unwrap_or_default();
                let latest = block.first().filter(|_| !blocks.is_empty());
                let steps = start..latest.map_or(proof.len(), |step| step.lemma.index() + 1);
                start = steps.end;
                let lemmas = Vec::from_iter(block.iter().map(|step| step.lemma));
                for step in block {
                    core.put(step);
                }
                take(&Part { proof, core: &core, notes, carried, steps })?;
                for lemma in lemmas {
                    core.take(lemma);
                }
            }
        }
        Ok(())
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
        let mut numbering = None;
        self.each_part(&mut |part: &Part<()>| {
            let Part { proof, core, carried, .. } = *part;
            let own =
                numbering.get_or_insert_with(|| Numbering::new(core.last_uses(), proof.inputs));
            let lemmas = &Vec::from_iter(part.ids().filter(|id| core.is_needed(*id)));
            take(&before.of_block(&Layout { proof, core, numbering: own, lemmas }))?;
            if part.ends_stretch() {
                before = before.after(own, carried);
                numbering = None;
            }
            Ok(())
        })
    }
}
