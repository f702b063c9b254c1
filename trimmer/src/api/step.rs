//! The steps of a certificate as a caller sees them.

use crate::base::types::{ClauseId, dimacs};
use crate::proof::hints::Hint;
use crate::write::hinted::{HintedStep, Visitor};

/// A step of a certificate, as in LRAT.
///
/// Literals are numbered as in DIMACS. The formula's clauses have the ids from 1 on.
///
/// ```
/// let mut lemmas = 0;
/// let certificate = ratchet::trim(b"p cnf 1 2\n1 0\n-1 0\n", b"0\n")?;
/// certificate.for_each_step(|step| lemmas += u32::from(matches!(step, ratchet::Step::Add { .. })))?;
/// assert!(lemmas > 0);
/// # Ok::<(), ratchet::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Adds a lemma.
    #[non_exhaustive]
    Add {
        /// Greater than every id before it.
        id: u64,
        /// The lemma. If it has a witness, the pivot comes first.
        clause: Vec<i32>,
        /// Empty for RUP, the pivot for RAT, and else as in an LPR or LSR file, from the pivot on.
        witness: Vec<i32>,
        /// The ids of the clauses to propagate. A negative one heads the group of that candidate.
        hints: Vec<i64>,
    },
    /// Deletes the clauses with these ids, which no later step uses.
    Delete(Vec<u64>),
}

pub(super) struct PublicSteps<Take>(pub Take);

impl<Take: FnMut(Step)> Visitor for PublicSteps<Take> {
    fn add(&mut self, step: HintedStep) {
        self.0(Step::Add {
            id: step.id.number(),
            clause: dimacs(step.clause),
            witness: dimacs(step.full_witness()),
            hints: step.hints.iter().copied().map(signed).collect(),
        });
    }

    fn delete(&mut self, _: ClauseId, ids: &[ClauseId]) {
        self.0(Step::Delete(ids.iter().map(|id| id.number()).collect()));
    }
}

fn signed(hint: Hint) -> i64 {
    let number = hint.id().number().cast_signed();
    if hint.is_candidate() { -number } else { number }
}
