//! Proves a lemma from the clauses around it in the proof, before any engine sees it.
//!
//! A solver that simplifies its formula adds a resolvent or a rewritten clause, and then deletes the
//! clauses that it came from. On a large formula most lemmas are of that kind. An engine would
//! propagate through thousands of other clauses before it met the right two.
//!
//! The same holds for an easy query of an incremental run, which a few inputs refute. An engine would
//! first try the clauses that other queries have used, and so take time quadratic in their number.

use super::cold::ColdClauses;
use super::index::Window;
use super::lemma_check::{Exception, LemmaCheck};
use super::listed::ListPropagator;
use super::occurrences::OccurrenceFinder;
use crate::base::types::{ClauseId, Lit};
use crate::proof::hints::{Hint, Hints};
use crate::proof::witness::{Rule, Witness};
use crate::proof::{Origin, Proof};
use crate::propagate::work::Work;
use foldhash::HashMap;

/// The clauses tried are the first so many to die, within this many steps after the lemma, and
/// this many from just before it.
const DYING: usize = 64;
const DYING_WITHIN: u64 = 100;
const YOUNG: u64 = 3;
const PASSES: usize = 4;
/// A clause that dies at once may have been rewritten in up to this many literals.
const REWRITTEN: usize = 8;
/// A literal with more clauses under its key than this is not worth looking up.
const LONGEST_LOOKUP: usize = 200;
const REMEMBERED: usize = 1 << 14;
/// A query is easy if it takes no more than this many lemmas.
const EASY_QUERY: u64 = 4;
/// Its steps are tried on the clauses under keys that have at most this many, for so many rounds.
const SHORT_LIST: usize = 32;
const QUERY_ROUNDS: usize = 8;
/// A round is not started on more than this many clauses for each literal of the step.
const CLAUSES_PER_LITERAL: usize = 64;
const USUAL_PATIENCE: Patience = Patience { misses: 16, retry: 8 };
/// In a dense proof, the lanes check a lemma for about the price of two tries.
const DENSE_PATIENCE: Patience = Patience { misses: 4, retry: 32 };

/// After so many `misses` in a row, only one lemma in every `retry` is tried.
#[derive(Clone, Copy)]
struct Patience {
    misses: u64,
    retry: u64,
}

pub struct NearbyChecker<'p> {
    cold: &'p ColdClauses<'p>,
    proof: &'p Proof,
    rules: Rule,
    propagator: ListPropagator<'p>,
    occurrences: OccurrenceFinder<'p>,
    /// How many clauses of `Proof::by_death` outlive the last lemma.
    outliving: usize,
    /// By literal, the clause that last made it false.
    reasons: HashMap<Lit, ClauseId>,
    patience: Patience,
    misses: u64,
    nearby: Vec<ClauseId>,
    waiting: Vec<ClauseId>,
    found: Vec<ClauseId>,
    hints: Vec<Hint>,
    work: Work,
}

impl<'p> NearbyChecker<'p> {
    pub fn new(cold: &'p ColdClauses<'p>, rules: Rule) -> NearbyChecker<'p> {
        NearbyChecker {
            cold,
            proof: cold.proof,
            rules,
            propagator: ListPropagator::new(cold.proof),
            occurrences: cold.occurrences.finder(),
            outliving: 0,
            reasons: HashMap::default(),
            patience: if cold.proof.is_dense() { DENSE_PATIENCE } else { USUAL_PATIENCE },
            misses: 0,
            nearby: Vec::new(),
            waiting: Vec::new(),
            found: Vec::new(),
            hints: Vec::new(),
            work: Work::default(),
        }
    }

    pub fn work(&self) -> Work {
        Work { nearby_clauses: self.propagator.visits, ..self.work }
    }

    /// `None` says nothing about the lemma.
    pub fn check(&mut self, lemma: ClauseId) -> Option<LemmaCheck> {
        self.misses += 1;
        if self.misses > self.patience.misses && !self.misses.is_multiple_of(self.patience.retry) {
            return None;
        }
        self.work.nearby_tries += 1;
        self.hints.clear();
        self.gather(lemma);
        let is_implied = self.is_implied(lemma) || self.ends_easy_query(lemma);
        let witness = if is_implied { None } else { Some(self.pivot(lemma)?) };
        self.misses = 0;
        self.work.nearby_lemmas += 1;
        self.work.hints += self.hints.len() as u64;
        let redundant = |witness| Box::new(Exception::Redundant { witness, unproved: Vec::new() });
        let hints = Hints::pack(lemma, self.hints.iter().copied());
        Some(LemmaCheck { lemma, hints, exception: witness.map(redundant) })
    }

    /// Lists the live clauses that die soon, in that order, and then the youngest.
    fn gather(&mut self, lemma: ClauseId) {
        let proof = self.proof;
        self.outliving = proof.outliving_from(self.outliving, lemma);
        let horizon = ClauseId(lemma.0 + DYING_WITHIN);
        let dying = proof.by_death[..self.outliving].iter().rev().take(DYING).copied();
        self.nearby.clear();
        self.nearby
            .extend(dying.take_while(|id| proof.death(*id) <= horizon).filter(|id| *id < lemma));
        if !self.nearby.is_empty() {
            let young = (lemma.0.saturating_sub(YOUNG)..lemma.0).map(ClauseId);
            self.nearby.extend(young.filter(|id| proof.is_live(*id, lemma)));
        }
    }

    fn is_implied(&mut self, lemma: ClauseId) -> bool {
        let Some(&first) = self.nearby.first() else { return false };
        self.propagator.enter(lemma);
        let dies_at_once = self.proof.death(first) == lemma.next();
        // The clause that the lemma replaces often needs only root units.
        if dies_at_once && self.refutes(&[first]) {
            return true;
        }
        self.waiting.clone_from(&self.nearby);
        self.waiting.iter().for_each(|id| self.proof.prefetch_place(*id));
        self.waiting.iter().for_each(|id| self.proof.prefetch_clause(*id));
        self.propagates() || (dies_at_once && self.is_rewritten(first, lemma))
    }

    /// Whether a target, or a lemma just before one, follows from the clauses that its literals lead
    /// to. Only inputs and the youngest lemmas take part, so that no older lemma joins the core.
    fn ends_easy_query(&mut self, lemma: ClauseId) -> bool {
        let (proof, by_key) = (self.proof, &self.cold.by_key);
        let mut next = (lemma.0..=proof.goal().0.min(lemma.0 + EASY_QUERY)).map(ClauseId);
        if !next.any(|id| proof.origin(id) == Origin::Target) {
            return false;
        }
        let takes_part =
            |id: ClauseId| proof.origin(id) == Origin::Input || id.0 + EASY_QUERY >= lemma.0;
        let most_clauses = CLAUSES_PER_LITERAL * proof.clause(lemma).len();
        self.propagator.enter(lemma);
        self.waiting.clear();
        let mut looked_up = 0;
        for _ in 0..QUERY_ROUNDS {
            for lit in self.propagator.falsified(looked_up) {
                looked_up += 1;
                if by_key.count(lit) <= SHORT_LIST {
                    self.work.index_entries += by_key.find(lit, Window::at(lemma), |entry| {
                        self.waiting.extend(Some(entry.id()).filter(|id| takes_part(*id)));
                    });
                }
            }
            if self.waiting.len() > most_clauses {
                return false;
            }
            if self.propagates() {
                return true;
            }
            if self.propagator.falsified(looked_up).next().is_none() {
                return false;
            }
        }
        false
    }

    fn refutes(&mut self, clauses: &[ClauseId]) -> bool {
        self.waiting.clear();
        self.waiting.extend(clauses);
        self.propagates()
    }

    /// Whether the waiting clauses lead to a conflict. If so, appends its hints.
    fn propagates(&mut self) -> bool {
        let conflict = self.propagator.propagate(&mut self.waiting, PASSES);
        conflict.inspect(|id| self.propagator.explain(*id, &mut self.hints)).is_some()
    }

    /// Whether one more clause for each of its other literals makes `old` false, as when literals
    /// are replaced by equivalent ones.
    fn is_rewritten(&mut self, old: ClauseId, lemma: ClauseId) -> bool {
        self.propagator.enter(lemma);
        let clause = self.proof.clause(old).iter().copied();
        let open: Vec<Lit> = clause.filter(|lit| !self.propagator.is_false(*lit)).collect();
        if open.len() > REWRITTEN {
            return false;
        }
        let reasons = open.into_iter().map(|lit| self.find_reason(lit, lemma));
        let reasons: Option<Vec<ClauseId>> = reasons.chain([Some(old)]).collect();
        reasons.is_some_and(|reasons| self.refutes(&reasons))
    }

    /// A clause with the negation of `lit` that propagates.
    fn find_reason(&mut self, lit: Lit, lemma: ClauseId) -> Option<ClauseId> {
        if let Some(&known) = self.reasons.get(&lit)
            && self.proof.is_live(known, lemma)
            && self.propagator.fires(known)
        {
            return Some(known);
        }
        self.found.clear();
        self.work.index_entries +=
            self.cold.by_key.find(!lit, Window::at(lemma), |entry| self.found.push(entry.id()));
        // The equivalences that a solver uses are among its latest lemmas.
        let latest = &self.found[self.found.len().saturating_sub(LONGEST_LOOKUP)..];
        let reason = latest.iter().rev().copied().find(|id| self.propagator.fires(*id))?;
        if self.reasons.len() == REMEMBERED {
            self.reasons.clear();
        }
        self.reasons.insert(lit, reason);
        Some(reason)
    }

    /// The witness of a lemma that is RAT on a variable that the proof has just brought in.
    fn pivot(&mut self, lemma: ClauseId) -> Option<Witness> {
        let proof = self.proof;
        let pivot = *proof.clause(lemma).first()?;
        if self.rules < Rule::Rat
            || !self.cold.occurrences.is_new(pivot.var(), lemma)
            || proof.origin(lemma) != Origin::Lemma
            || proof.witness(lemma).is_some()
            || proof.unit(!pivot) < lemma
        {
            return None;
        }
        self.found.clear();
        self.occurrences.find(!pivot, lemma, &mut self.found, &mut self.work);
        for at in 0..self.found.len() {
            let candidate = self.found[at];
            self.work.candidates += 1;
            self.hints.push(Hint::candidate(candidate));
            let image = proof.clause(candidate).iter().filter(|lit| **lit != !pivot);
            self.propagator.enter(lemma);
            if image.clone().any(|lit| self.propagator.is_false(!*lit)) {
                continue;
            }
            image.for_each(|lit| self.propagator.assume_false(*lit));
            self.waiting.clone_from(&self.nearby);
            self.waiting.iter().for_each(|id| self.proof.prefetch_place(*id));
            self.waiting.iter().for_each(|id| self.proof.prefetch_clause(*id));
            if !self.propagates() {
                return None;
            }
        }
        Some(Witness::Pivot(pivot))
    }
}
