//! Marks the core: one pass from the empty clause towards the formula, over lemmas with verdicts.
//!
//! Only here is it known which clauses are needed at a step or later. So only here are a witness
//! step's groups chosen, and is a lemma said to fail.

use crate::base::types::ClauseId;
use crate::engine::findings::Finished;
use crate::engine::lemma_check::Exception;
use crate::engine::marks::Marks;
use crate::engine::{Failure, Settled};
use crate::proof::hints::{Hint, Hints};
use crate::proof::witness::Witness;
use crate::proof::{Origin, Proof};
use foldhash::HashMap;

/// What marking costs for each clause that it passes, and for each hint that it follows.
const CLAUSE_TICKS: u64 = 6;
const HINT_TICKS: u64 = 1;

/// Which hints stay in the core once they are final.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    All,
    Needed,
    /// The needed ones go into `Marking::settled`.
    None,
}

pub struct Marking<'p> {
    proof: &'p Proof,
    /// Whether every lemma must hold. Then marking goes on past a failure, to find the first.
    every_lemma: bool,
    keep: Keep,
    pub marks: Marks,
    pub witnesses: HashMap<ClauseId, Witness>,
    /// Needed steps, the latest first.
    pub settled: Vec<Settled>,
    pub failure: Option<Failure>,
}

impl<'p> Marking<'p> {
    /// Goes on from the uses by steps that are final. The claimed clauses are needed in any case.
    pub fn new(
        proof: &'p Proof,
        every_lemma: bool,
        keep: Keep,
        mut last_uses: Vec<ClauseId>,
    ) -> Marking<'p> {
        proof.claimed().for_each(|id| last_uses[id.index()] = proof.goal().next());
        let marks = Marks::new(last_uses);
        let (witnesses, settled) = Default::default();
        Marking { proof, every_lemma, keep, marks, witnesses, settled, failure: None }
    }

    /// Whether a failure has made the rest of the proof pointless.
    pub fn has_ended(&self) -> bool {
        self.failure.is_some() && !self.every_lemma
    }

    /// Makes the steps final that come just before those marked so far. Returns the ticks taken.
    pub fn mark(&mut self, Finished { first, hints: table, mut exceptions }: Finished) -> u64 {
        let mut ticks = CLAUSE_TICKS * table.len() as u64;
        for at in (0..table.len()).rev() {
            table[at.saturating_sub(4)].prefetch();
            let (lemma, hints) = (ClauseId(first.0 + at as u64), &mut table[at]);
            let is_needed = self.marks.is_needed(lemma);
            if is_needed {
                if self.proof.origin(lemma) == Origin::Derived {
                    let cited: Vec<Hint> = self.proof.derivation(lemma).map(Hint::clause).collect();
                    *hints = Hints::pack(lemma, cited.into_iter());
                }
                self.marks.follow_hints(hints.iter(), lemma);
                ticks += HINT_TICKS * hints.iter().len() as u64;
            }
            let exception = exceptions.last_entry().filter(|last| *last.key() == lemma);
            let exception = exception.map(|last| last.remove());
            let witness = exception.and_then(|exception| self.judge(lemma, hints, exception));
            if self.has_ended() {
                break;
            }
            match self.keep {
                Keep::None if is_needed => {
                    self.settled.push(Settled { lemma, hints: std::mem::take(hints), witness });
                }
                Keep::None | Keep::Needed if !is_needed => *hints = Hints::default(),
                _ => self.witnesses.extend(witness.map(|witness| (lemma, witness))),
            }
        }
        ticks
    }

    /// Decides on a lemma that is not RUP, and returns its witness if it has to hold.
    fn judge(
        &mut self,
        lemma: ClauseId,
        hints: &mut Hints,
        exception: Exception,
    ) -> Option<Witness> {
        let is_needed = self.marks.is_needed(lemma);
        if !is_needed && !self.every_lemma {
            return None;
        }
        let Exception::Redundant { witness, unproved } = exception else {
            self.failure = Some(Failure { lemma, candidate: None });
            return None;
        };
        if is_needed {
            // Only the groups of the candidates that are used at this step or later stay.
            let unused = self.marks.follow_groups(hints.iter(), lemma);
            hints.remove(unused.into_iter().map(|(place, _)| place));
        }
        let matters = |candidate: &ClauseId| self.every_lemma || self.marks.is_needed(*candidate);
        if let Some(candidate) = unproved.into_iter().find(matters) {
            self.failure = Some(Failure { lemma, candidate: Some((witness, candidate)) });
        }
        Some(witness)
    }
}
