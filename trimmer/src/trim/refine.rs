//! Trims a core again: to rewrite its PR steps as RAT, or to make it smaller.

use super::layout::{StepReader, Trimmed};
use super::rat::replay_as_rat;
use super::spill::Disk;
use super::{Statistics, TrimOptions, trim_again};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::{ClauseId, Var};
use crate::engine::Settings;
use crate::proof::witness::Rule;
use crate::read::Inputs;
use crate::read::clauses::InputClauses;
use crate::read::steps::StepSink;
use crate::write::certificate::StepCounts;
use crate::write::hinted::{Hinted, HintedStep, Visitor};
use crate::write::lemmas::{PlainStep, each_plain_step};
use std::any::Any;
use std::io;

/// Does what the options ask for beyond one trimming.
pub fn refine(
    inputs: &Inputs,
    mut hinted: Box<dyn Hinted>,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    let settings = Settings { every_lemma: false, ..options.settings.clone() };
    // A proof may have gone through the disk unasked, and then its core goes the same way.
    let disk = statistics.on_disk.map(|used| Disk::temporary(used.budget)).or(options.disk.clone());
    let mut again = TrimOptions { settings, disk, ..TrimOptions::default() };
    if options.only_rat {
        again.settings.rules = again.settings.rules.min(Rule::Rat);
        hinted = rewrite_as_rat(inputs, hinted, &again, statistics)?;
    }
    if options.optimize {
        hinted = optimize(inputs, hinted, &again, statistics)?;
    }
    Ok(hinted)
}

/// Trims again until that saves no clause.
fn optimize(
    inputs: &Inputs,
    mut best: Box<dyn Hinted>,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    let clauses = InputClauses::read(inputs)?;
    let mut size = clause_count(&*best).map_err(unreadable)?;
    loop {
        let steps = |sink: &mut dyn StepSink| replay(&clauses, &*best, sink).map_err(unreadable);
        let again = inputs.with_steps("the trimmed proof", &steps);
        let next = match trim_again(&again, options, statistics) {
            Err(error) if error.kind() == ErrorKind::NotProved => return Ok(best),
            next => next?,
        };
        let next_size = clause_count(&*next).map_err(unreadable)?;
        if next_size >= size {
            return Ok(best);
        }
        (best, size) = (next, next_size);
    }
}

fn clause_count(hinted: &dyn Hinted) -> io::Result<u64> {
    let mut counts = StepCounts::default();
    hinted.visit(&mut counts)?;
    let inputs = hinted.needed_inputs()?.into_iter().filter(|is_needed| *is_needed).count();
    Ok(counts.steps() + inputs as u64)
}

fn replay(clauses: &InputClauses, hinted: &dyn Hinted, sink: &mut dyn StepSink) -> io::Result<()> {
    if let Some(trimmed) = (hinted as &dyn Any).downcast_ref::<Trimmed>() {
        replay_with_original_deletions(trimmed, sink);
        return Ok(());
    }
    each_plain_step(clauses, hinted, |step| match step {
        PlainStep::Add { clause, witness, .. } => sink.add(clause, witness),
        PlainStep::Delete(clause) => sink.delete(clause),
    })
}

/// Deletes each needed clause when the proof did, which leaves another trimming more to choose from.
///
/// Without hints, an input clause with a repeated literal and its clean copy are one and the same.
fn replay_with_original_deletions(trimmed: &Trimmed, sink: &mut dyn StepSink) {
    let Trimmed { proof, core } = trimmed;
    let delete = |sink: &mut dyn StepSink, id: ClauseId| {
        let is_ever_live = proof.death(id) > id.next();
        if is_ever_live && !proof.is_root_unit(id) {
            sink.delete(&Vec::from_iter(proof.external(id)));
        }
    };
    let is_given = |id: &ClauseId| id.index() < proof.inputs || proof.is_clean_copy(*id);
    let given = (0..proof.len()).map(ClauseId::at).take_while(is_given);
    for id in given.filter(|id| !core.is_needed(*id)) {
        delete(sink, id);
    }
    let mut reader = StepReader::default();
    let mut dying = proof.by_death.iter().rev().filter(|id| core.is_needed(**id)).peekable();
    for lemma in trimmed.needed_lemmas() {
        while let Some(id) = dying.next_if(|id| proof.death(**id) <= lemma) {
            delete(sink, *id);
        }
        if !proof.is_clean_copy(lemma) {
            let step = reader.read(proof, core, lemma);
            sink.add(step.clause, step.witness);
        }
    }
}

/// The strongest rule and the largest variable among some steps.
struct Extremes {
    rule: Rule,
    variable: Var,
}

impl Visitor for Extremes {
    fn add(&mut self, step: HintedStep) {
        self.rule = self.rule.max(step.rule);
        let variables = step.clause.iter().chain(step.witness).map(|lit| lit.var());
        self.variable = variables.fold(self.variable, Var::max);
    }

    fn delete(&mut self, _: ClauseId, _: &[ClauseId]) {}
}

/// `options` must allow no steps but RUP and RAT.
fn rewrite_as_rat(
    inputs: &Inputs,
    hinted: Box<dyn Hinted>,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    let mut extremes = Extremes { rule: Rule::Rup, variable: Var(0) };
    hinted.visit(&mut extremes).map_err(unreadable)?;
    let refuse = |cause: &str| Err(Error::bad_input(cause).in_file(&inputs.proof.name));
    match extremes.rule {
        Rule::Rup | Rule::Rat => Ok(hinted),
        Rule::Sr => refuse("the core has SR steps, and only PR steps can be rewritten as RAT"),
        Rule::Spr | Rule::Pr => {
            let clauses = InputClauses::read(inputs)?;
            let of_inputs = clauses.ids().flat_map(|id| clauses.clause(id)).map(|lit| lit.var());
            let largest = of_inputs.fold(extremes.variable, Var::max);
            if largest == Var::MAX {
                return refuse("there is no variable left to rewrite the PR steps with");
            }
            let steps = |sink: &mut dyn StepSink| {
                replay_as_rat(&clauses, &*hinted, sink, Var(largest.0 + 1)).map_err(unreadable)
            };
            let rewritten = inputs.with_steps("the proof rewritten as RAT", &steps);
            trim_again(&rewritten, options, statistics)
        }
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::io("the trimmed proof", &error)
}
