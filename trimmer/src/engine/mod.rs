//! Finds the core of a proof, and hints for each of its lemmas. It knows no file format.

mod bits;
mod checker;
mod cold;
mod explain;
mod findings;
mod index;
mod lanes;
mod lemma_check;
mod listed;
mod marks;
mod nearby;
mod occurrences;
mod replay;
mod schedule;
mod selector;
#[cfg(test)]
mod tests;
mod watch;
mod witness;
mod worker;
mod working_set;
mod worklist;

pub use explain::{conflict_of, deletions_missed, stuck_assignment};
pub use lanes::Isa;
pub use marks::Marks;
pub use replay::{Replayed, replay_given};
pub use schedule::{Checked, Taker, find_core, survey};
pub use selector::Choice;
pub use witness::{Substitution, allowed_witnesses};

use crate::base::cancel::Cancel;
use crate::base::types::ClauseId;
use crate::proof::Proof;
use crate::proof::hints::Hints;
use crate::proof::witness::Rule;
use crate::proof::witness::Witness;
use foldhash::HashMap;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Settings {
    pub engine: Choice,
    /// The instructions for the lane engine; the best there are if `None`.
    pub isa: Option<Isa>,
    /// The shortest segment, in lemmas. If given, any proof is cut into such, and into short waves.
    pub grain: Option<u16>,
    /// The strongest kind of step allowed.
    pub rules: Rule,
    /// Whether lemmas that the core does without must hold too.
    pub every_lemma: bool,
    /// Is told, now and then, how many clauses are done and how many there are.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
    /// Ends the check early.
    pub cancel: Cancel,
}

/// The clauses that the refutation needs, and why each needed lemma holds.
pub struct Core {
    /// By clause: the last lemma that cites it, or 0 if none does.
    last_uses: Arc<Vec<ClauseId>>,
    hints: Vec<Hints>,
    witnesses: HashMap<ClauseId, Witness>,
}

/// A needed lemma that does not hold, and the candidate that broke its witness.
#[derive(Clone, Copy)]
pub struct Failure {
    pub lemma: ClauseId,
    pub candidate: Option<(Witness, ClauseId)>,
}

/// A needed step that is final.
pub struct Settled {
    pub lemma: ClauseId,
    pub hints: Hints,
    pub witness: Option<Witness>,
}

/// Where the check of a stretch starts.
pub struct ResumeState {
    /// As in a `Core`, but only the uses by steps that are final.
    pub last_uses: Vec<ClauseId>,
    /// How many of the last steps are final.
    pub done: u64,
    pub room: MemoryBudget,
}

/// What a check has memory for.
#[derive(Clone, Copy)]
pub struct MemoryBudget {
    /// How many segments may have their engines at once.
    pub segments: usize,
    /// For the hints that are not final yet.
    pub hint_bytes: usize,
}

impl ResumeState {
    /// No step is final yet, and the steps after the stretch need these clauses.
    pub fn needing(proof: &Proof, needed: impl IntoIterator<Item = ClauseId>) -> ResumeState {
        let mut last_uses = bytemuck::zeroed_vec(proof.len());
        for id in needed {
            last_uses[id.index()] = proof.goal().next();
        }
        ResumeState { last_uses, done: 0, room: MemoryBudget::UNLIMITED }
    }
}

impl MemoryBudget {
    const UNLIMITED: MemoryBudget = MemoryBudget { segments: usize::MAX, hint_bytes: usize::MAX };
}

impl Core {
    pub fn without_hints(last_uses: Vec<ClauseId>) -> Core {
        let hints = std::iter::repeat_with(Hints::default).take(last_uses.len()).collect();
        Core { last_uses: Arc::new(last_uses), hints, witnesses: HashMap::default() }
    }

    pub fn last_uses(&self) -> Arc<Vec<ClauseId>> {
        self.last_uses.clone()
    }

    /// The clauses that no step after `lemma` uses, but `lemma` does, in rising order.
    pub fn last_used_by(&self, lemma: ClauseId) -> Vec<ClauseId> {
        let cited = self.hints(lemma).iter().filter(|hint| !hint.is_candidate());
        let mut ids =
            Vec::from_iter(cited.map(|it| it.id()).filter(|id| self.last_use(*id) == lemma));
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    pub fn into_last_uses(self) -> Vec<ClauseId> {
        Arc::unwrap_or_clone(self.last_uses)
    }

    pub fn take(&mut self, lemma: ClauseId) -> Settled {
        let hints = std::mem::take(&mut self.hints[lemma.index()]);
        Settled { lemma, hints, witness: self.witnesses.remove(&lemma) }
    }

    pub fn put(&mut self, Settled { lemma, hints, witness }: Settled) {
        self.hints[lemma.index()] = hints;
        self.witnesses.extend(witness.map(|witness| (lemma, witness)));
    }

    #[inline]
    pub fn last_use(&self, id: ClauseId) -> ClauseId {
        self.last_uses[id.index()]
    }

    #[inline]
    pub fn is_needed(&self, id: ClauseId) -> bool {
        self.last_use(id) != ClauseId(0)
    }

    pub fn hints(&self, lemma: ClauseId) -> &Hints {
        &self.hints[lemma.index()]
    }

    /// The needed lemmas that are not RUP, in no order.
    pub fn witnesses(&self) -> impl Iterator<Item = (ClauseId, Witness)> {
        self.witnesses.iter().map(|(lemma, witness)| (*lemma, *witness))
    }

    /// `None` for a RUP lemma.
    pub fn witness(&self, lemma: ClauseId) -> Option<Witness> {
        self.witnesses.get(&lemma).copied()
    }
}
