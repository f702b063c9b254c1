//! The core as a TraceCheck graph: each clause with the clauses that it rests on.

use super::Sink;
use super::certificate::StepCounts;
use super::encode::{Encoder, Encoding};
use super::hinted::{Hinted, HintedStep, Visitor, visit_in_parallel};
use crate::base::types::{ClauseId, Lit};
use crate::proof::hints::Hint;
use crate::read::clauses::InputClauses;
use std::io;

struct Lines(Encoder);

/// Runs on the current thread pool.
pub fn write_trace(
    inputs: &InputClauses,
    hinted: &dyn Hinted,
    out: Sink,
) -> io::Result<StepCounts> {
    let mut lines = Lines::new();
    for (id, is_needed) in inputs.ids().zip(hinted.needed_inputs()?) {
        if is_needed {
            lines.write(id, inputs.clause(id), &[]);
            lines.0.drain_into(out)?;
        }
    }
    let mut total = StepCounts::default();
    hinted.each_block(&mut |block| {
        let new_visitors = || (Lines::new(), StepCounts::default());
        visit_in_parallel(block, new_visitors, |(Lines(encoder), counts)| {
            total.take_from(counts);
            encoder.drain_into(out)
        })
    })?;
    Ok(total)
}

impl Lines {
    fn new() -> Lines {
        Lines(Encoder::new(Encoding::Text))
    }

    fn write(&mut self, id: ClauseId, clause: &[Lit], hints: &[Hint]) {
        let Lines(out) = self;
        out.code(Hint::clause(id).code());
        out.literals(clause.iter().copied());
        out.code(0);
        out.codes(hints.iter().map(|hint| Hint::clause(hint.id()).code()));
        out.end();
    }
}

impl Visitor for Lines {
    fn add(&mut self, step: HintedStep) {
        self.write(step.id, step.clause, step.hints);
    }

    fn delete(&mut self, _: ClauseId, _: &[ClauseId]) {}
}
