//! Where a proof ends, and the events up to there in the order in which they are checked.
//!
//! A refutation ends as soon as the formula is plainly false: it has a clause of universal literals
//! alone, or unit propagation gives a conflict or a universal literal.

use super::Claim;
use super::formula::{Formula, Prefix};
use super::qrat_proof::{Event, QratProof, live_after};
use super::watched::{EventIndex, Watched};
use crate::base::cancel::Cancel;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Origin;
use crate::propagate::Tier;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DeletionReading {
    Honoured,
    /// In a refutation, unit and reason clauses stay, as they do in qrat-trim. In a satisfaction
    /// proof, all copies of a clause go at once, for pgbddq adds some twice and deletes them once.
    Lenient,
}

const IMPLICIT: Event = Event { added: None, removed: None, pivot: None, offset: None };

/// In a refutation, each event is turned round: what the proof adds is removed.
pub struct CheckOrder {
    /// The clauses that are live at the start, and those of them that are needed.
    pub live: Vec<ClauseId>,
    pub needed: Vec<ClauseId>,
    pub events: Vec<Event>,
    pub claim: Claim,
    pub ignored_deletions: usize,
}

/// How a formula is plainly false.
enum Falsity {
    Clause(ClauseId),
    /// Propagation implies the clause of this literal, or the empty one.
    Implied(Option<Lit>),
}

/// The events up to where the formula is plainly false.
struct Refutation {
    events: Vec<Event>,
    falsity: Falsity,
    /// How many deletions were left out of the events.
    ignored_deletions: usize,
}

/// `None` for a refutation that never gets there, where leniency changes nothing, and once `cancel`
/// is used.
pub fn check_order(
    qrat: &mut QratProof,
    prefix: &Prefix,
    claim: Claim,
    deletions: DeletionReading,
    cancel: &Cancel,
) -> Option<CheckOrder> {
    if claim == Claim::True {
        let live: Vec<ClauseId> = qrat.formula.proper_inputs().collect();
        let rest = qrat.left.iter().map(|id| Event { removed: Some(*id), ..IMPLICIT });
        let events = qrat.events.iter().copied().chain(rest);
        let events = match deletions {
            DeletionReading::Honoured => events.collect(),
            DeletionReading::Lenient => qrat.has_copies().then(|| with_every_copy(qrat, events))?,
        };
        return Some(CheckOrder {
            needed: live.clone(),
            live,
            events,
            claim,
            ignored_deletions: 0,
        });
    }
    let Refutation { mut events, falsity, ignored_deletions } =
        follow(qrat, prefix, deletions, cancel)?;
    if deletions == DeletionReading::Lenient && ignored_deletions == 0 {
        return None;
    }
    let formula = &mut qrat.formula;
    let goal = match falsity {
        Falsity::Clause(id) => id,
        Falsity::Implied(lit) => {
            let id = formula.store.append_distinct(lit.as_slice(), Origin::Lemma);
            events.push(Event { added: Some(id), ..IMPLICIT });
            id
        }
    };
    let live = live_after(formula, &events);
    events.reverse();
    for event in &mut events {
        std::mem::swap(&mut event.added, &mut event.removed);
    }
    Some(CheckOrder { live, needed: vec![goal], events, claim, ignored_deletions })
}

fn with_every_copy(qrat: &QratProof, events: impl Iterator<Item = Event>) -> Vec<Event> {
    let (mut all, mut is_gone) = (Vec::new(), vec![false; qrat.formula.len()]);
    for event in events {
        let copies = event.removed.into_iter().flat_map(|id| qrat.copies(id));
        let mut copies = copies.take_while(|id| !std::mem::replace(&mut is_gone[id.index()], true));
        all.push(Event { removed: copies.next(), ..event });
        all.extend(copies.map(|id| Event { added: None, removed: Some(id), ..event }));
    }
    all
}

/// By clause: the index of the event that removes it. The first event has index 1.
pub fn removal_times(formula: &Formula, events: &[Event]) -> Vec<EventIndex> {
    let mut times = vec![EventIndex::NEVER; formula.len()];
    for (at, event) in events.iter().enumerate() {
        if let Some(id) = event.removed {
            times[id.index()] = EventIndex(at + 1);
        }
    }
    times
}

/// Goes forward through the proof until the formula is plainly false.
///
/// The root is not dropped when a reason leaves. It then holds too much, which can hide no
/// conflict, and it is assigned anew whenever it seems to show one.
fn follow(
    qrat: &QratProof,
    prefix: &Prefix,
    deletions: DeletionReading,
    cancel: &Cancel,
) -> Option<Refutation> {
    let formula = &qrat.formula;
    let (mut watched, leaves) = (Watched::new(formula), removal_times(formula, &qrat.events));
    let is_universal = |lit: &Lit| prefix.is_universal(*lit);
    let enter = |watched: &mut Watched, id: ClauseId| {
        if formula.clause(id).iter().all(is_universal) {
            return Some(Falsity::Clause(id));
        }
        let known = watched.propagator.trail().len();
        let conflicts = watched.enter(id, leaves[id.index()], Tier::First);
        if !conflicts && watched.propagator.trail()[known..].iter().any(is_universal) {
            watched.unroot();
        }
        None
    };
    let reroot = |watched: &mut Watched| match watched.is_rooted() {
        true => None,
        false if watched.root().is_some() => Some(Falsity::Implied(None)),
        false => watched
            .propagator
            .trail()
            .iter()
            .copied()
            .find(is_universal)
            .map(|lit| Falsity::Implied(Some(lit))),
    };
    let mut falsity = formula.proper_inputs().find_map(|id| enter(&mut watched, id));
    let (mut events, mut ignored) = (Vec::new(), 0);
    for at in 0.. {
        cancel.check().ok()?;
        if let Some(falsity) = falsity.or_else(|| reroot(&mut watched)) {
            return Some(Refutation { events, falsity, ignored_deletions: ignored });
        }
        let Some(event) = qrat.events.get(at) else { break };
        falsity = None;
        if let (Some(id), None, DeletionReading::Lenient) = (event.removed, event.added, deletions)
            && (formula.clause(id).len() == 1 || watched.is_reason(id))
        {
            watched.keep(id);
            ignored += 1;
            continue;
        }
        watched.advance(EventIndex(at + 1));
        if event.removed.is_some() {
            watched.leave();
        }
        falsity = event.added.and_then(|id| enter(&mut watched, id));
        watched.tidy();
        events.push(*event);
    }
    None
}
