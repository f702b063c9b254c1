//! The portable certificate of `format-spec/portable.md`, encoded in parallel.

use super::Sink;
use super::encode::{Encoder, Encoding};
use super::hinted::{Block, Hinted, HintedStep, Visitor, visit_in_parallel};
use crate::base::types::{ClauseId, Var};
use crate::proof::witness::Rule;
use std::io;

/// The steps of a certificate in numbers.
#[derive(Clone, Copy, Default)]
pub struct StepCounts {
    by_rule: [u64; Rule::ALL.len()],
    pub hints: u64,
    /// The largest variable in a step that is not RUP. Only such a step can bring in a new one.
    pub largest_defined: Var,
}

/// Runs on the current thread pool.
pub fn write_certificate(
    hinted: &dyn Hinted,
    out: Sink,
    encoding: Encoding,
) -> io::Result<StepCounts> {
    let mut total = StepCounts::default();
    hinted.each_block(&mut |block| {
        write_block(block, out, encoding, StepCounts::default, |counts| total.take_from(counts))
    })?;
    Ok(total)
}

/// Writes the next steps of a certificate. A second visitor sees each piece too, and then goes to
/// `drain`.
pub fn write_block<V: Visitor + Send>(
    block: &dyn Block,
    out: Sink,
    encoding: Encoding,
    new_visitor: impl Fn() -> V + Send,
    mut drain: impl FnMut(&mut V) + Send,
) -> io::Result<()> {
    let new_visitors = move || (Encoder::new(encoding), new_visitor());
    visit_in_parallel(block, new_visitors, |(encoder, visitor)| {
        drain(visitor);
        encoder.drain_into(out)
    })
}

impl Encoder {
    /// Writes a step up to its last hint, and leaves that list open.
    #[inline]
    pub fn start_step(&mut self, step: HintedStep) {
        self.start_addition(step.id.number());
        let literals = step.clause.iter().chain(step.witness).map(|lit| u64::from(lit.0));
        self.codes(literals.chain([0]));
        self.codes(step.hints.iter().map(|hint| hint.code()));
    }
}

impl Visitor for Encoder {
    #[inline]
    fn add(&mut self, step: HintedStep) {
        self.start_step(step);
        self.end();
    }

    fn delete(&mut self, next: ClauseId, ids: &[ClauseId]) {
        self.deletion(next.number() - 1, ids.iter().map(|id| id.number()));
    }
}

impl StepCounts {
    pub fn of_rule(&self, rule: Rule) -> u64 {
        self.by_rule[rule as usize]
    }

    pub fn steps(&self) -> u64 {
        self.by_rule.iter().sum()
    }

    /// Adds other counts to these, and resets them.
    pub fn take_from(&mut self, other: &mut StepCounts) {
        let other = std::mem::take(other);
        for (sum, count) in self.by_rule.iter_mut().zip(other.by_rule) {
            *sum += count;
        }
        self.hints += other.hints;
        self.largest_defined = self.largest_defined.max(other.largest_defined);
    }
}

impl Visitor for StepCounts {
    #[inline]
    fn add(&mut self, step: HintedStep) {
        self.by_rule[step.rule as usize] += 1;
        self.hints += step.hints.len() as u64;
        if step.rule != Rule::Rup {
            let variables = step.clause.iter().map(|lit| lit.var());
            self.largest_defined = variables.fold(self.largest_defined, Var::max);
        }
    }

    fn delete(&mut self, _: ClauseId, _: &[ClauseId]) {}
}
