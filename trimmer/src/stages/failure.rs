//! What a caller is told about a proof that fails, beyond the cause.

use crate::base::error::{Error, Explanation};
use crate::base::types::dimacs;
use crate::plan::{Feature, Goal, Output, Plan};
use crate::process::failure_folder::KeptFile;
use crate::trim::Statistics;
use crate::trim::diagnose::write_explanation;

/// Adds the facts about the failing lemma, and writes them to their file if one is named.
pub fn explain(plan: &Plan, error: Error, statistics: &Statistics) -> Error {
    let Some(explanation) = &statistics.explanation else { return advise(plan, error) };
    if let Some(path) = plan.call.outputs.path(Output::Explanation) {
        let files = &plan.call.context.files;
        if let Err(unwritten) = files.write_at_once(path, |out| write_explanation(explanation, out))
        {
            return unwritten;
        }
    }
    if let Some(folder) = &plan.call.options.failure_folder {
        // Where this cannot be written, the message still tells.
        drop(folder.write(KeptFile::Explanation, |out| write_explanation(explanation, out)));
    }
    let deleted = explanation.deletions.iter().map(|cited| dimacs(&cited.literals));
    let candidate = explanation.candidate.as_ref();
    let public = Explanation {
        lemma: dimacs(&explanation.lemma.literals),
        witness: candidate.map(|(witness, _)| dimacs(witness)),
        candidate: candidate.map(|(_, cited)| dimacs(&cited.literals)),
        deleted: deleted.collect(),
        assignment: dimacs(&explanation.assignment),
    };
    advise(plan, error.explained(public))
}

/// Points to what could make up for this failure, where the table of combinations allows it.
pub fn advise(plan: &Plan, mut error: Error) -> Error {
    if !error.0.is_repairable {
        return error;
    }
    if plan.could_add(Feature::Repair) {
        error = error.note("`Options::repair` searches for what the proof lacks");
    }
    let lacks_conflict = error.explanation().is_some_and(|it| it.lemma.is_empty());
    let is_open_claim = matches!(plan.goal, Goal::UnsatOrAnswers) && plan.xors.is_none();
    if lacks_conflict && is_open_claim && plan.could_add(Feature::Assumptions) {
        error =
            error.note("if the solver had assumptions, give them with `Claim::under_assumptions`");
    }
    error
}
