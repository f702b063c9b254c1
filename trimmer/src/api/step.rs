//! The steps of a certificate as a caller sees them, from each form in which they are stored.

use super::report::dimacs;
use crate::base::types::{ClauseId, Lit};
use crate::parity::{Visitor, is_definition};
use crate::proof::hints::Hint;
use crate::proof::witness::{self, Rule, Witness};
use crate::trim::follow::JournalStep;
use crate::write::certificate::Layout;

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

pub(super) fn addition(part: &Layout, lemma: ClauseId) -> Step {
    let (proof, used) = (part.proof, part.core.witness(lemma));
    let mut clause = proof.clause(lemma).to_vec();
    if let Some(Witness::Pivot(pivot)) = used {
        clause.sort_by_key(|lit| *lit != pivot);
    }
    let witness = used.map_or_else(Vec::new, |used| witness::tidy(&used.literals(proof, lemma)));
    let external = |literals: Vec<Lit>| {
        dimacs(&Vec::from_iter(literals.into_iter().map(|lit| proof.variables.external(lit))))
    };
    let hints = part.core.hints(lemma).iter().map(|hint| signed(hint, part.number(hint.id())));
    let (clause, witness) = (external(clause), external(witness));
    Step::Add { id: part.number(lemma), clause, witness, hints: hints.collect() }
}

pub(super) fn journal_addition(step: &JournalStep) -> Step {
    let is_rat = step.rule != Rule::Rup && step.witness.is_empty();
    let witness = dimacs(if is_rat { &step.clause[..1] } else { step.witness });
    let hints = step.hints.iter().map(|hint| signed(*hint, hint.id().0)).collect();
    Step::Add { id: step.number, clause: dimacs(step.clause), witness, hints }
}

pub(super) struct PublicSteps<Take>(pub Take);

impl<Take: FnMut(Step)> Visitor for PublicSteps<Take> {
    fn add(&mut self, id: ClauseId, clause: &[Lit], hints: &[Hint]) {
        let witness = dimacs(if is_definition(hints) { &clause[..1] } else { &[] });
        let hints = hints.iter().map(|hint| signed(*hint, hint.id().0 + 1)).collect();
        self.0(Step::Add { id: id.0 + 1, clause: dimacs(clause), witness, hints });
    }

    fn delete(&mut self, _: ClauseId, ids: &[ClauseId]) {
        if !ids.is_empty() {
            self.0(Step::Delete(ids.iter().map(|id| id.0 + 1).collect()));
        }
    }
}

fn signed(hint: Hint, number: u64) -> i64 {
    if hint.is_candidate() { -number.cast_signed() } else { number.cast_signed() }
}

pub(super) fn deletion(part: &Layout, clauses: impl Iterator<Item = ClauseId>) -> Option<Step> {
    let ids = Vec::from_iter(clauses.map(|id| part.number(id)));
    (!ids.is_empty()).then_some(Step::Delete(ids))
}
