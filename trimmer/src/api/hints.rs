//! Tells a solver's author when an LRAT proof holds only because the trimmer is generous with hints.

use super::call::Call;
use super::claim::{Kind, OpenClaim};
use crate::base::error::{Error, ErrorKind};
use crate::read::Inputs;
use crate::read::source::Source;
use crate::read::syntax::Format;

impl Call<'_> {
    /// For a proof that has held.
    pub(super) fn review_hints(self, claim: &OpenClaim, inputs: &Inputs) -> Result<(), Error> {
        if self.options.forward && inputs.syntax.format == Format::Lrat {
            self.warn_of_wrong_hints(claim, &inputs.proof)?;
        }
        Ok(())
    }

    /// Gives the proof to the verifier as it is. A refusal changes no verdict.
    pub(super) fn warn_of_wrong_hints(
        self,
        claim: &OpenClaim,
        proof: &Source,
    ) -> Result<(), Error> {
        if !matches!(claim.kind, Kind::Usual | Kind::Symmetries(_) | Kind::Derivation(_)) {
            return Ok(());
        }
        let verifier = claim.add_to(self.built_in_verifier(&claim.formula)?)?.start()?;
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
                self.run.warn(&format!("{warning}, which {subject}: {error}"));
                Ok(())
            }
            verdict => verdict.map(drop),
        }
    }
}
