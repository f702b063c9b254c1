//! The witness rule, which covers RAT, PR and SR, on top of the watch engine.

mod occurrences;
mod shortcuts;

pub use occurrences::Occurrences;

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
    image: Vec<Lit>,
    groups: Vec<Hint>,
    pub work: Work,
}

/// The witness being tried. By literal, the bits in which its image differs: between tries the table
/// is all zeros, so the pages of the literals that no witness has are never in memory.
#[derive(Default)]
struct Substitution(Vec<u32>);

impl Substitution {
    #[inline]
    fn image(&self, lit: Lit) -> Lit {
        Lit(lit.0 ^ self.0[lit.var().index()])
    }

    fn set(&mut self, from: Lit, to: Lit) {
        self.0[from.var().index()] = from.0 ^ to.0;
    }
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
            image: Vec::new(),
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
        let (proof, clause, rules) = (self.proof, self.proof.clause(lemma), self.rules);
        let given = proof.witness(lemma).map(|_| Witness::Given).into_iter();
        let all = given
            .chain(clause.iter().map(|lit| Witness::Pivot(*lit)))
            .chain((2..=clause.len()).map(Witness::Flipped));
        let mut allowed = all.filter(|witness| witness.rule(proof, lemma) <= rules).peekable();
        let Some(&suggested) = allowed.peek() else { return Verdict::failed(lemma) };
        let step = &mut Step { lemma, engine, needed };
        let proved = allowed
            .map(|witness| self.attempt(step, witness, OnFailure::Stop))
            .find(|verdict| verdict.holds(|_| true));
        proved.unwrap_or_else(|| self.attempt(step, suggested, OnFailure::GoOn))
    }

    fn attempt(&mut self, step: &mut Step, witness: Witness, on_failure: OnFailure) -> Verdict {
        let Some(mappings) = mappings(&witness.literals(self.proof, step.lemma)) else {
            return Verdict::failed(step.lemma);
        };
        if self.substitution.0.is_empty() {
            self.substitution.0 = vec![0; self.proof.literal_count() / 2];
        }
        mappings.iter().for_each(|mapping| self.substitution.set(mapping.from, mapping.to));
        self.find_candidates(step.lemma, &mappings);
        let unproved = self.refute_candidates(step, on_failure);
        mappings.iter().for_each(|mapping| self.substitution.set(mapping.from, mapping.from));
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
    fn refute_candidates(&mut self, step: &mut Step, on_failure: OnFailure) -> Vec<ClauseId> {
        let (level, mut unproved) = (step.engine.level(), Vec::new());
        // Shortcuts pay once propagation has cost more than making them would.
        let cost = SHORTCUTS_TICKS + SHORTCUT_TICKS * self.candidates.len() as u64;
        let mut patience = Some(step.engine.ticks() + cost);
        self.shortcuts.clear();
        for at in 0..self.candidates.len() {
            if patience.take_if(|ticks| step.engine.ticks() > *ticks).is_some() {
                self.make_shortcuts(step);
            }
            let (candidate, clause) = (self.candidates[at], self.proof.clause(self.candidates[at]));
            self.image.clear();
            self.image.extend(clause.iter().map(|lit| self.substitution.image(*lit)));
            if self.image.contains(&Lit::TRUE) {
                continue;
            }
            self.groups.push(Hint::candidate(candidate));
            let shortcut = |engine: &WatchEngine| self.shortcuts.find(engine, &self.image);
            let holds =
                step.engine.refute_image(&self.image, shortcut, &mut self.groups, step.needed);
            step.engine.backtrack(level);
            if !holds {
                unproved.push(candidate);
                if on_failure == OnFailure::Stop {
                    break;
                }
            }
        }
        unproved
    }

    fn make_shortcuts(&mut self, step: &Step) {
        let mut clauses = Vec::new();
        for lit in self.proof.clause(step.lemma) {
            self.occurrences.find(*lit, step.lemma, &mut clauses, &mut self.work);
        }
        if self.proof.witness(step.lemma).is_some_and(substitutes) {
            clauses.extend(self.candidates.iter().filter(|id| **id < step.lemma));
        }
        self.shortcuts.extend(self.proof, step.engine, clauses.into_iter());
    }
}
