//! Puts a failure into words that a solver's author can act on.

mod explanation_file;
mod file;

pub use explanation_file::write_explanation;
pub use file::{annotate, certificate_cause, likely_cause};

use super::revival::{self, Revival};
use crate::base::error::{Error, Place, printable};
use crate::base::types::{ClauseId, Lit};
use crate::engine::{self, Failure};
use crate::proof::witness::{Rule, Witness};
use crate::proof::{Origin, Proof};
use crate::read::Inputs;
use std::fmt;

/// A message shows at most this many literals of a clause.
const SHOWN: usize = 40;

const NO_REFUTATION: &str =
    "the proof ends without the empty clause, and propagation finds no conflict";

/// A clause, and where a file has it.
#[derive(Clone)]
pub struct Cited {
    pub literals: Vec<Lit>,
    /// `None` for a root literal, which may stand in no file as a clause of its own.
    pub at: Option<(String, Place)>,
}

/// A lemma that does not hold. All literals are numbered as in the files.
#[derive(Clone)]
pub struct Explanation {
    pub lemma: Cited,
    pub cause: &'static str,
    /// The witness, and the candidate that it fails on.
    pub candidate: Option<(Vec<Lit>, Cited)>,
    /// The deletions without which the lemma would be RUP.
    pub deletions: Vec<Cited>,
    /// The literals that are true when propagation stops.
    pub assignment: Vec<Lit>,
    /// The lemma's offset, if a file has it.
    pub offset: Option<usize>,
    /// Why those deletions may not be to blame.
    pub revival: Option<Revival>,
}

pub fn changed(inputs: &Inputs) -> Error {
    Error::bad_input("the file changed while it was read").in_file(&inputs.proof.name)
}

/// `proof` is the one that failed, read again with the offset of each step.
pub fn explain(
    inputs: &Inputs,
    mut proof: Proof,
    failure: Failure,
    rules: Rule,
) -> Result<Explanation, Error> {
    if failure.lemma > proof.goal() {
        return Err(changed(inputs));
    }
    let lemma = failure.lemma;
    let external = |literals: Vec<Lit>| {
        literals.into_iter().map(|lit| proof.variables.external(lit)).collect::<Vec<_>>()
    };
    let mut assignment = external(engine::stuck_assignment(&proof, failure));
    assignment.sort_unstable();
    let candidate = failure.candidate.map(|(witness, candidate)| {
        (
            external(witness.literals(&proof, lemma)),
            cite(inputs, &proof, candidate, proof.offsets[candidate.index()].added),
        )
    });
    let cause = cause(&proof, failure, rules);
    let (deletions, revival) = revival::examine(&mut proof, lemma);
    let deleted_at = |id: ClauseId| Some((proof.offsets[id.index()].deleted?, id));
    let mut deletions: Vec<(usize, ClauseId)> =
        deletions.into_iter().filter_map(deleted_at).collect();
    deletions.sort_unstable();
    let deleted = |(offset, id): (usize, ClauseId)| Cited {
        at: Some(inputs.locate(offset)),
        ..cite(inputs, &proof, id, None)
    };
    let deletions = deletions.into_iter().map(deleted).collect();
    let offset = proof.offsets[lemma.index()].added;
    let lemma = cite(inputs, &proof, lemma, offset.or_else(|| Some(inputs.proof_end())));
    Ok(Explanation { lemma, cause, candidate, deletions, assignment, offset, revival })
}

fn cite(inputs: &Inputs, proof: &Proof, id: ClauseId, offset: Option<usize>) -> Cited {
    let at = offset.map(|offset| match (proof.origin(id), &inputs.target) {
        (Origin::Input, _) => inputs.locate_input(offset),
        (Origin::Target, Some(target)) => (target.name.clone(), target.place(offset, false)),
        _ => inputs.locate(offset),
    });
    Cited { literals: proof.external(id).collect(), at }
}

fn cause(proof: &Proof, Failure { lemma, candidate }: Failure, rules: Rule) -> &'static str {
    let given = proof.witness(lemma).map(|_| Witness::Given.rule(proof, lemma));
    match candidate {
        _ if proof.offsets[lemma.index()].added.is_none() => NO_REFUTATION,
        _ if proof.origin(lemma) == Origin::Target => {
            "of the target does not follow from the clauses that are live when the proof ends"
        }
        _ if proof.clause(lemma).is_empty() => {
            "the empty clause does not follow: propagation finds no conflict"
        }
        _ if rules == Rule::Rup => "is not RUP, and only RUP steps are allowed",
        _ if given > Some(rules) => {
            "has a witness that the allowed rules exclude, and fails without it"
        }
        Some((Witness::Given, _)) => "is not RUP, and its witness fails",
        Some(_) => "is neither RUP nor RAT",
        None => "is not RUP, and its witness is inconsistent or ends in half a pair",
    }
}

impl Explanation {
    /// Whether all that is wrong is that the proof stops.
    pub fn is_unfinished(&self) -> bool {
        self.cause == NO_REFUTATION
    }

    pub fn error(&self) -> Error {
        let mut message = self.cause.to_string();
        if !self.lemma.literals.is_empty() {
            message = format!("lemma {} {message}", Clause(&self.lemma.literals));
        }
        if let Some((witness, candidate)) = &self.candidate {
            message += &format!(
                "\n  on pivot {}, the candidate {candidate} reaches no conflict",
                witness[0]
            );
        }
        for deletion in self.deletions.iter().take(3) {
            message += &format!("\n  it would hold but for the deletion of {deletion}");
        }
        if self.deletions.len() > 3 {
            message += &format!(" and {} more", self.deletions.len() - 3);
        }
        let error = Error::not_proved(message).repairable();
        self.lemma.at.iter().fold(error, |error, (file, place)| error.in_file(file).at(*place))
    }
}

/// Literals as a message shows them.
pub struct Clause<'a>(pub &'a [Lit]);

impl fmt::Display for Clause<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("[")?;
        self.0.iter().take(SHOWN).try_for_each(|lit| write!(out, "{lit} "))?;
        out.write_str(if self.0.len() > SHOWN { "... 0]" } else { "0]" })
    }
}

impl fmt::Display for Cited {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.at {
            Some((file, place)) => {
                write!(out, "{} ({}: {place})", Clause(&self.literals), printable(file))
            }
            None => write!(out, "{} (implied by the steps before)", Clause(&self.literals)),
        }
    }
}
