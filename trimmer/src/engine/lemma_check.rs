//! What checking one lemma finds.

use crate::base::types::ClauseId;
use crate::proof::hints::Hints;
use crate::proof::witness::Witness;

pub struct LemmaCheck {
    pub lemma: ClauseId,
    /// Of a witness step: a group for every live candidate that the witness shortens or does not
    /// satisfy.
    pub hints: Hints,
    /// `None` if the lemma is RUP, as nearly all are.
    pub exception: Option<Box<Exception>>,
}

/// What there is to say of a lemma that is not RUP.
pub enum Exception {
    /// The groups of the `unproved` candidates are empty: the lemma holds if the core can do
    /// without them.
    Redundant {
        witness: Witness,
        unproved: Vec<ClauseId>,
    },
    Failed,
}

impl LemmaCheck {
    pub fn implied(lemma: ClauseId, hints: Hints) -> LemmaCheck {
        LemmaCheck { lemma, hints, exception: None }
    }

    pub fn failed(lemma: ClauseId) -> LemmaCheck {
        LemmaCheck { lemma, hints: Hints::default(), exception: Some(Box::new(Exception::Failed)) }
    }

    /// Whether the lemma holds in a core that has the clauses for which `is_used` is true.
    pub fn holds(&self, is_used: impl Fn(ClauseId) -> bool) -> bool {
        match self.exception.as_deref() {
            None => true,
            Some(Exception::Redundant { unproved, .. }) => !unproved.iter().copied().any(is_used),
            Some(Exception::Failed) => false,
        }
    }
}
