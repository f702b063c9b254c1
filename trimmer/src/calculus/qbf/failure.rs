//! Puts a step that does not hold into words.

use super::formula::Formula;
use super::qrat_proof::QratProof;
use super::{Claim, Settings};
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::read::source::Source;
use crate::trim::diagnose::Clause;

pub struct FailedStep {
    pub clause: ClauseId,
    /// `None` for a clause that the proof leaves at its end.
    pub offset: Option<usize>,
    /// The first pivot tried, and the candidate that it fails on.
    pub candidate: Option<(Lit, ClauseId)>,
    /// For a universal pivot: a clause with its negation that a resolution path reaches.
    pub path_end: Option<ClauseId>,
}

impl FailedStep {
    pub fn error(
        &self,
        qrat: &QratProof,
        proof: &Source,
        claim: Claim,
        settings: &Settings,
    ) -> Error {
        let formula = &qrat.formula;
        let clause = show(formula, self.clause);
        let Some(offset) = self.offset else {
            let guess = if settings.claim.is_none() { "reaches no conflict, and " } else { "" };
            let cause = format!("the proof {guess}leaves clauses at its end, such as {clause}");
            return Error::not_proved(cause).in_file(&proof.name);
        };
        let cause = match (self.path_end, claim) {
            (Some(_), _) => format!("the clause {clause} cannot be reduced"),
            (None, Claim::False) => format!("the lemma {clause} is neither AT nor QRAT"),
            (None, Claim::True) => format!("the deleted clause {clause} is neither AT nor QRAT"),
        };
        let candidate = self.candidate.map(|(pivot, id)| {
            let pivot = formula.store.variables.external(pivot);
            format!("on {pivot}, the outer resolvent with {} is not AT", show(formula, id))
        });
        let path =
            self.path_end.map(|id| format!("a resolution path leads to {}", show(formula, id)));
        let guess = (settings.claim.is_none() && claim == Claim::True).then(|| {
            "the proof was read as one that the formula is true: see `Claim::value`".to_string()
        });
        let error =
            Error::not_proved(cause).in_file(&proof.name).at(proof.place(offset, qrat.binary));
        [candidate, path, guess].iter().flatten().fold(error, |error, note| error.note(note))
    }
}

pub fn no_conflict(qrat: &QratProof, proof: &Source) -> Error {
    let error = Error::not_proved("the proof ends without a conflict").in_file(&proof.name);
    if qrat.left.is_empty() {
        error.note("it deletes every clause: see `Claim::value` with true")
    } else {
        error
    }
}

/// From a model of the formula that the verifier makes of a circuit. It may be empty.
pub fn counterexample(formula: &Formula, model: &[Lit]) -> Error {
    let quantifiers = formula.quantifiers();
    let is_input =
        |lit: &Lit| quantifiers.get(&lit.var()).is_some_and(|level| level.is_universal());
    let inputs: Vec<Lit> = model.iter().copied().filter(is_input).collect();
    let error = Error::not_proved("these are no Skolem functions: they can falsify the matrix");
    if inputs.is_empty() {
        return error;
    }
    error.note(&format!("they do where the universals are {}", Clause(&inputs)))
}

fn show(formula: &Formula, id: ClauseId) -> String {
    Clause(&Vec::from_iter(formula.external(id))).to_string()
}
