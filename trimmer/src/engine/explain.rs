//! A closer look at one lemma, mostly one that failed.

use super::Failure;
use super::bits::ClauseSet;
use super::cold::ColdClauses;
use super::index::Window;
use super::watch::WatchEngine;
use super::witness::Substitution;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::witness::mappings;

/// The literals that are true when propagation stops: with the lemma assumed false, and then the
/// image of the candidate, if one is to blame.
pub fn stuck_assignment(proof: &Proof, failure: Failure) -> Vec<Lit> {
    let lemma = failure.lemma;
    let (cold, needed) = (ColdClauses::new(proof), ClauseSet::new(proof.len()));
    let mut engine = WatchEngine::new(&cold, Window::at(lemma));
    engine.move_to(Window::at(lemma), &needed);
    engine.enter(lemma, &needed);
    if let Some((witness, candidate)) = failure.candidate {
        let mappings = mappings(&witness.literals(proof, lemma)).unwrap_or_default();
        let mut substitution = Substitution::default();
        substitution.set(proof, &mappings);
        engine.refute_image(substitution.apply(proof.clause(candidate)), &mut Vec::new(), &needed);
    }
    let roots = proof.roots.iter().take_while(|root| root.unit < lemma).map(|root| root.lit);
    roots.chain(engine.trail()).collect()
}

/// If the lemma is RUP: the clauses that it uses.
pub fn conflict_of(proof: &Proof, lemma: ClauseId) -> Option<Vec<ClauseId>> {
    let (cold, needed) = (ColdClauses::new(proof), ClauseSet::new(proof.len()));
    let mut engine = WatchEngine::new(&cold, Window::at(lemma));
    engine.move_to(Window::at(lemma), &needed);
    let conflict = engine.enter(lemma, &needed)?;
    Some(engine.hints(conflict).iter().map(|hint| hint.id()).collect())
}

/// If the lemma is RUP once every deletion is undone: the deleted clauses that it then uses.
pub fn deletions_missed(proof: &mut Proof, lemma: ClauseId) -> Vec<ClauseId> {
    let mut live = ClauseSet::new(proof.len());
    (0..lemma.0)
        .map(ClauseId)
        .filter(|id| proof.is_live(*id, lemma))
        .for_each(|id| _ = live.insert(id));
    proof.revive();
    let cold = ColdClauses::new(proof);
    let mut engine = WatchEngine::new(&cold, Window::at(lemma));
    engine.move_to(Window::at(lemma), &live);
    let hints =
        engine.enter(lemma, &live).map(|conflict| engine.hints(conflict)).unwrap_or_default();
    hints.iter().map(|hint| hint.id()).filter(|id| !live.contains(*id)).collect()
}
