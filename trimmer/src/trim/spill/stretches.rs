//! Hands the stretches on disk to the driver, and writes down what is final.

use super::index::{Block, Entry};
use super::{Archive, Budget};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::{Choice, Core, MemoryBudget, ResumeState, Settings, Settled};
use crate::proof::{Proof, Stretch};
use crate::trim::driver::{Stretches, Task};
use crate::trim::stored::Stored;
use std::sync::Arc;

pub struct OnDisk<'a> {
    archive: &'a mut Archive,
    budget: Budget,
    /// The stretch in hand. Those after it are done.
    number: usize,
    /// The id after its last clause.
    end: ClauseId,
    /// The last uses in the stretch that was done last.
    later: Vec<ClauseId>,
    /// The final steps that are not on disk yet, and their size.
    block: Block,
    bytes: usize,
}

impl OnDisk<'_> {
    /// Goes on from wherever the index says.
    pub fn new(archive: &mut Archive, budget: Budget) -> Result<OnDisk<'_>, Error> {
        let stretches = &archive.index.stretches;
        let number = stretches.partition_point(|entry| entry.last_uses.is_none());
        let later = match stretches.get(number).and_then(|entry| entry.last_uses) {
            Some(last_uses) => archive.records.read(last_uses)?,
            None => Vec::new(),
        };
        let (end, block) = (ClauseId(0), Block::new());
        Ok(OnDisk { archive, budget, number, end, later, block, bytes: 0 })
    }

    fn entry(&mut self) -> &mut Entry {
        &mut self.archive.index.stretches[self.number]
    }

    /// The check starts from the clauses that the next stretch needs, and from those that this
    /// one's steps on disk cite.
    fn start(&mut self, stretch: &Stretch, room: MemoryBudget) -> Result<ResumeState, Error> {
        let carried = stretch.carried.iter().copied().zip(std::mem::take(&mut self.later));
        let needed = carried.filter(|(_, last_use)| *last_use != ClauseId(0)).map(|(id, _)| id);
        let mut last_uses = ResumeState::needing(&stretch.proof, needed).last_uses;
        let entry = &self.archive.index.stretches[self.number];
        for block in &entry.blocks {
            for Settled { lemma, hints, .. } in self.archive.records.read::<Block>(*block)? {
                for hint in hints.iter().filter(|hint| !hint.is_candidate()) {
                    last_uses[hint.id().index()] = last_uses[hint.id().index()].max(lemma);
                }
            }
        }
        Ok(ResumeState { last_uses, done: entry.done, room })
    }

    /// Settings whose progress counts the steps of all stretches.
    fn with_whole_progress(&self, settings: &Settings) -> Settings {
        let later = &self.archive.index.stretches[self.number + 1..];
        let before: u64 = later.iter().map(|entry| entry.steps).sum();
        let (_, total) = self.archive.progress();
        let progress = settings.progress.clone();
        let progress = progress
            .map(|progress| Arc::new(move |done: u64, _: u64| progress(before + done, total)) as _);
        Settings { progress, ..settings.clone() }
    }

    fn flush(&mut self, done: u64) -> Result<(), Error> {
        if !self.block.is_empty() {
            let extent = self.archive.records.append(std::mem::take(&mut self.block))?;
            self.entry().blocks.push(extent);
        }
        self.entry().done = done;
        self.bytes = 0;
        Ok(())
    }
}

impl<Notes: Stored> Stretches<Notes> for OnDisk<'_> {
    const TAKES_STEPS: bool = true;

    fn next_task(&mut self, settings: &Settings) -> Result<Option<Task<Notes>>, Error> {
        let Some(number) = self.number.checked_sub(1) else { return Ok(None) };
        let (mut stretch, notes) = self.archive.read_with_notes(number)?;
        self.number = number;
        self.end = stretch.proof.goal().next();
        stretch.proof.order_by_death();
        let segments = self.budget.segments(&stretch.proof);
        let room = MemoryBudget { segments: segments.max(1), hint_bytes: self.budget.hints() };
        let start = self.start(&stretch, room)?;
        // The watch engine can do without the lanes, though more slowly.
        let engine = if segments == 0 { Choice::Watch } else { settings.engine };
        let settings = Settings { engine, ..self.with_whole_progress(settings) };
        Ok(Some(Task { number, proof: stretch.proof, notes, start, settings }))
    }

    fn begin(&mut self, _: Notes, wrong_hints: u64) {
        self.entry().wrong_hints = wrong_hints;
    }

    fn take_steps(&mut self, steps: Vec<Settled>, done: u64) -> Result<(), Error> {
        for step in steps {
            let so_far = self.end.0 - step.lemma.0;
            self.bytes += size_of::<Settled>() + step.hints.bytes();
            self.block.push(step);
            if self.bytes >= self.budget.block {
                self.flush(so_far)?;
            }
        }
        if self.archive.is_save_due() {
            self.flush(done)?;
            self.archive.save()?;
        }
        Ok(())
    }

    /// After a failure nothing is written: there will be no certificate, and a later run must meet
    /// the failure again.
    fn finish(&mut self, _: Proof, core: Core, holds: bool) -> Result<(), Error> {
        self.later = core.into_last_uses();
        if holds {
            let steps = self.entry().steps;
            self.flush(steps)?;
            self.entry().last_uses = Some(self.archive.records.append(self.later.clone())?);
        }
        self.block.clear();
        Ok(())
    }
}
