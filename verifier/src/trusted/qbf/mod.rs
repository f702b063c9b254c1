//! The claims about a quantified formula. These are tested, not proved.

mod circuit;
mod matrix;
mod qdimacs;
pub mod qrat;

use crate::untrusted::certificate::CertificateReader;
use crate::untrusted::explain;
use crate::untrusted::qrat_file::QratReader;
use crate::{Refusal, Verifier};
use ratchet_kernel::formula::Formula;
use ratchet_kernel::unsat::refute_clauses;
use std::io::Read;

/// Evidence of a quantified formula's value.
#[derive(Debug)]
pub struct Evaluated {
    value: bool,
    pub(super) formula: Vec<u8>,
}

impl Evaluated {
    /// Whether the formula is true.
    pub fn value(&self) -> bool {
        self.value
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
        let parsed = qdimacs::read(formula, self.settings)?;
        let mut certificate =
            QratReader::open(certificate, value, &parsed.matrix, parsed.prefix.variables)?;
        qrat::check(parsed, value, &mut certificate)?;
        Ok(Evaluated { value, formula: formula.to_vec() })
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
        Ok(Evaluated { value: true, formula: formula.to_vec() })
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
