//! What is known about each lemma.
//!
//! Everything above the frontier is final. The hints of a lemma below it count only once it is
//! needed itself. A witness step waits for the frontier, because only there is it known which of
//! its candidates the core uses.

use super::agenda::Agenda;
use super::bits::ClauseSet;
use super::{Core, Failure, Handover, Settled};
use crate::base::types::ClauseId;
use crate::engine::verdict::{Outcome, Verdict};
use crate::proof::hints::{Hint, Hints};
use crate::proof::{Origin, Proof};
use foldhash::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unchecked,
    Implied,
    Redundant,
    Failed,
}

pub struct Ledger<'p> {
    proof: &'p Proof,
    core: Core,
    states: Vec<State>,
    unproved: HashMap<ClauseId, Vec<ClauseId>>,
    pub agenda: Agenda,
    /// The hints of this many of the needed clauses have been followed.
    followed: usize,
    closed_all: bool,
    /// Whether every lemma must hold. Then the frontier goes on past a failure, to find the first.
    every_lemma: bool,
    failure: Option<Failure>,
    keep: Keep,
    settled: Vec<Settled>,
}

/// Which hints stay in the core once the frontier has passed them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    All,
    Needed,
    /// The needed ones wait for `take_settled`.
    None,
}

impl<'p> Ledger<'p> {
    /// `known` are verdicts that need no worker.
    pub fn new(
        proof: &'p Proof,
        every_lemma: bool,
        keep: Keep,
        known: Vec<Verdict>,
        handover: Option<Handover>,
    ) -> Ledger<'p> {
        let (last_uses, done) = match handover {
            Some(Handover { last_uses, done, .. }) => (last_uses, done),
            None => (vec![ClauseId(0); proof.len()], 0),
        };
        let core = Core::without_hints(last_uses);
        let mut fresh = ClauseSet::new(proof.len());
        let ids = (proof.inputs..proof.len()).map(ClauseId::at);
        let matters = |id: ClauseId| {
            if every_lemma { !proof.is_trivial(id) } else { proof.death(id) > id.next() }
        };
        ids.filter(|id| proof.origin(*id) == Origin::Lemma && matters(*id))
            .for_each(|id| fresh.insert(id));
        let wanted = if every_lemma { fresh.clone() } else { ClauseSet::new(proof.len()) };
        let needed = (0..proof.len()).map(ClauseId::at).filter(|id| core.is_needed(*id)).collect();
        let frontier = ClauseId(proof.goal().0.saturating_sub(done));
        let mut ledger = Ledger {
            proof,
            states: vec![State::Unchecked; proof.len()],
            unproved: HashMap::default(),
            agenda: Agenda::new(fresh, wanted, needed, frontier),
            every_lemma,
            core,
            followed: 0,
            closed_all: done == (proof.len() - proof.inputs) as u64,
            failure: None,
            keep,
            settled: Vec::new(),
        };
        for id in proof.claimed() {
            // A root literal is all the proof that a target's clause needs, and no engine takes one.
            let unit = proof.clause(id).iter().map(|lit| proof.unit(*lit)).min();
            match unit.filter(|unit| *unit < id) {
                Some(unit) => ledger.record(
                    id,
                    Outcome::Implied(Hints::pack(id, [Hint::clause(unit)].into_iter())),
                ),
                None if proof.origin(id) == Origin::Target => ledger.agenda.fresh.insert(id),
                None => {}
            }
            ledger.need(id, proof.goal().next());
        }
        ledger.absorb(known);
        ledger
    }

    pub fn is_finished(&self) -> bool {
        self.closed_all || (self.failure.is_some() && !self.every_lemma)
    }

    /// The needed steps that have become final, latest first, and how many steps are final in all.
    /// `None` once a lemma has failed.
    pub fn take_settled(&mut self) -> Option<(Vec<Settled>, u64)> {
        let last_open =
            if self.closed_all { self.proof.inputs } else { self.agenda.frontier.index() + 1 };
        let settled = std::mem::take(&mut self.settled);
        self.failure.is_none().then_some((settled, (self.proof.len() - last_open) as u64))
    }

    pub fn finish(self) -> (Core, Option<Failure>) {
        (self.core, self.failure)
    }

    /// Records verdicts, follows their hints, and moves the frontier as far as it can go.
    pub fn absorb(&mut self, verdicts: Vec<Verdict>) {
        for Verdict { lemma, outcome } in verdicts {
            let is_new = self.states[lemma.index()] == State::Unchecked;
            if is_new && lemma <= self.agenda.frontier && !self.is_finished() {
                self.record(lemma, outcome);
            }
        }
        loop {
            while let Some(&id) = self.agenda.needed.get(self.followed) {
                self.followed += 1;
                self.follow(id);
            }
            if self.is_finished() || !self.close_frontier() {
                return;
            }
            self.closed_all = self.agenda.frontier.index() == self.proof.inputs;
            self.agenda.frontier = ClauseId(self.agenda.frontier.0.saturating_sub(1));
        }
    }

    fn record(&mut self, lemma: ClauseId, outcome: Outcome) {
        let (state, hints) = match outcome {
            Outcome::Implied(hints) => (State::Implied, hints),
            Outcome::Redundant { witness, hints, unproved } => {
                self.core.witnesses.insert(lemma, witness);
                if !unproved.is_empty() {
                    self.unproved.insert(lemma, unproved);
                }
                (State::Redundant, hints)
            }
            Outcome::Failed => (State::Failed, Hints::default()),
        };
        self.agenda.strike(lemma);
        self.states[lemma.index()] = state;
        self.core.hints[lemma.index()] = hints;
        if self.core.is_needed(lemma) {
            self.follow(lemma);
        }
    }

    #[inline]
    fn need(&mut self, id: ClauseId, user: ClauseId) {
        let last_use = &mut self.core.last_uses[id.index()];
        if *last_use == ClauseId(0) {
            self.agenda.needed.push(id);
        }
        *last_use = user.max(*last_use);
    }

    /// Acts on a needed clause: needs its hints if it has some, else asks for it to be checked.
    fn follow(&mut self, id: ClauseId) {
        if self.proof.origin(id) == Origin::Derived {
            let hints: Vec<Hint> = self.proof.derivation(id).map(Hint::clause).collect();
            self.core.hints[id.index()] = Hints::pack(id, hints.into_iter());
            self.states[id.index()] = State::Implied;
        }
        if self.states[id.index()] != State::Unchecked {
            let hints = std::mem::take(&mut self.core.hints[id.index()]);
            hints.before_groups(|hint| self.need(hint, id));
            self.core.hints[id.index()] = hints;
        } else {
            self.agenda.want(id);
        }
    }

    /// Makes the lemma at the frontier final, if that can be done yet.
    fn close_frontier(&mut self) -> bool {
        let lemma = self.agenda.frontier;
        let needed = self.core.is_needed(lemma);
        let is_step = || self.proof.origin(lemma) == Origin::Lemma && !self.proof.is_trivial(lemma);
        if needed || (self.every_lemma && is_step()) {
            match self.states[lemma.index()] {
                State::Unchecked => return false,
                State::Implied => {}
                State::Redundant => self.close_witness_step(lemma, needed),
                State::Failed => self.failure = Some(Failure { lemma, candidate: None }),
            }
        }
        if self.states[lemma.index()] != State::Unchecked {
            self.agenda.count_check(needed);
        }
        match self.keep {
            Keep::None if needed => self.settled.push(self.core.take(lemma)),
            Keep::None | Keep::Needed if !needed => {
                self.core.hints[lemma.index()] = Hints::default()
            }
            _ => {}
        }
        true
    }

    fn close_witness_step(&mut self, lemma: ClauseId, needed: bool) {
        if needed {
            self.close_groups(lemma);
        }
        let mut unproved = self.unproved.remove(&lemma).unwrap_or_default().into_iter();
        if let Some(candidate) =
            unproved.find(|id| self.every_lemma || self.core.last_use(*id) >= lemma)
        {
            self.failure =
                Some(Failure { lemma, candidate: Some((self.core.witnesses[&lemma], candidate)) });
        }
    }

    /// Keeps the groups of the candidates that are used at this step or later. The hints of one
    /// group can make another candidate used.
    fn close_groups(&mut self, lemma: ClauseId) {
        let hints: Vec<Hint> = self.core.hints[lemma.index()].iter().collect();
        let groups = || hints.chunk_by(|_, next| !next.is_candidate());
        let is_kept = |core: &Core, group: &[Hint]| {
            !group[0].is_candidate() || core.last_use(group[0].id()) >= lemma
        };
        let mut waiting: Vec<&[Hint]> = groups().filter(|group| group[0].is_candidate()).collect();
        loop {
            let before = waiting.len();
            waiting.retain(|group| {
                let kept = is_kept(&self.core, group);
                if kept {
                    group[1..].iter().for_each(|hint| self.need(hint.id(), lemma));
                }
                !kept
            });
            if waiting.len() == before {
                break;
            }
        }
        if !waiting.is_empty() {
            let kept: Vec<Hint> =
                groups().filter(|group| is_kept(&self.core, group)).flatten().copied().collect();
            self.core.hints[lemma.index()] = Hints::pack(lemma, kept.into_iter());
        }
    }
}
