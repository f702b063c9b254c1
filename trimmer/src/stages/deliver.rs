//! From the result of stage one to the output files, and into the verifier.

use super::trimming::{Conclusion, Trimming};
use super::{outputs, summary};
use crate::base::error::Error;
use crate::plan::{Call, Output, Plan};
use crate::process::verifier::{Confirmed, Waiting};
use crate::write::Sink;
use crate::write::certificate::StepCounts;
use crate::write::encode::Encoding;
use std::io::{self, Write};
use std::time::Instant;

pub const CERTIFICATE_NAME: &str = "the trimmer's certificate";

/// Writes every output that is asked for.
pub fn write_outputs(plan: &Plan, trimming: &Trimming) -> Result<(), Error> {
    let call = plan.call;
    // The page shows the steps in numbers, and they are counted while they are written.
    if !call.outputs.show_steps() && !call.context.record().wants_profile {
        return Ok(());
    }
    call.context.stage("writing");
    let start = Instant::now();
    outputs::write_all(plan, trimming)?;
    let counts =
        with_certificate_file(call, |file| trimming.write(file, encoding(call, trimming)))?;
    call.context.time("deliver", start);
    summary::report_core(call.context, trimming, counts)
}

/// The same, while the certificate also streams into the verifier.
pub fn write_and_verify(
    plan: &Plan,
    trimming: &Trimming,
    verifier: Waiting,
) -> Result<Confirmed, Error> {
    let context = plan.call.context;
    context.stage("verifying");
    let start = Instant::now();
    outputs::write_all(plan, trimming)?;
    let (counts, verdict) = verify_certificate(plan.call, trimming, verifier)?;
    context.time("deliver", start);
    summary::report_core(context, trimming, counts)?;
    verdict
}

/// The same, and then takes from the trimming what the caller may want to know, and frees it.
pub fn conclude(plan: &Plan, trimming: Trimming, verifier: Waiting) -> Result<Conclusion, Error> {
    let confirmed = write_and_verify(plan, &trimming, verifier)?;
    conclusion(plan, confirmed, trimming)
}

pub fn conclusion(
    plan: &Plan,
    confirmed: Confirmed,
    trimming: Trimming,
) -> Result<Conclusion, Error> {
    let core = wants_core(plan).then(|| trimming.core(plan.assumptions().len())).transpose();
    plan.call.context.dispose(trimming);
    let core = core.map_err(|error| Error::io(CERTIFICATE_NAME, &error))?;
    Ok(Conclusion { confirmed, core, model: None })
}

pub fn wants_core(plan: &Plan) -> bool {
    plan.call.context.program.is_none() && plan.has_core()
}

/// Streams the certificate into the verifier, and into its file if one is named. The inner result
/// is the verifier's.
pub fn verify_certificate(
    call: Call,
    trimming: &Trimming,
    verifier: Waiting,
) -> Result<(StepCounts, Result<Confirmed, Error>), Error> {
    // The built-in verifier alone is faster on binary.
    let is_seen = call.outputs.has(Output::Certificate) || verifier.is_outside();
    let encoding = if is_seen { encoding(call, trimming) } else { Encoding::Binary };
    let mut counts = StepCounts::default();
    let verdict = with_certificate_file(call, |file| {
        verifier.feed(CERTIFICATE_NAME, |pipe| {
            counts = trimming.write(&mut Tee(file, pipe), encoding)?;
            Ok(())
        })
    })?;
    Ok((counts, verdict))
}

/// `write` gets the certificate's file, or a sink if none is named.
fn with_certificate_file<T>(
    call: Call,
    write: impl FnOnce(Sink) -> io::Result<T>,
) -> Result<T, Error> {
    match call.outputs.path(Output::Certificate) {
        Some(path) => call.context.files.write_output(path, write),
        None => write(&mut io::sink()).map_err(|error| Error::io("the certificate", &error)),
    }
}

/// Other checkers read LIDRUP only as text.
fn encoding(call: Call, trimming: &Trimming) -> Encoding {
    match trimming {
        Trimming::Incremental(_) | Trimming::Model(_) => Encoding::Text,
        Trimming::Steps(..) | Trimming::Quantified(_) => call.outputs.encoding,
    }
}

/// Writes to two writers.
struct Tee<'a, 'b>(Sink<'a>, Sink<'b>);

impl Write for Tee<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(bytes).and_then(|()| self.1.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().and_then(|()| self.1.flush())
    }
}
