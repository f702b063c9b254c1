//! The library's entries for the other proved claims. Each passes the evidence on as it gets it.

use super::cube_file;
use crate::untrusted::certificate::CertificateReader;
use crate::untrusted::explain;
use crate::untrusted::jobs::{PartQueue, check_part};
use crate::untrusted::matcher::TargetMatcher;
use crate::untrusted::model_file::ModelReader;
use crate::untrusted::symmetries::SymmetryReader;
use crate::{Derived, Input, Part, PartRefuted, Refusal, Refuted, Satisfied, Verifier};
use ratchet_kernel::claim::Failure;
use ratchet_kernel::cubes::{refute_by_cubes, refute_part};
use ratchet_kernel::derivation::derive;
use ratchet_kernel::model::satisfy;
use ratchet_kernel::symmetry::refute_with_symmetries;
use std::io::Read;

impl Verifier {
    /// Verifies that a DIMACS formula has a model, which a solver's output lists.
    pub fn model(&self, formula: &[u8], output: impl Read) -> Result<Satisfied, Refusal> {
        explain::screen(Input::Formula, formula, self.settings)?;
        let mut reader = ModelReader { source: output, refusal: None };
        satisfy(formula, self.settings, &mut reader)
            .map_err(|failure| explain::failure(failure, formula, reader.refusal))
    }

    /// Verifies that the target, a DIMACS formula too, has a model if the formula has.
    pub fn derivation(
        &self,
        formula: &[u8],
        target: &[u8],
        certificate: impl Read + Send,
    ) -> Result<Derived, Refusal> {
        explain::screen(Input::Formula, formula, self.settings)?;
        explain::screen(Input::Target, target, self.settings)?;
        let mut certificate = CertificateReader::new(certificate, self.threads);
        let mut matcher = TargetMatcher::default();
        let derived = derive(formula, target, self.settings, &mut certificate, &mut matcher);
        // A certificate that ends badly is refused, even if its valid steps were enough.
        if let Some(refusal) = certificate.refusal() {
            return Err(refusal);
        }
        derived.map_err(|failure| match failure {
            Failure::MalformedTarget(wrong) => explain::malformed(Input::Target, target, &wrong),
            _ => {
                explain::failure(failure, formula, matcher.refusal).with_note(certificate.oddity())
            }
        })
    }

    /// Verifies that a DIMACS formula has no model, where the certificate refutes it together with
    /// the lex-leader constraints of a symmetry file.
    pub fn unsat_with_symmetries(
        &self,
        formula: &[u8],
        symmetries: &[u8],
        certificate: impl Read + Send,
    ) -> Result<Refuted, Refusal> {
        explain::screen(Input::Formula, formula, self.settings)?;
        let mut symmetries = SymmetryReader::new(symmetries);
        let mut certificate = CertificateReader::new(certificate, self.threads);
        refute_with_symmetries(formula, self.settings, &mut symmetries, &mut certificate).map_err(
            |failure| match symmetries.refusal {
                Some(refusal) => refusal,
                None => explain::replay_failure(failure, formula, &certificate),
            },
        )
    }

    /// Verifies that a DIMACS formula has no model, from a certificate for each cube of a cube file,
    /// and one for the cover or the rest. Each thread replays one part at a time.
    pub fn unsat_by_cubes<R: Read + Send>(
        &self,
        formula: &[u8],
        cubes: &[u8],
        parts: impl Iterator<Item = (Part, R)> + Send,
    ) -> Result<Refuted, Refusal> {
        explain::screen(Input::Formula, formula, self.settings)?;
        let cubes = cube_file::read(cubes, formula, self.settings)?;
        let queue = PartQueue::new(parts, cubes.len());
        let refuted = refute_by_cubes(formula, self.settings, &cubes, self.threads, &queue);
        match queue.into_refusal() {
            Some(refusal) => Err(refusal),
            None => refuted.map_err(|failure| explain::failure(failure, formula, None)),
        }
    }

    /// Verifies that one part of a split into cubes has no model.
    pub fn part(
        &self,
        formula: &[u8],
        cubes: &[u8],
        part: Part,
        certificate: impl Read + Send,
    ) -> Result<PartRefuted, Refusal> {
        explain::screen(Input::Formula, formula, self.settings)?;
        let cubes = cube_file::read(cubes, formula, self.settings)?;
        check_part(part, cubes.len())?;
        let mut certificate = CertificateReader::new(certificate, self.threads);
        refute_part(formula, self.settings, &cubes, part, &mut certificate)
            .map_err(|failure| explain::replay_failure(failure, formula, &certificate))
    }
}
