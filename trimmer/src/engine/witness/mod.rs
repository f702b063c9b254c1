//! The witness rule, which covers RAT, PR and SR, on top of the watch engine.

mod images;
mod rule;

pub use rule::{Substitution, allowed_witnesses};

use super::bits::{ClauseSet, sort_distinct};
use super::cold::ColdClauses;
use super::lemma_check::{Exception, LemmaCheck};
use super::occurrences::OccurrenceFinder;
use super::watch::WatchEngine;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::hints::{Hint, Hints};
use crate::proof::witness::{Mapping, Rule, Witness, mappings};
use crate::propagate::work::Work;
use images::{Image, Images};

/// About what it costs to hash the images: at least, and for each clause.
const HASHING_TICKS: u64 = 1000;
const CLAUSE_TICKS: u64 = 50;

pub struct WitnessChecker<'p> {
    proof: &'p Proof,
    occurrences: OccurrenceFinder<'p>,
    /// The ticks spent on candidates since the images were last hashed.
    unhashed_ticks: u64,
    rules: Rule,
    substitution: Substitution,
    candidates: Vec<ClauseId>,
    images: Images,
    /// The clauses given to `images`, of which the last are the candidates.
    hashed: Vec<ClauseId>,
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
            occurrences: cold.occurrences.finder(),
            unhashed_ticks: 0,
            rules,
            substitution: Substitution::default(),
            candidates: Vec::new(),
            images: Images::default(),
            hashed: Vec::new(),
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
    ) -> LemmaCheck {
        let mut allowed = allowed_witnesses(self.proof, lemma, self.rules).peekable();
        let Some(&suggested) = allowed.peek() else { return LemmaCheck::failed(lemma) };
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
    ) -> LemmaCheck {
        let Some(mappings) = mappings(&witness.literals(self.proof, step.lemma)) else {
            return LemmaCheck::failed(step.lemma);
        };
        self.substitution.set(self.proof, &mappings);
        self.find_candidates(step.lemma, &mappings);
        let unproved = self.refute_candidates(step, &mappings, on_failure);
        self.substitution.clear(&mappings);
        let mut first_hints = Vec::new();
        step.engine.explain_rest(&mut first_hints);
        self.groups.splice(..0, first_hints.into_iter().rev());
        self.work.hints += self.groups.len() as u64;
        let hints = Hints::pack(step.lemma, self.groups.drain(..));
        let exception = Some(Box::new(Exception::Redundant { witness, unproved }));
        LemmaCheck { lemma: step.lemma, hints, exception }
    }

    /// The live clauses that the witness changes, in rising order, and the lemma itself.
    fn find_candidates(&mut self, lemma: ClauseId, mappings: &[Mapping]) {
        self.candidates.clear();
        for lit in mappings.iter().flat_map(|mapping| [mapping.from, !mapping.from]) {
            if self.substitution.image(lit) != Lit::TRUE {
                self.occurrences.find(lit, lemma, &mut self.candidates, &mut self.work);
            }
        }
        sort_distinct(&mut self.candidates);
        self.candidates.push(lemma);
    }

    /// Returns the candidates that do not hold.
    fn refute_candidates(
        &mut self,
        step: &mut Step<'_, 'p>,
        mappings: &[Mapping],
        on_failure: OnFailure,
    ) -> Vec<ClauseId> {
        // Hashing pays once propagation has cost as much, and nearly always for a substitution.
        let substitutes = mappings.iter().any(|mapping| mapping.to.var() != Lit::TRUE.var());
        // It will take about as many clauses as it did last.
        let clauses = if substitutes { 0 } else { self.candidates.len().max(self.hashed.len()) };
        let start = step.engine.ticks();
        // Hashing needs an index, which a solver's rare RAT steps are not worth.
        let index = self.occurrences.index_ticks(step.lemma).saturating_sub(self.unhashed_ticks);
        let due = start + index + HASHING_TICKS + CLAUSE_TICKS * clauses as u64;
        let mut unproved = Vec::new();
        let mut is_hashed = false;
        for at in 0..self.candidates.len() {
            if !is_hashed && step.engine.ticks() > due {
                self.hash_images(step);
                is_hashed = true;
            }
            let image = match is_hashed {
                true => self.images.image(self.hashed.len() - self.candidates.len() + at),
                false => {
                    self.proof.look_ahead(&self.candidates, at);
                    Image::Unknown
                }
            };
            let candidate = self.candidates[at];
            if !self.refute(step, candidate, image) {
                unproved.push(candidate);
                if on_failure == OnFailure::Stop {
                    break;
                }
            }
        }
        let spent = step.engine.ticks() - start;
        self.unhashed_ticks = if is_hashed { 0 } else { self.unhashed_ticks + spent };
        unproved
    }

    /// An image may be a candidate, or a clause that the lemma's assumption has shortened.
    fn hash_images(&mut self, Step { lemma, engine, .. }: &Step<'_, 'p>) {
        self.hashed.clear();
        for lit in self.proof.clause(*lemma) {
            self.occurrences.find(*lit, *lemma, &mut self.hashed, &mut self.work);
        }
        self.hashed.extend(&self.candidates);
        self.work.hashed_clauses += self.hashed.len() as u64;
        self.images.compute(self.proof, engine, &self.substitution, *lemma, &self.hashed);
    }

    /// Appends the candidate's group, if it has one. Says whether it holds.
    #[inline]
    fn refute(&mut self, step: &mut Step<'_, 'p>, candidate: ClauseId, image: Image) -> bool {
        let Step { lemma, engine, needed } = step;
        let (group, proof) = (Hint::candidate(candidate), self.proof);
        // cake_lsr wants a group for every live clause that the witness shortens, even if the
        // witness also satisfies that clause.
        let empty_group =
            |is_shortened: bool| (is_shortened && candidate != *lemma).then_some(group);
        match image {
            Image::Satisfied { is_shortened } => self.groups.extend(empty_group(is_shortened)),
            Image::Clause(id) => self.groups.extend([group, Hint::clause(id)]),
            Image::PartOf(id) => {
                self.groups.extend([group, Hint::clause(id)]);
                if engine.has_uncited_literal(id) {
                    engine
                        .cite_false_literals(id, self.substitution.apply(proof.clause(candidate)));
                }
            }
            Image::HasTrueLiteral => {
                self.groups.push(group);
                engine.cite_true_literal(self.substitution.apply(proof.clause(candidate)));
            }
            Image::Unknown => {
                let image = self.substitution.apply(proof.clause(candidate));
                if !image.contains(&Lit::TRUE) {
                    self.groups.push(group);
                    let level = engine.level();
                    let holds = engine.refute_image(image, &mut self.groups, needed);
                    engine.backtrack(level);
                    return holds;
                }
                self.groups.extend(empty_group(image.contains(&Lit::FALSE)));
            }
        }
        true
    }
}
