//! Formulas with `x` lines, and stage one for a proof with XOR steps.

use super::call::Call;
use super::certificate::{Certificate, Stored};
use super::claim::{Kind, OpenClaim};
use crate::base::error::{Error, ErrorKind};
use crate::calculus::xor::{self, XorFormula};
use crate::read::Inputs;
use crate::read::source::Source;
use crate::trim::{self, Tally};

impl Call<'_> {
    /// `None` for a formula of clauses alone. Some outputs have no place for an XOR.
    pub(super) fn read_xors(self, formula: &Source) -> Result<Option<XorFormula>, Error> {
        let ignore_header = self.options.common.ignore_header;
        let xors =
            self.on_threads(|| XorFormula::read(formula, ignore_header, &self.run.cancel))?;
        if xors.is_some() && self.outputs.lean.is_some() {
            let cause =
                "a formula with XORs has no certificate for Lean, whose formulas are clauses";
            return Err(Error::bad_input(cause).in_file(&formula.name));
        } else if xors.is_some() && self.wants_extras() {
            let cause =
                "has XORs, so the core, lemmas and trace are those of its encoding in clauses";
            self.run.warn(&format!("{} {cause}", formula.name));
        }
        Ok(xors)
    }

    pub(super) fn trim_xor_proof(
        self,
        claim: &OpenClaim,
        inputs: &Inputs,
    ) -> Result<Certificate, Error> {
        let refuse = |cause: &str| Err(Error::bad_input(cause).in_file(&inputs.proof.name));
        if matches!(claim.kind, Kind::Derivation(_)) {
            return refuse("a proof with XOR steps cannot go with `Claim::derivation`");
        } else if self.options.uses_disk() {
            let options = "`Options::memory_limit` or `Options::checkpoint`";
            return refuse(&format!("a proof with XOR steps cannot go with {options}"));
        }
        self.report_syntax(inputs.syntax);
        let (plan, mut tally) = (self.plan()?, Tally::default());
        let stored = match xor::trim(inputs, claim.xors.as_ref(), &plan, &mut tally) {
            Ok(translated) if self.wants_extras() || plan.optimize => {
                let refined = trim::refine(inputs, translated.into_store(), &plan, &mut tally);
                refined.map(|trimmed| Stored::Memory(Box::new(trimmed)))
            }
            Ok(translated) => Ok(Stored::Xor(Box::new(translated.derivation))),
            Err(error) if self.options.repair && can_be_replaced(&error) => {
                self.run.note(&format!("repair: {error}"));
                self.search_instead(claim, inputs, &plan, &mut tally).map(Stored::Memory)
            }
            Err(error) => Err(self.suggest_repair(error)),
        };
        Ok(Certificate::new(self.conclude_trimming(stored, &tally)?, claim.has_core()))
    }
}

/// Whether a step is wrong, or the proof's end is missing.
fn can_be_replaced(error: &Error) -> bool {
    error.kind() == ErrorKind::NotProved || error.0.is_repairable
}
