//! The witness rule, which covers RAT, PR and SR, on top of the watch engine.

use super::bits::ClauseSet;
use super::occurrences::Occurrences;
use super::shortcuts::Shortcuts;
use super::table::LitTable;
use super::watch::WatchEngine;
use crate::base::types::{ClauseId, Lit};
use crate::engine::verdict::Outcome;
use crate::proof::hints::{Hint, Hints};
use crate::proof::witness::Witness;
use crate::proof::witness::{Mapping, Rule, mappings, substitutes};
use crate::proof::{Origin, Proof};

const SHORTCUT_TICKS: u64 = 100;

/// Checks one lemma at a time, by any rule.
pub struct Checker<'p> {
    proof: &'p Proof,
    pub engine: WatchEngine<'p>,
    /// Built for the first lemma that is not RUP.
    rules: Rule,
    trial: Option<Trial<'p>>,
    top: ClauseId,
}

struct Trial<'p> {
    proof: &'p Proof,
    occurrences: Occurrences<'p>,
    /// The witness being tried; the identity between tries.
    images: LitTable<Lit>,
    candidates: Vec<ClauseId>,
    shortcuts: Shortcuts,
    image: Vec<Lit>,
    groups: Vec<Hint>,
}

impl<'p> Checker<'p> {
    pub fn new(proof: &'p Proof, rules: Rule) -> Checker<'p> {
        Checker { proof, engine: WatchEngine::new(proof), rules, trial: None, top: ClauseId::NEVER }
    }

    /// Prepares for lemmas from `top` down to `bottom`. No later call may have a higher `top`.
    pub fn cover(&mut self, top: ClauseId, bottom: ClauseId, needed: &ClauseSet) {
        self.top = top;
        self.engine.cover(top, bottom, needed);
    }

    /// Frees the memory that `cover` and `check` took.
    pub fn release(&mut self) {
        let work = self.engine.work();
        *self = Checker::new(self.proof, self.rules);
        *self.engine.work_mut() = work;
    }

    pub fn check(&mut self, lemma: ClauseId) -> Outcome {
        let outcome = match self.engine.enter(lemma) {
            Some(conflict) => Outcome::Implied(self.engine.hints(conflict)),
            None if self.proof.origin(lemma) == Origin::Target => Outcome::Failed,
            None => self.by_witness(lemma),
        };
        self.engine.leave();
        outcome
    }

    /// Takes the first witness under which every live candidate holds. Failing that, it takes the
    /// one that the proof suggests, and leaves it to the ledger whether the core needs the rest.
    fn by_witness(&mut self, lemma: ClauseId) -> Outcome {
        let (proof, clause) = (self.proof, self.proof.clause(lemma));
        let given = proof.witness(lemma).map(|_| Witness::Given).into_iter();
        let all = given
            .chain(clause.iter().map(|lit| Witness::Pivot(*lit)))
            .chain((2..=clause.len()).map(Witness::Flipped));
        let mut allowed = all.filter(|witness| witness.rule(proof, lemma) <= self.rules).peekable();
        let Some(&suggested) = allowed.peek() else { return Outcome::Failed };
        let trial = self.trial.get_or_insert_with(|| Trial::new(proof));
        trial.occurrences.cover(self.top, lemma);
        let holds = |outcome: &Outcome| matches!(outcome, Outcome::Redundant { unproved, .. } if unproved.is_empty());
        let proved = allowed
            .map(|witness| trial.attempt(&mut self.engine, lemma, witness, false))
            .find(holds);
        proved.unwrap_or_else(|| trial.attempt(&mut self.engine, lemma, suggested, true))
    }
}

impl<'p> Trial<'p> {
    fn new(proof: &'p Proof) -> Trial<'p> {
        let mut images = LitTable::new(proof, Lit::TRUE);
        (0..proof.literal_count() as u32).map(Lit).for_each(|lit| images[lit] = lit);
        let occurrences = Occurrences::new(proof);
        Trial {
            proof,
            occurrences,
            images,
            candidates: Vec::new(),
            shortcuts: Shortcuts::default(),
            image: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// Unless `thorough`, gives up at the first candidate that does not hold.
    fn attempt(
        &mut self,
        engine: &mut WatchEngine,
        lemma: ClauseId,
        witness: Witness,
        thorough: bool,
    ) -> Outcome {
        let Some(mappings) = mappings(&witness.literals(self.proof, lemma)) else {
            return Outcome::Failed;
        };
        for Mapping { from, to } in mappings.iter().copied() {
            (self.images[from], self.images[!from]) = (to, !to);
        }
        self.find_candidates(lemma, &mappings);
        let unproved = self.refute_candidates(engine, lemma, thorough);
        for Mapping { from, .. } in mappings.iter().copied() {
            (self.images[from], self.images[!from]) = (from, !from);
        }
        let mut hints = Vec::with_capacity(self.groups.len() + 16);
        engine.explain_rest(&mut hints);
        hints.reverse();
        hints.append(&mut self.groups);
        Outcome::Redundant { witness, hints: Hints::pack(lemma, hints.into_iter()), unproved }
    }

    /// The live clauses that the witness changes, in rising order, and the lemma itself.
    fn find_candidates(&mut self, lemma: ClauseId, mappings: &[Mapping]) {
        self.candidates.clear();
        for lit in mappings.iter().flat_map(|mapping| [mapping.from, !mapping.from]) {
            if self.images[lit] != Lit::TRUE {
                self.candidates.extend(self.occurrences.live(lit, lemma));
            }
        }
        self.candidates.sort();
        self.candidates.dedup();
        self.candidates.push(lemma);
    }

    fn refute_candidates(
        &mut self,
        engine: &mut WatchEngine,
        lemma: ClauseId,
        thorough: bool,
    ) -> Vec<ClauseId> {
        let (level, mut unproved) = (engine.level(), Vec::new());
        // Shortcuts pay once propagation has cost more than making them would.
        let mut patience = Some(
            engine.work().watch_ticks() + 1000 + SHORTCUT_TICKS * self.candidates.len() as u64,
        );
        self.shortcuts.clear();
        for candidate in self.candidates.iter().copied() {
            if patience.take_if(|ticks| engine.work().watch_ticks() > *ticks).is_some() {
                for lit in self.proof.clause(lemma) {
                    self.shortcuts.extend(self.proof, engine, self.occurrences.live(*lit, lemma));
                }
                if self.proof.witness(lemma).is_some_and(substitutes) {
                    self.shortcuts.extend(
                        self.proof,
                        engine,
                        self.candidates.iter().copied().filter(|id| *id < lemma),
                    );
                }
            }
            self.image.clear();
            self.image.extend(self.proof.clause(candidate).iter().map(|lit| self.images[*lit]));
            if self.image.contains(&Lit::TRUE) {
                continue;
            }
            self.groups.push(Hint::candidate(candidate));
            let holds = engine.refute_image(
                &self.image,
                |engine| self.shortcuts.find(engine, &self.image),
                &mut self.groups,
            );
            engine.backtrack(level);
            engine.work_mut().candidates += 1;
            if !holds {
                unproved.push(candidate);
                if !thorough {
                    break;
                }
            }
        }
        unproved
    }
}
