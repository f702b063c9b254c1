//! Stage one under assumptions.

use super::call::{Call, Outputs};
use super::certificate::Certificate;
use super::claim::OpenClaim;
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::calculus::incremental::assumptions::{guess_core, join};
use crate::read::Inputs;
use foldhash::HashSet;

impl Call<'_> {
    /// Tries the assumptions that the proof ends with first, so that the core is the solver's. A proof
    /// that takes the assumptions for unit clauses may need others too.
    pub(super) fn trim_under(
        self,
        claim: &OpenClaim,
        inputs: &Inputs,
    ) -> Result<Certificate, Error> {
        let assumptions = &claim.assumptions;
        let is_worthwhile =
            assumptions.len() > 1 && !self.options.uses_disk() && !self.options.repair;
        // Whatever is wrong with the files comes up again below, with its likely cause.
        let guess = is_worthwhile.then(|| guess_core(inputs, assumptions).ok()).flatten().flatten();
        if let Some(kept) = guess.filter(|kept| !assumptions.iter().all(|lit| kept.contains(lit))) {
            let without_files = Call { outputs: &Outputs::default(), ..self };
            match without_files.trim_with_units(claim, inputs, Some(&kept)) {
                Err(error) if error.kind() == ErrorKind::NotProved => {}
                outcome => return outcome,
            }
        }
        self.trim_with_units(claim, inputs, None)
    }

    fn trim_with_units(
        self,
        claim: &OpenClaim,
        inputs: &Inputs,
        kept: Option<&HashSet<Lit>>,
    ) -> Result<Certificate, Error> {
        let joined = join(inputs, &claim.assumptions, kept)?;
        let inputs = Inputs { formula: joined.source, ..inputs.read_as(inputs.syntax) };
        Ok(self.trim_formula(claim, &inputs)?.with_own_clauses(joined.own_clauses))
    }

    /// Adds advice where a proof lacks only its conflict.
    pub(super) fn suggest_assumptions(self, error: Error) -> Error {
        let lacks_conflict = error.explanation().is_some_and(|it| it.lemma.is_empty());
        if !lacks_conflict || !error.0.is_repairable {
            return error;
        }
        error.note("if the solver had assumptions, give them with `Claim::under_assumptions`")
    }
}
