//! A closer look at a lemma that failed.

use super::Failure;
use super::bits::ClauseSet;
use super::watch::WatchEngine;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::witness::mappings;

/// The literals that are true when propagation stops: with the lemma assumed false, and then the
/// image of the candidate, if one is to blame.
pub fn stuck_assignment(proof: &Proof, failure: Failure) -> Vec<Lit> {
    let lemma = failure.lemma;
    let mut engine = WatchEngine::new(proof);
    engine.cover(lemma, lemma, &ClauseSet::new(proof.len()));
    engine.enter(lemma);
    if let Some((witness, candidate)) = failure.candidate {
        let mappings = mappings(&witness.literals(proof, lemma)).unwrap_or_default();
        let image =
            |lit: &Lit| match mappings.iter().find(|mapping| mapping.from.var() == lit.var()) {
                Some(mapping) if mapping.from == *lit => mapping.to,
                Some(mapping) => !mapping.to,
                None => *lit,
            };
        engine.refute_image(
            &proof.clause(candidate).iter().map(image).collect::<Vec<_>>(),
            |_| None,
            &mut Vec::new(),
        );
    }
    let roots = proof.roots.iter().take_while(|root| root.unit < lemma).map(|root| root.lit);
    roots.chain(engine.trail().iter().copied()).collect()
}

/// If the lemma is RUP once every deletion is undone: the deleted clauses that it then uses.
pub fn deletions_missed(proof: &mut Proof, lemma: ClauseId) -> Vec<ClauseId> {
    let mut live = ClauseSet::new(proof.len());
    (0..lemma.0)
        .map(ClauseId)
        .filter(|id| proof.is_live(*id, lemma))
        .for_each(|id| live.insert(id));
    proof.revive();
    let mut engine = WatchEngine::new(proof);
    engine.cover(lemma, lemma, &live);
    let hints = engine.enter(lemma).map(|conflict| engine.hints(conflict)).unwrap_or_default();
    hints.iter().map(|hint| hint.id()).filter(|id| !live.contains(*id)).collect()
}
