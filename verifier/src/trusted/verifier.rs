//! The library's entry, and the claim "unsatisfiable".

use crate::untrusted::certificate::CertificateReader;
use crate::untrusted::explain;
use crate::{Input, Refusal, Refuted};
use ratchet_kernel::claim::Settings;
use ratchet_kernel::unsat::refute;
use std::io::Read;

/// Verifies claims about formulas. Each method returns evidence or a refusal, and prints nothing.
#[derive(Clone, Copy, Debug)]
pub struct Verifier {
    pub(super) settings: Settings,
    pub(super) threads: usize,
}

impl Verifier {
    /// Verifies that a DIMACS formula has no model.
    pub fn unsat(&self, formula: &[u8], certificate: impl Read + Send) -> Result<Refuted, Refusal> {
        explain::screen(Input::Formula, formula, self.settings)?;
        let mut certificate = CertificateReader::new(certificate, self.threads);
        refute(formula, self.settings, &mut certificate)
            .map_err(|failure| explain::replay_failure(failure, formula, &certificate))
    }
}
