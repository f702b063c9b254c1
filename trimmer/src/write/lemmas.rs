//! The trimmed proof without hints: DRAT, DPR or DSR, as a file or as steps to trim again.

use super::Sink;
use super::encode::{Encoder, Encoding};
use super::hinted::{Hinted, HintedStep, Visitor};
use crate::base::types::{ClauseId, Lit};
use crate::proof::witness::Rule;
use crate::read::clauses::InputClauses;
use foldhash::HashMap;
use std::io;

/// A step without ids, as a file has it.
pub enum PlainStep<'a> {
    Add { clause: &'a [Lit], witness: &'a [Lit], rule: Rule },
    Delete(&'a [Lit]),
}

/// Spells out each deletion, for which it keeps the live lemmas.
struct WithoutHints<'a, Take> {
    inputs: &'a InputClauses,
    lemmas: HashMap<ClauseId, Box<[Lit]>>,
    /// How many copies of each unit clause are deleted, but not yet in the steps handed over.
    /// Checkers differ on what deleting a unit means, so it is kept unless a witness could break it.
    kept_units: HashMap<Lit, usize>,
    take: Take,
}

/// Hands over each step, and deletes each clause after its last use.
pub fn each_plain_step(
    inputs: &InputClauses,
    hinted: &dyn Hinted,
    take: impl FnMut(PlainStep),
) -> io::Result<()> {
    let (lemmas, kept_units) = Default::default();
    hinted.visit(&mut WithoutHints { inputs, lemmas, kept_units, take })
}

pub fn write_lemmas(
    inputs: &InputClauses,
    hinted: &dyn Hinted,
    out: Sink,
    encoding: Encoding,
) -> io::Result<()> {
    let (mut encoder, mut written) = (Encoder::new(encoding), Ok(()));
    each_plain_step(inputs, hinted, |step| {
        if written.is_err() {
            return;
        }
        let (letter, clause, witness) = match step {
            PlainStep::Add { clause, witness, .. } => (b'a', clause, witness),
            PlainStep::Delete(clause) => (b'd', clause, &[][..]),
        };
        encoder.letter(letter);
        encoder.literals(clause.iter().chain(witness).copied());
        encoder.end();
        written = encoder.drain_into(out);
    })?;
    written
}

impl<Take: FnMut(PlainStep)> Visitor for WithoutHints<'_, Take> {
    fn add(&mut self, step: HintedStep) {
        for lit in step.full_witness() {
            self.release_unit(!*lit);
            if step.rule == Rule::Sr {
                self.release_unit(*lit);
            }
        }
        let HintedStep { clause, witness, rule, .. } = step;
        (self.take)(PlainStep::Add { clause, witness, rule });
        self.lemmas.insert(step.id, clause.into());
    }

    fn delete(&mut self, _: ClauseId, ids: &[ClauseId]) {
        for id in ids.iter().copied() {
            let lemma = self.lemmas.remove(&id);
            if lemma.is_none() && self.inputs.is_tautology(id) {
                continue;
            }
            match lemma.as_deref().unwrap_or_else(|| self.inputs.clause(id)) {
                [lit] => *self.kept_units.entry(*lit).or_default() += 1,
                clause => (self.take)(PlainStep::Delete(clause)),
            }
        }
    }
}

impl<Take: FnMut(PlainStep)> WithoutHints<'_, Take> {
    fn release_unit(&mut self, lit: Lit) {
        for _ in 0..self.kept_units.remove(&lit).unwrap_or(0) {
            (self.take)(PlainStep::Delete(&[lit]));
        }
    }
}
