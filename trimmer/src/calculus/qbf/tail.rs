//! The end of a refutation, from where no live clause has a universal literal.
//!
//! There all blocks have merged and QRAT is RAT. This is often most of a proof, written by a SAT
//! solver after expansion, so it goes to the parallel engine as a plain proof.

use super::ending::{CheckOrder, removal_times};
use super::formula::{Formula, Level, Prefix};
use super::qrat_proof::Event;
use super::watched::EventIndex;
use super::{Rule, Settings, Steps};
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::engine;
use crate::proof::Origin;
use crate::proof::witness::{self, Witness};
use crate::read::Inputs;
use crate::read::source::Source;
use crate::read::steps::{StepSink, StepSource};
use crate::trim::{self, DeletionMode, Statistics, Trimmed};

/// Fewer events do not repay the hand-over.
const SHORTEST: usize = 2000;

/// Checks the tail, and takes it out of the order. `None` leaves all to the sweep, which also finds
/// the words for a failure.
pub fn check(
    formula: &mut Formula,
    prefix: &Prefix,
    order: &mut CheckOrder,
    settings: &Settings,
) -> Option<Steps> {
    let is_plain = |id: &ClauseId| !formula.clause(*id).iter().any(|lit| prefix.is_universal(*lit));
    let length = order.events.iter().take_while(|event| event.added.iter().all(is_plain)).count();
    if length < SHORTEST || !order.live.iter().all(is_plain) {
        return None;
    }
    let tail = &order.events[..length];
    let leaves = removal_times(formula, tail);
    let entered = order.live.iter().copied().chain(tail.iter().filter_map(|event| event.added));
    let mut live: Vec<ClauseId> =
        entered.filter(|id| leaves[id.index()] == EventIndex::NEVER).collect();
    live.sort_unstable();

    let mut statistics = Statistics::default();
    let trimmed = trim_plain(formula, &live, tail, settings, &mut statistics)?;
    let is_needed = |(at, _): &(usize, _)| trimmed.core.is_needed(ClauseId::at(*at));
    order.needed = live.iter().copied().enumerate().filter(is_needed).map(|(_, id)| id).collect();
    order.ignored_deletions += statistics.ignored_deletions as usize;
    order.events.drain(..length);
    order.live.clone_from(&live);
    Some(take_over_core(formula, live, &trimmed))
}

fn trim_plain(
    formula: &Formula,
    live: &[ClauseId],
    tail: &[Event],
    settings: &Settings,
    statistics: &mut Statistics,
) -> Option<Trimmed> {
    let clauses = LiveClauses { formula, ids: live };
    let steps = |sink: &mut dyn StepSink| {
        for event in tail.iter().rev() {
            if let Some(id) = event.removed {
                sink.add(formula.clause(id), &[]);
            }
            if let Some(id) = event.added {
                sink.delete(formula.clause(id));
            }
        }
        Ok(())
    };
    let plain = trim::TrimOptions {
        settings: engine::Settings {
            rules: witness::Rule::Rat,
            progress: settings.progress.clone(),
            cancel: settings.cancel.clone(),
            ..engine::Settings::default()
        },
        deletions: if settings.strict_deletions { DeletionMode::All } else { DeletionMode::Either },
        ..trim::TrimOptions::default()
    };
    let clauses = Source::from_steps("the clauses before the tail", &clauses);
    let inputs = Inputs { cancel: settings.cancel.clone(), ..Inputs::of_formula(&clauses, true) };
    trim::attempt(&inputs.with_steps("the tail", &steps), &plain, statistics).ok()?.ok()
}

/// The plain formula that the tail refutes.
struct LiveClauses<'a> {
    formula: &'a Formula,
    ids: &'a [ClauseId],
}

impl StepSource for LiveClauses<'_> {
    fn replay(&self, sink: &mut dyn StepSink) -> Result<(), Error> {
        for id in self.ids {
            sink.add(self.formula.clause(*id), &[]);
        }
        Ok(())
    }

    fn size(&self) -> usize {
        self.ids.iter().map(|id| size_of_val(self.formula.clause(*id))).sum()
    }
}

/// Stores the core's lemmas, and makes steps of them. `ids` are those of the plain formula's clauses.
fn take_over_core(formula: &mut Formula, mut ids: Vec<ClauseId>, trimmed: &Trimmed) -> Steps {
    let (Trimmed { proof, core }, lemmas) = (trimmed, trimmed.needed_lemmas());
    ids.resize(proof.len(), ClauseId::NEVER);
    for lemma in &lemmas {
        // The tail was handed over in the store's numbers, so it comes back in those.
        let clause: Vec<Lit> = proof.external(*lemma).collect();
        ids[lemma.index()] = formula.store.append_distinct(&clause, Origin::Lemma);
    }
    let (mut steps, own) = (Steps::default(), |id: ClauseId| ids[id.index()]);
    for lemma in lemmas.iter().rev().copied() {
        steps.hints.extend(core.hints(lemma).iter().map(|hint| hint.with_id(own(hint.id()))));
        if lemma != proof.goal() {
            steps.first_uses.extend(core.last_used_by(lemma).into_iter().map(own));
        }
        steps.push(match core.witness(lemma) {
            Some(Witness::Pivot(pivot)) => Rule::Existential {
                clause: own(lemma),
                pivot: proof.variables.external(pivot),
                barrier: Level::BEYOND,
            },
            _ => Rule::Implied(own(lemma)),
        });
    }
    steps
}
