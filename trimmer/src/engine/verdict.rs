//! What checking one lemma finds.

use crate::base::types::ClauseId;
use crate::proof::hints::Hints;
use crate::proof::witness::Witness;

pub enum Outcome {
    /// RUP.
    Implied(Hints),
    /// The hints hold a group for every live candidate, but those of the `unproved` ones are
    /// empty: the lemma holds if the core can do without them.
    Redundant {
        witness: Witness,
        hints: Hints,
        unproved: Vec<ClauseId>,
    },
    Failed,
}

impl Outcome {
    pub fn hints(&self) -> Option<&Hints> {
        match self {
            Outcome::Implied(hints) | Outcome::Redundant { hints, .. } => Some(hints),
            Outcome::Failed => None,
        }
    }
}

pub struct Verdict {
    pub lemma: ClauseId,
    pub outcome: Outcome,
}
