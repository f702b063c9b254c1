//! Tells a solver's author when an LRAT proof holds only because the trimmer is generous with hints.

use crate::base::error::{Error, ErrorKind};
use crate::plan::Plan;
use crate::read::source::Source;

/// Gives a proof that has held to the verifier as it is. A refusal changes no verdict.
pub fn warn_of_wrong_hints(plan: &Plan, proof: &Source) -> Result<(), Error> {
    // A solver that gets the assumptions in another way than as clauses has other ids.
    if !plan.assumptions().is_empty() {
        return Ok(());
    }
    let verifier = plan.with_claim(plan.call.built_in_verifier(&plan.formula)?)?.start()?;
    let fed = verifier.feed(&proof.name, |pipe| {
        // Writing fails only once the verifier has its verdict.
        drop(proof.write_to(pipe));
        Ok(())
    });
    match fed.map_err(|error| Error::io(&proof.name, &error))? {
        Err(error) if matches!(error.kind(), ErrorKind::NotProved | ErrorKind::BadInput) => {
            let has_wrong_hints = error.kind() == ErrorKind::NotProved;
            let subject = if has_wrong_hints { "has wrong hints" } else { "is no certificate" };
            let warning = "every lemma holds, but 'ratchet verify' would refuse the proof";
            plan.call.context.warn(&format!("{warning}, which {subject}: {error}"));
            Ok(())
        }
        verdict => verdict.map(drop),
    }
}
