//! Stage two alone, for a certificate or a model.

use super::either::{model_in, stated_model};
use super::trimming::Conclusion;
use super::{model, quantified};
use crate::base::error::Error;
use crate::calculus::qbf::certificate::find_claim;
use crate::context::Context;
use crate::context::input::Input;
use crate::plan::{Goal, Plan};
use crate::process::verifier::{Confirmed, Verifier};
use crate::read::line_ends::{ends_lines_with_cr, put_lf_for_cr};
use crate::read::model_lines::ModelLines;
use crate::read::source::{CR_LINE_ENDS, Source};
use crate::trim::diagnose::certificate_cause;
use crate::write::Sink;
use std::io::{self, Read};

const NO_HEADER: &str = "the formula is quantified, so its certificate must start with 'p hqrat'
  give a QRAT proof without hints to 'ratchet check'";

const BLOCK: usize = 1 << 16;

pub fn verify(plan: &Plan, evidence: Input) -> Result<Conclusion, Error> {
    let verifier = match &plan.goal {
        Goal::Sat => return model::verify_output(plan, evidence),
        Goal::Either(output) => return verify_either(plan, output.as_ref(), evidence),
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
    stream(plan.call.context, evidence, None, with_value).map(Conclusion::from)
}

/// The evidence goes to the verifier as a refutation, and is searched for a model on its way there.
fn verify_either(
    plan: &Plan,
    output: Option<&Source>,
    evidence: Input,
) -> Result<Conclusion, Error> {
    if let Some(stated) = output.map(model_in).transpose()?.flatten() {
        return model::verify_stated(plan, stated);
    }
    let (name, mut lines) = (evidence.name("certificate"), ModelLines::default());
    let unless_model = |start: &[u8]| match start.starts_with(b"v ") {
        true => Err(Error::not_proved("this is a model, and no refutation")),
        false => plan.verifier(),
    };
    let refusal = match stream(plan.call.context, evidence, Some(&mut lines), unless_model) {
        Ok(confirmed) => return Ok(confirmed.into()),
        Err(refusal) => refusal,
    };
    lines.end();
    model::verify_stated(plan, stated_model(&lines, &name)?.ok_or(refusal)?)
}

/// The formula that a certificate must refute, for a claim with symmetries or a circuit.
pub fn encoded_formula(plan: &Plan) -> Result<Source<'static>, Error> {
    match &plan.goal {
        Goal::Circuit(circuit) => Ok(quantified::add_circuit(plan, plan.verifier()?, circuit)?.1),
        _ => plan.verifier()?.encoded_formula(),
    }
}

/// Decodes a certificate straight into the verifier, which `verifier` makes from its first bytes.
/// Unless it is verified, `lines` sees all of it.
fn stream<'a>(
    context: &Context,
    certificate: Input,
    lines: Option<&mut ModelLines>,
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
    let mut plain = Watched { bytes: start.chain(&mut decoder), lines };
    let mut decoded = Ok(());
    let verdict = match verifier(&start) {
        Ok(verifier) => {
            let fed = verifier.start()?.feed(&name, |pipe| {
                decoded = copy(&mut plain, pipe, needs_lf);
                Ok(())
            });
            fed.map_err(unreadable)?
        }
        Err(error) if plain.lines.is_some() => Err(error),
        Err(error) => return Err(explain(error.in_file(&name))),
    };
    if verdict.is_err() && plain.lines.is_some() {
        decoded = decoded.and_then(|()| io::copy(&mut plain, &mut io::sink()).map(drop));
    }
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

/// Shows `lines` the bytes that are read.
struct Watched<'a, R> {
    bytes: R,
    lines: Option<&'a mut ModelLines>,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        if let Some(lines) = &mut self.lines {
            lines.push(&buffer[..count]);
        }
        Ok(count)
    }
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
