//! `--memory-limit` and `--checkpoint`: stage one through the disk.

use super::job;
use super::options::{Checking, Outputs};
use super::run::{self, Verdict};
use super::verifier::Waiting;
use crate::base::error::Error;
use crate::read::Inputs;
use crate::trim::spill::{self, Archive, Budget};
use crate::trim::{Plan, Tally};

pub fn run(
    inputs: &Inputs,
    plan: &Plan,
    checking: &Checking,
    outputs: &Outputs,
    verifier: Option<Waiting>,
) -> Result<Verdict, Error> {
    let mut budget = Budget::new(checking.memory_limit);
    if let Some(stretch) = checking.stretch {
        (budget.stretch, budget.block) = (stretch, stretch / 8);
    }
    checking.memory_limit.into_iter().for_each(super::memory::watch);
    let threads = rayon::current_num_threads().min(budget.threads());
    job::on_threads(u16::try_from(threads).ok(), || {
        let mut archive = Archive::open(checking.checkpoint.as_deref(), inputs, plan)?;
        let (done, steps) = archive.progress();
        if steps > 0 {
            run::comment(&format!("checkpoint: resumed with {done} of {steps} steps done"));
        }
        run::state().report.counts.insert("resumed_steps", done);
        let mut tally = Tally::default();
        let trimmed = spill::trim(inputs, plan, budget, &mut archive, &mut tally);
        run::state().report.counts.insert("stretches", archive.stretches() as u64);
        job::account(&tally, outputs).and(trimmed)?;
        job::deliver_parts(inputs, &archive, outputs, verifier)
    })
}
