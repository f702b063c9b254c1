//! The witness rule, which covers RAT, PR and SR, on top of the watch engine.

mod occurrences;
mod rule;
mod shortcuts;

pub use occurrences::Occurrences;
pub use rule::{Refuter, Substitution, allowed_witnesses};

use super::bits::ClauseSet;
use super::cold::ColdClauses;
use super::verdict::{Exception, Verdict};
use super::watch::WatchEngine;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::hints::{Hint, Hints};
use crate::proof::witness::{Mapping, Rule, Witness, mappings, substitutes};
use crate::propagate::work::Work;
use shortcuts::Shortcuts;

/// About what it costs to make the shortcuts: at least, and for each candidate.
const SHORTCUTS_TICKS: u64 = 1000;
const SHORTCUT_TICKS: u64 = 100;

pub struct WitnessChecker<'p> {
    proof: &'p Proof,
    occurrences: &'p Occurrences<'p>,
    rules: Rule,
    substitution: Substitution,
    candidates: Vec<ClauseId>,
    shortcuts: Shortcuts,
    groups: Vec<Hint>,
    pub work: Work,
}

/// What to do at a candidate that does not hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnFailure {
    Stop,
    GoOn,
}

/// A lemma that is not RUP, and the engine that has entered it.
struct Step<'a, 'p> {
    lemma: ClauseId,
    engine: &'a mut WatchEngine<'p>,
    needed: &'a ClauseSet,
}

impl<'p> WitnessChecker<'p> {
    pub fn new(cold: &'p ColdClauses<'p>, rules: Rule) -> WitnessChecker<'p> {
        WitnessChecker {
            proof: cold.proof,
            occurrences: &cold.occurrences,
            rules,
            substitution: Substitution::default(),
            candidates: Vec::new(),
            shortcuts: Shortcuts::default(),
            groups: Vec::new(),
            work: Work::default(),
        }
    }

    /// Takes the first witness under which every live candidate holds. Failing that, it takes the
    /// one that the proof suggests, and the lemma holds if the core does without the others.
    pub fn check(
        &mut self,
        engine: &mut WatchEngine<'p>,
        lemma: ClauseId,
        needed: &ClauseSet,
    ) -> Verdict {
        let mut allowed = allowed_witnesses(self.proof, lemma, self.rules).peekable();
        let Some(&suggested) = allowed.peek() else { return Verdict::failed(lemma) };
        let step = &mut Step { lemma, engine, needed };
        let proved = allowed
            .map(|witness| self.attempt(step, witness, OnFailure::Stop))
            .find(|verdict| verdict.holds(|_| true));
        proved.unwrap_or_else(|| self.attempt(step, suggested, OnFailure::GoOn))
    }

    fn attempt(
        &mut self,
        step: &mut Step<'_, 'p>,
        witness: Witness,
        on_failure: OnFailure,
    ) -> Verdict {
        let Some(mappings) = mappings(&witness.literals(self.proof, step.lemma)) else {
            return Verdict::failed(step.lemma);
        };
        self.substitution.set(self.proof, &mappings);
        self.find_candidates(step.lemma, &mappings);
        let unproved = self.refute_candidates(step, on_failure);
        self.substitution.clear(&mappings);
        let mut hints = Vec::with_capacity(self.groups.len() + 16);
        step.engine.explain_rest(&mut hints);
        hints.reverse();
        hints.append(&mut self.groups);
        self.work.hints += hints.len() as u64;
        let exception = Some(Box::new(Exception::Redundant { witness, unproved }));
        Verdict { lemma: step.lemma, hints: Hints::pack(step.lemma, hints.into_iter()), exception }
    }

    /// The live clauses that the witness changes, in rising order, and the lemma itself.
    fn find_candidates(&mut self, lemma: ClauseId, mappings: &[Mapping]) {
        self.candidates.clear();
        for lit in mappings.iter().flat_map(|mapping| [mapping.from, !mapping.from]) {
            if self.substitution.image(lit) != Lit::TRUE {
                self.occurrences.find(lit, lemma, &mut self.candidates, &mut self.work);
            }
        }
        self.candidates.sort();
        self.candidates.dedup();
        self.candidates.push(lemma);
    }

    /// Returns the candidates that do not hold.
    fn refute_candidates(
        &mut self,
        step: &mut Step<'_, 'p>,
        on_failure: OnFailure,
    ) -> Vec<ClauseId> {
        // Shortcuts pay once propagation has cost more than making them would.
        let cost = SHORTCUTS_TICKS + SHORTCUT_TICKS * self.candidates.len() as u64;
        self.shortcuts.clear();
        let mut attempt = Attempt {
            proof: self.proof,
            occurrences: self.occurrences,
            candidates: &self.candidates,
            shortcuts: &mut self.shortcuts,
            groups: &mut self.groups,
            work: &mut self.work,
            shortcuts_due: Some(step.engine.ticks() + cost),
            on_failure,
            step,
        };
        self.substitution.unproved(&mut attempt, &self.candidates)
    }
}

/// One witness's candidates on the watch engine, which gives a group of hints for each.
struct Attempt<'a, 's, 'p> {
    proof: &'p Proof,
    occurrences: &'p Occurrences<'p>,
    step: &'a mut Step<'s, 'p>,
    candidates: &'a [ClauseId],
    shortcuts: &'a mut Shortcuts,
    groups: &'a mut Vec<Hint>,
    work: &'a mut Work,
    /// The engine's ticks at which to make the shortcuts; `None` once they are made.
    shortcuts_due: Option<u64>,
    on_failure: OnFailure,
}

impl Refuter for Attempt<'_, '_, '_> {
    type Candidate = ClauseId;

    fn literals(&self, candidate: ClauseId) -> &[Lit] {
        self.proof.clause(candidate)
    }

    fn refutes(&mut self, candidate: ClauseId, image: &[Lit]) -> bool {
        if self.shortcuts_due.take_if(|ticks| self.step.engine.ticks() > *ticks).is_some() {
            self.make_shortcuts();
        }
        let Step { engine, needed, .. } = self.step;
        let level = engine.level();
        self.groups.push(Hint::candidate(candidate));
        let shortcut = |engine: &WatchEngine| self.shortcuts.find(engine, image);
        let holds = engine.refute_image(image, shortcut, self.groups, needed);
        engine.backtrack(level);
        holds
    }

    fn is_decisive(&self, _: ClauseId) -> bool {
        self.on_failure == OnFailure::Stop
    }
}

impl Attempt<'_, '_, '_> {
    fn make_shortcuts(&mut self) {
        let (lemma, mut clauses) = (self.step.lemma, Vec::new());
        for lit in self.proof.clause(lemma) {
            self.occurrences.find(*lit, lemma, &mut clauses, self.work);
        }
        if self.proof.witness(lemma).is_some_and(substitutes) {
            clauses.extend(self.candidates.iter().filter(|id| **id < lemma));
        }
        self.shortcuts.extend(self.proof, self.step.engine, clauses.into_iter());
    }
}
