//! The claims about a quantified formula. These are tested, not proved.

mod circuit;
mod matrix;
mod qdimacs;
pub mod qrat;

use crate::proved::formula::Formula;
use crate::proved::unsat::refute_clauses;
use crate::untrusted::certificate::CertificateReader;
use crate::untrusted::explain;
use crate::untrusted::qrat_file::QratReader;
use crate::{Refusal, Verifier};
use std::io::Read;

/// Evidence of a quantified formula's value.
#[derive(Debug)]
pub struct Evaluated(bool);

impl Evaluated {
    /// Whether the formula is true.
    pub fn value(&self) -> bool {
        self.0
    }
}

impl Verifier {
    /// Verifies from hinted QRAT that a QDIMACS formula has this value. That takes one thread, and
    /// the setting of `rules` does not apply.
    pub fn quantified(
        &self,
        formula: &[u8],
        value: bool,
        certificate: impl Read + Send,
    ) -> Result<Evaluated, Refusal> {
        let formula = qdimacs::read(formula, self.settings)?;
        let mut certificate =
            QratReader::open(certificate, value, &formula.matrix, formula.prefix.variables)?;
        qrat::check(formula, value, &mut certificate)?;
        Ok(Evaluated(value))
    }

    /// Verifies that an ASCII AIGER circuit holds Skolem functions of a QDIMACS formula, which is
    /// therefore true.
    pub fn circuit(
        &self,
        formula: &[u8],
        circuit: &[u8],
        certificate: impl Read + Send,
    ) -> Result<Evaluated, Refusal> {
        let clauses = circuit_formula(formula, circuit, *self)?;
        let mut certificate = CertificateReader::new(certificate, self.threads);
        refute_clauses(clauses, self.settings.rules, &mut certificate)
            .map_err(|failure| explain::replay_failure(failure, formula, &certificate))?;
        Ok(Evaluated(true))
    }
}

/// Clauses that have a model if the circuit falsifies the matrix for some input.
pub(super) fn circuit_formula(
    formula: &[u8],
    circuit: &[u8],
    verifier: Verifier,
) -> Result<Formula, Refusal> {
    circuit::encode(&qdimacs::read(formula, verifier.settings)?, circuit)
}
