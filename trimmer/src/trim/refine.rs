//! Trims a core again: to rewrite its PR steps as RAT, or to make it smaller.

use super::rat::replay_as_rat;
use super::{Plan, Tally, Trimmed, trim_again};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::{ClauseId, Var};
use crate::engine::Settings;
use crate::proof::witness::Rule;
use crate::read::Inputs;
use crate::read::steps::StepSink;
use crate::write::certificate::Layout;
use crate::write::lemmas::{CoreSteps, needs_deletion};

pub fn refine(
    inputs: &Inputs,
    mut best: Trimmed,
    plan: &Plan,
    tally: &mut Tally,
) -> Result<Trimmed, Error> {
    let settings = Settings { every_lemma: false, ..plan.settings.clone() };
    let mut once = Plan { settings, ..Plan::default() };
    if plan.only_rat {
        once.settings.rules = once.settings.rules.min(Rule::Rat);
        best = rewrite_as_rat(inputs, best, &once, tally)?;
    }
    if plan.optimize {
        while let Some(smaller) = shrink(inputs, &best.layout(), &once, tally)? {
            best = smaller;
        }
    }
    Ok(best)
}

/// One more trimming, if that leaves fewer clauses.
fn shrink(
    inputs: &Inputs,
    layout: &Layout,
    plan: &Plan,
    tally: &mut Tally,
) -> Result<Option<Trimmed>, Error> {
    let steps = |sink: &mut dyn StepSink| replay_with_original_deletions(layout, sink);
    match trim_again(&inputs.with_steps("the trimmed proof", &steps), plan, tally) {
        Ok(next) => Ok((clause_count(&next.layout()) < clause_count(layout)).then_some(next)),
        Err(error) if error.kind() == ErrorKind::NotProved => Ok(None),
        Err(error) => Err(error),
    }
}

fn clause_count(layout: &Layout) -> usize {
    layout.lemmas.len() + layout.proof.inputs - layout.unused_inputs().count()
}

/// Deletes each clause when the proof did, which leaves another trimming more to choose from.
fn replay_with_original_deletions(layout: &Layout, sink: &mut dyn StepSink) {
    let proof = layout.proof;
    let mut steps = CoreSteps::start(layout, sink);
    let is_deleted = |id: &ClauseId| layout.core.is_needed(*id) && needs_deletion(proof, *id);
    let mut dying = proof.by_death.iter().rev().copied().filter(is_deleted).peekable();
    for lemma in layout.lemmas.iter().copied() {
        while let Some(id) = dying.next_if(|id| proof.death(*id) <= lemma) {
            steps.delete(id);
        }
        steps.add(lemma);
    }
}

fn rewrite_as_rat(
    inputs: &Inputs,
    trimmed: Trimmed,
    plan: &Plan,
    tally: &mut Tally,
) -> Result<Trimmed, Error> {
    let layout = trimmed.layout();
    let unused = trimmed.proof.unused_variable();
    let rule = |lemma: &ClauseId| Some(trimmed.core.witness(*lemma)?.rule(&trimmed.proof, *lemma));
    let refuse = |cause: &str| Err(Error::bad_input(cause).in_file(&inputs.proof.name));
    match layout.lemmas.iter().filter_map(rule).max() {
        Some(Rule::Sr) => {
            refuse("the core has SR steps, and only PR steps can be rewritten as RAT")
        }
        Some(Rule::Spr | Rule::Pr) if unused > Var::MAX => {
            refuse("there is no variable left to rewrite the PR steps with")
        }
        Some(Rule::Spr | Rule::Pr) => {
            let steps = |sink: &mut dyn StepSink| replay_as_rat(&layout, sink, unused);
            trim_again(&inputs.with_steps("the proof rewritten as RAT", &steps), plan, tally)
        }
        _ => Ok(trimmed),
    }
}
