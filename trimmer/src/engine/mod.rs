//! Finds the core of a proof, and hints for each of its lemmas. It knows no file format.

mod agenda;
mod arena;
mod autopsy;
mod bits;
mod board;
mod choice;
mod lanes;
mod ledger;
mod occurrences;
mod redundancy;
mod replay;
mod schedule;
mod scout;
mod scouting;
mod shortcuts;
mod table;
mod verdict;
mod watch;
pub mod work;
mod worker;

pub use arena::ClauseRef;
pub use autopsy::{deletions_missed, stuck_assignment};
pub use choice::Choice;
pub use lanes::Isa;
pub use replay::{Replayed, replay_given};
pub use schedule::{continue_core, find_core, survey};
pub use watch::{Propagator, Tier};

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
    /// The scale of the segments that threads take, in lemmas. If given, any proof is cut into them.
    pub grain: Option<u16>,
    /// The strongest kind of step allowed.
    pub rules: Rule,
    /// Whether lemmas that the core does without must hold too.
    pub every_lemma: bool,
    /// Is told, now and then, how many clauses are done and how many there are.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
    /// Ends the check early.
    #[allow(dead_code)]
    pub cancel: crate::base::cancel::Cancel,
}

/// The clauses that the refutation needs, and why each needed lemma holds.
pub struct Core {
    /// By clause: the last lemma that cites it, or 0 if none does.
    last_uses: Vec<ClauseId>,
    hints: Vec<Hints>,
    witnesses: HashMap<ClauseId, Witness>,
}

/// A needed lemma that does not hold, and the candidate that broke its witness.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Failure {
    pub lemma: ClauseId,
    pub candidate: Option<(Witness, ClauseId)>,
}

/// A needed step that is final.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Settled {
    pub lemma: ClauseId,
    pub hints: Hints,
    witness: Option<Witness>,
}

/// Where a check starts that is part of a longer one.
pub struct Handover {
    /// As in a `Core`, but only the uses by steps that are final.
    pub last_uses: Vec<ClauseId>,
    /// How many of the last steps are final.
    pub done: u64,
    /// The most threads that there is memory for.
    pub workers: usize,
}

impl Settings {
    fn isa(&self, proof: &Proof) -> Isa {
        self.isa.unwrap_or_else(|| Isa::best(proof))
    }

    /// Tells that all is done above `frontier`.
    fn tell_progress(&self, proof: &Proof, frontier: ClauseId) {
        if let Some(progress) = &self.progress {
            progress(proof.goal().0 - frontier.0, (proof.len() - proof.inputs) as u64);
        }
    }
}

impl Core {
    pub fn without_hints(last_uses: Vec<ClauseId>) -> Core {
        let hints = std::iter::repeat_with(Hints::default).take(last_uses.len()).collect();
        Core { last_uses, hints, witnesses: HashMap::default() }
    }

    pub fn into_last_uses(self) -> Vec<ClauseId> {
        self.last_uses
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

    /// `None` for a RUP lemma.
    pub fn witness(&self, lemma: ClauseId) -> Option<Witness> {
        self.witnesses.get(&lemma).copied()
    }
}
