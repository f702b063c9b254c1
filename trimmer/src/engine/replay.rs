//! Checks the hints that a proof comes with, so that those lemmas need no search.

use super::lemma_check::LemmaCheck;
use super::listed::ListPropagator;
use crate::base::types::ClauseId;
use crate::proof::Proof;
use crate::proof::hints::{Hint, Hints};
use rayon::prelude::*;
use std::sync::Mutex;

/// Hints in no useful order get this many passes, forward and backward in turn.
const MOST_PASSES: usize = 64;

#[derive(Default)]
pub struct Replayed {
    pub(super) verdicts: Vec<LemmaCheck>,
    /// Steps that another calculus checks, each with the clauses that it rests on.
    pub granted: Vec<(ClauseId, Hints)>,
    /// How many lemmas have hints that reach no conflict.
    pub wrong: u64,
}

/// Takes the given hints out of the proof, and replays them all in parallel.
pub fn replay_given(proof: &mut Proof) -> Replayed {
    let (given, proof) = (std::mem::take(&mut proof.given), &*proof);
    let replayers: Vec<_> = (0..rayon::current_num_threads()).map(|_| Mutex::new(None)).collect();
    let verdict = |(index, hints): (usize, Hints)| {
        let lemma = ClauseId::at(index);
        if hints.iter().len() == 0 || proof.is_trivial(lemma) {
            return None;
        }
        let mut replayer = replayers[rayon::current_thread_index().unwrap_or(0)].lock().ok()?;
        let propagator = replayer.get_or_insert_with(|| ListPropagator::new(proof));
        let found = replay(propagator, proof, lemma, &hints);
        Some(found.map(|hints| LemmaCheck::implied(lemma, hints)))
    };
    let tried: Vec<Option<LemmaCheck>> =
        given.into_par_iter().enumerate().filter_map(verdict).collect();
    let wrong = tried.iter().filter(|verdict| verdict.is_none()).count() as u64;
    Replayed { verdicts: tried.into_iter().flatten().collect(), granted: Vec::new(), wrong }
}

/// The hints that the conflict rests on, if the given ones reach one.
fn replay(
    propagator: &mut ListPropagator,
    proof: &Proof,
    lemma: ClauseId,
    given: &Hints,
) -> Option<Hints> {
    let mut live = given.iter().map(Hint::id).filter(|id| proof.is_live(*id, lemma)).collect();
    propagator.enter(lemma);
    let conflict = propagator.propagate(&mut live, MOST_PASSES)?;
    let mut hints = Vec::with_capacity(given.iter().len());
    propagator.explain(conflict, &mut hints);
    Some(Hints::pack(lemma, hints.into_iter()))
}
