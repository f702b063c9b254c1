//! Checks the stretches from the last to the first, and writes down what is final.

use super::index::Block;
use super::{Archive, Budget};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::{self, Choice, Failure, MemoryBudget, ResumeState, Settings, Settled};
use crate::proof::{Proof, Stretch};
use crate::trim::calculus::first_failure;
use crate::trim::storage::Failed;
use crate::trim::{Calculus, Prepared, Statistics};
use std::sync::Arc;

/// Goes on from wherever the index says. Returns the failure, if a lemma fails.
pub fn check<C: Calculus>(
    calculus: &C,
    archive: &mut Archive,
    settings: &Settings,
    budget: Budget,
    statistics: &mut Statistics,
) -> Result<Option<Failed>, Error> {
    let stretches = &archive.index.stretches;
    let left = stretches.partition_point(|entry| entry.last_uses.is_none());
    let mut later: Vec<ClauseId> = match stretches.get(left).and_then(|entry| entry.last_uses) {
        Some(last_uses) => archive.records.read(last_uses)?,
        None => Vec::new(),
    };
    let (mut failed, total) = (None::<Failed>, archive.progress().1);
    for number in (0..left).rev() {
        let (mut stretch, notes) = archive.read_with_notes::<C::Notes>(number)?;
        stretch.proof.order_by_death();
        let segments = budget.segments(&stretch.proof);
        let room = MemoryBudget { segments: segments.max(1), hint_bytes: budget.hints() };
        let resume_state = hand_over(archive, number, &stretch, later, room)?;
        // The watch engine can do without the lanes, though more slowly.
        let engine = if segments == 0 { Choice::Watch } else { settings.engine };
        let before: u64 =
            archive.index.stretches[number + 1..].iter().map(|entry| entry.steps).sum();
        let progress = settings
            .progress
            .clone()
            .map(|progress| Arc::new(move |done: u64, _: u64| progress(before + done, total)) as _);
        let settings = Settings { progress, engine, ..settings.clone() };
        let prepared = calculus.prepare(&mut stretch.proof, &notes, &settings)?;
        drop(notes);
        let every_lemma = prepared.settings.every_lemma;
        let mut writer = BlockWriter::new(archive, number, budget, failed.is_none());
        let failure;
        (later, failure) =
            writer.check(calculus, &stretch.proof, prepared, resume_state, statistics)?;
        let stretch_bytes = archive.index.stretch_bytes;
        failed =
            failure.map(|failure| Failed { stretch_bytes, stretch: number, failure }).or(failed);
        if failed.is_some() && !every_lemma {
            break;
        }
    }
    let wrong_hints = archive.index.stretches.iter().map(|entry| entry.wrong_hints).sum();
    statistics.wrong_hints = statistics.wrong_hints.max(wrong_hints);
    Ok(failed)
}

/// What the next stretch needs, whose last uses are `later`, and what this one's blocks need.
fn hand_over(
    archive: &Archive,
    number: usize,
    stretch: &Stretch,
    later: Vec<ClauseId>,
    room: MemoryBudget,
) -> Result<ResumeState, Error> {
    let (proof, entry) = (&stretch.proof, &archive.index.stretches[number]);
    let mut last_uses = vec![ClauseId(0); proof.len()];
    for (id, _) in stretch.carried.iter().zip(later).filter(|(_, last)| *last != ClauseId(0)) {
        last_uses[id.index()] = proof.goal().next();
    }
    for block in &entry.blocks {
        for Settled { lemma, hints, .. } in archive.records.read::<Block>(*block)? {
            for hint in hints.iter().filter(|hint| !hint.is_candidate()) {
                last_uses[hint.id().index()] = last_uses[hint.id().index()].max(lemma);
            }
        }
    }
    Ok(ResumeState { last_uses, done: entry.done, room })
}

/// Gathers one stretch's final steps into blocks.
struct BlockWriter<'a> {
    archive: &'a mut Archive,
    number: usize,
    block: Block,
    bytes: usize,
    budget: Budget,
    /// Once a lemma has failed, there will be no certificate, and a later run must meet it again.
    writes: bool,
}

impl BlockWriter<'_> {
    fn new(archive: &mut Archive, number: usize, budget: Budget, writes: bool) -> BlockWriter<'_> {
        BlockWriter { archive, number, block: Vec::new(), bytes: 0, budget, writes }
    }

    /// Returns each clause's last use.
    fn check(
        &mut self,
        calculus: &impl Calculus,
        proof: &Proof,
        Prepared { settings, mut replayed, mut wrong_step }: Prepared,
        resume_state: ResumeState,
        statistics: &mut Statistics,
    ) -> Result<(Vec<ClauseId>, Option<Failure>), Error> {
        let first_final = ClauseId(proof.len() as u64 - resume_state.done);
        replayed.granted.retain(|(id, _)| *id < first_final);
        self.archive.index.stretches[self.number].wrong_hints = replayed.wrong;
        let (mut written, goal) = (Ok(()), proof.goal());
        let mut take = |steps: Vec<Settled>, done: u64| {
            for Settled { lemma, witness, .. } in &steps {
                if witness.is_some_and(|witness| !calculus.allows(proof, witness)) {
                    wrong_step = Some(wrong_step.map_or(*lemma, |other| other.min(*lemma)));
                }
            }
            self.writes &= wrong_step.is_none();
            written = self.take(steps, goal, done);
            written.is_ok()
        };
        let engine::Checked { core, failure, work } =
            engine::continue_core(proof, &settings, replayed, resume_state, &mut take)?;
        statistics.work = statistics.work.plus(work);
        written?;
        let failure = first_failure(failure, wrong_step);
        let last_uses = core.into_last_uses();
        if self.writes && failure.is_none() {
            self.flush(self.archive.index.stretches[self.number].steps)?;
            let extent = self.archive.records.append(last_uses.clone())?;
            self.archive.index.stretches[self.number].last_uses = Some(extent);
        }
        Ok((last_uses, failure))
    }

    fn take(&mut self, steps: Vec<Settled>, goal: ClauseId, done: u64) -> Result<(), Error> {
        if !self.writes {
            return Ok(());
        }
        for step in steps {
            let so_far = goal.next().0 - step.lemma.0;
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

    fn flush(&mut self, done: u64) -> Result<(), Error> {
        let entry = &mut self.archive.index.stretches[self.number];
        if !self.block.is_empty() {
            entry.blocks.push(self.archive.records.append(std::mem::take(&mut self.block))?);
        }
        (entry.done, self.bytes) = (done, 0);
        Ok(())
    }
}
