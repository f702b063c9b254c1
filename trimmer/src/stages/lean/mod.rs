//! Certificates for Lean's checker, in the form of `format-spec/lean.md`.

mod renaming;
mod translator;

use crate::base::types::ClauseId;
use crate::plan::Plan;
use crate::proof::hints::Hint;
use crate::proof::witness::Rule;
use crate::write::Sink;
use crate::write::hinted::{Hinted, HintedStep, Visitor};
use std::io;
use translator::Hints;
pub use translator::Translator;

/// The steps must be RUP or RAT.
pub fn write_for_lean(plan: &Plan, hinted: &dyn Hinted, out: Sink) -> io::Result<()> {
    let mut clauses = Vec::new();
    let largest = plan.inputs().read_clauses(|chunk| {
        clauses.extend(chunk.steps().map(|step| step.clause.to_vec()));
    });
    let largest = largest.map_err(io::Error::other)?;
    let mut translator = Translator::new(clauses, largest, plan.call.outputs.lean_reader);
    hinted.visit(&mut translator)?;
    let [start, steps] = translator.finish().map_err(io::Error::other)?;
    out.write_all(&start)?;
    out.write_all(&steps)
}

impl Visitor for Translator {
    fn add(&mut self, step: HintedStep) {
        debug_assert!(step.witness.is_empty(), "PR steps have been rewritten");
        match step.rule {
            Rule::Rup => self.add_rup(step.clause.into(), &split(step.hints).first),
            _ => self.add_rat(step.clause.into(), split(step.hints)),
        }
    }

    fn delete(&mut self, _: ClauseId, ids: &[ClauseId]) {
        self.delete_clauses(ids);
    }
}

fn split(all: &[Hint]) -> Hints {
    let mut hints = Hints::default();
    for hint in all {
        match hints.groups.last_mut() {
            _ if hint.is_candidate() => hints.groups.push((hint.id(), Vec::new())),
            Some((_, group)) => group.push(hint.id()),
            None => hints.first.push(hint.id()),
        }
    }
    hints
}
