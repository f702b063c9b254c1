//! Checks the hints that a proof comes with, so that those lemmas need no search.

use super::table::LitTable;
use super::verdict::{Outcome, Verdict};
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::hints::{Hint, Hints};
use rayon::prelude::*;
use std::sync::Mutex;

/// Hints in no useful order get this many passes, forward and backward in turn.
const MOST_PASSES: usize = 64;

#[derive(Default)]
pub struct Replayed {
    pub(super) verdicts: Vec<Verdict>,
    /// How many lemmas have hints that reach no conflict.
    pub wrong: u64,
}

/// Takes the given hints out of the proof, and replays them all in parallel.
pub fn replay_given(proof: &mut Proof) -> Replayed {
    let (given, proof) = (std::mem::take(&mut proof.given), &*proof);
    let replayers: Vec<_> = (0..rayon::current_num_threads()).map(|_| Mutex::new(None)).collect();
    let replay = |(index, hints): (usize, Hints)| {
        let lemma = ClauseId::at(index);
        if hints.iter().len() == 0 || proof.is_trivial(lemma) {
            return None;
        }
        let mut replayer = replayers[rayon::current_thread_index().unwrap_or(0)].lock().ok()?;
        let found = replayer.get_or_insert_with(|| Replayer::new(proof)).replay(lemma, &hints);
        Some(found.map(|hints| Verdict { lemma, outcome: Outcome::Implied(hints) }))
    };
    let tried: Vec<Option<Verdict>> =
        given.into_par_iter().enumerate().filter_map(replay).collect();
    let wrong = tried.iter().filter(|verdict| verdict.is_none()).count() as u64;
    Replayed { verdicts: tried.into_iter().flatten().collect(), wrong }
}

struct Replayer<'p> {
    proof: &'p Proof,
    /// A literal is false at the times after its entry: 0 while it is assumed or propagated.
    false_after: LitTable<ClauseId>,
    seen: LitTable<bool>,
    fired: Vec<(ClauseId, Lit)>,
}

impl<'p> Replayer<'p> {
    fn new(proof: &'p Proof) -> Replayer<'p> {
        let mut false_after = LitTable::new(proof, ClauseId::NEVER);
        proof.roots.iter().for_each(|root| false_after[!root.lit] = root.unit);
        Replayer { proof, false_after, seen: LitTable::new(proof, false), fired: Vec::new() }
    }

    /// The hints that the conflict rests on, with the root units that they need.
    fn replay(&mut self, lemma: ClauseId, given: &Hints) -> Option<Hints> {
        let clause = self.proof.clause(lemma);
        clause.iter().for_each(|lit| self.false_after[*lit] = ClauseId(0));
        let hints = self.propagate(lemma, given).map(|conflict| self.analyse(lemma, conflict));
        for lit in clause.iter().copied().chain(self.fired.drain(..).map(|(_, unit)| !unit)) {
            self.false_after[lit] = self.proof.unit(!lit);
        }
        hints
    }

    fn propagate(&mut self, lemma: ClauseId, given: &Hints) -> Option<ClauseId> {
        let mut waiting: Vec<ClauseId> =
            given.iter().map(Hint::id).filter(|id| self.proof.is_live(*id, lemma)).collect();
        for _ in 0..MOST_PASSES {
            let mut open_ones = Vec::new();
            for id in waiting.iter().copied() {
                let mut open =
                    self.proof.clause(id).iter().filter(|lit| self.false_after[**lit] >= lemma);
                match (open.next(), open.next()) {
                    (None, _) => return Some(id),
                    (Some(unit), None) if self.false_after[!*unit] < lemma => {}
                    (Some(&unit), None) => {
                        self.false_after[!unit] = ClauseId(0);
                        self.fired.push((id, unit));
                    }
                    _ => open_ones.push(id),
                }
            }
            if open_ones.len() == waiting.len() {
                break;
            }
            open_ones.reverse();
            waiting = open_ones;
        }
        None
    }

    fn analyse(&mut self, lemma: ClauseId, conflict: ClauseId) -> Hints {
        let proof = self.proof;
        let (mut hints, mut seen) = (vec![Hint::clause(conflict)], proof.clause(lemma).to_vec());
        seen.iter().for_each(|lit| self.seen[*lit] = true);
        let mut see = |table: &mut LitTable<bool>, id: ClauseId| {
            seen.extend(
                proof.clause(id).iter().filter(|lit| !std::mem::replace(&mut table[**lit], true)),
            );
        };
        see(&mut self.seen, conflict);
        for (id, unit) in self.fired.iter().rev() {
            if self.seen[!*unit] {
                hints.push(Hint::clause(*id));
                see(&mut self.seen, *id);
            }
        }
        let units = seen[proof.clause(lemma).len()..].iter().map(|lit| proof.unit(!*lit));
        hints.extend(units.filter(|unit| *unit < lemma).map(Hint::clause));
        seen.iter().for_each(|lit| self.seen[*lit] = false);
        Hints::pack(lemma, hints.into_iter().rev())
    }
}
