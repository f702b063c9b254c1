//! The way in for the fuzzer, which cannot run the command line.

use super::aiger::{read_circuit, write_circuit};
use super::certificate::write_certificate;
use super::qrat_proof::QratProof;
use super::{Claim, Settings, skolem, trim};
use crate::read::source::Source;
use crate::write::encode::Encoding;

/// Reads `file` as a circuit, then as a proof. Returns what that shows, and its certificate.
pub fn fuzz_quantified(formula: &[u8], file: &[u8]) -> Option<(bool, Vec<u8>)> {
    let [formula, file] = [formula, file].map(|bytes| Source::from_bytes("input", bytes));
    let quantifiers = super::formula::Formula::read(&formula, false, |_, _| ()).ok()?.quantifiers();
    if let Ok((circuit, _)) = read_circuit(&file, &quantifiers) {
        write_circuit(&circuit, &mut std::io::sink(), Encoding::Binary).ok()?;
    }
    let settings = Settings::default();
    let trimmed =
        trim(QratProof::read(&formula, &file, false, &settings.cancel).ok()?, &file, settings)
            .ok()?;
    let (is_true, mut certificate) = (trimmed.claim == Claim::True, Vec::new());
    drop(is_true.then(|| skolem::extract(&trimmed)));
    write_certificate(&trimmed, &mut certificate, Encoding::Binary).ok()?;
    Some((is_true, certificate))
}
