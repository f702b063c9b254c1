//! Stage two alone, for a certificate or a model.

use super::trimming::Conclusion;
use super::{model, quantified};
use crate::base::error::Error;
use crate::calculus::qbf::certificate::find_claim;
use crate::context::Context;
use crate::context::input::Input;
use crate::plan::{Goal, Plan};
use crate::process::verifier::{Confirmed, Verifier};
use crate::read::line_ends::{ends_lines_with_cr, put_lf_for_cr};
use crate::read::source::CR_LINE_ENDS;
use crate::trim::diagnose::certificate_cause;
use crate::write::Sink;
use std::io::{self, Read};

const NO_HEADER: &str = "the formula is quantified, so its certificate must start with 'p hqrat'
  give a QRAT proof without hints to 'ratchet check'";

const BLOCK: usize = 1 << 16;

pub fn verify(plan: &Plan, evidence: Input) -> Result<Conclusion, Error> {
    let verifier = match &plan.goal {
        Goal::Sat => return model::verify_output(plan, evidence),
        Goal::Circuit(circuit) => quantified::add_circuit(plan, plan.verifier()?, circuit)?.0,
        _ => plan.verifier()?,
    };
    // Of a quantified formula, the certificate may choose which value it shows.
    let with_value = |start: &[u8]| match plan.goal {
        Goal::Value(None) => match find_claim(start) {
            Some(value) => Ok(verifier.claim_value(value)),
            None => Err(Error::bad_input(NO_HEADER)),
        },
        _ => Ok(verifier),
    };
    stream(plan.call.context, evidence, with_value).map(Conclusion::from)
}

/// Decodes a certificate straight into the verifier, which `verifier` makes from its first bytes.
fn stream<'a>(
    context: &Context,
    certificate: Input,
    verifier: impl FnOnce(&[u8]) -> Result<Verifier<'a>, Error>,
) -> Result<Confirmed, Error> {
    context.stage("verifying");
    let (name, hasher) = (certificate.name("certificate"), context.hasher());
    let unreadable = |error: io::Error| Error::io(&name, &error);
    let mut decoder = context.decoder(certificate, &hasher).map_err(unreadable)?;
    let mut start = Vec::new();
    decoder.by_ref().take(BLOCK as u64).read_to_end(&mut start).map_err(unreadable)?;
    let needs_lf = ends_lines_with_cr(&start);
    decoder.layers.extend(needs_lf.then_some(CR_LINE_ENDS));

    let explain = |error: Error| certificate_cause(&start).into_iter().fold(error, Error::note);
    let waiting = verifier(&start).map_err(|error| explain(error.in_file(&name)))?.start()?;
    let mut decoded = Ok(());
    let verdict = waiting.feed(&name, |pipe| {
        decoded = copy(&mut start.chain(&mut decoder), pipe, needs_lf);
        Ok(())
    });
    let verdict = verdict.map_err(unreadable)?;
    // What follows a verified certificate does not count, even if it cannot be decoded.
    if verdict.is_err() {
        decoded.map_err(unreadable)?;
    }
    let layers = decoder.layers.clone();
    if verdict.is_ok() || hasher.is_some() {
        decoder.skip_rest().map_err(unreadable)?;
    }
    let described = hasher.map(|hasher| ("certificate", hasher.describe(&name, &layers)));
    context.record().inputs.extend(described);
    verdict.map_err(explain)
}

/// Copies until the certificate ends, or the verifier has its verdict and stops reading.
fn copy(certificate: &mut impl Read, pipe: Sink, needs_lf: bool) -> io::Result<()> {
    let mut block = Vec::with_capacity(BLOCK);
    loop {
        block.clear();
        let read = certificate.by_ref().take(BLOCK as u64).read_to_end(&mut block);
        if needs_lf {
            put_lf_for_cr(&mut block);
        }
        let is_heard = pipe.write_all(&block).and_then(|()| pipe.flush()).is_ok();
        if !is_heard || read? == 0 {
            return Ok(());
        }
    }
}
