//! The claim of either answer. Untrusted code only tells which of two proved checks is worth a try.

use super::arguments::Arguments;
use super::files;
use super::verdict::Verdict;
use crate::untrusted::answer::{AnswerReader, has_model};
use crate::untrusted::complaint::Complaint;

pub fn decide(formula: &[u8], arguments: &Arguments) -> Result<Verdict, Complaint> {
    let Arguments { paths, verifier, .. } = *arguments;
    let by_model = |path, output: &[u8]| {
        let verdict = verifier.model(formula, output).map(Verdict::Sat);
        verdict.map_err(|refusal| paths.blame(path, &refusal))
    };
    if let Some(path) = paths.output {
        let output = files::read(path)?;
        if has_model(&output) {
            return by_model(path, &output);
        }
    }
    let mut certificate = AnswerReader::new(files::open(paths.certificate)?);
    verifier.unsat(formula, &mut certificate).map(Verdict::Unsat).or_else(|refusal| {
        match certificate.into_model() {
            Some(output) => by_model(paths.certificate, &output),
            None => Err(paths.blame(paths.certificate, &refusal)),
        }
    })
}
