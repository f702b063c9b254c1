//! `ratchet verify`: stage two alone, for any readable file.

use super::claims::Claims;
use super::options::{Console, Terms};
use super::quantified::circuit;
use super::report::Hasher;
use super::run::{self, Verdict};
use super::verifier::Verifier;
use super::{input, progress};
use crate::base::error::Error;
use crate::calculus::qbf::certificate::find_claim;
use crate::read::decode::Decoder;
use crate::read::line_ends::{ends_lines_with_cr, put_lf_for_cr};
use crate::read::lists::{Values, read_values};
use crate::read::source::{CR_LINE_ENDS, input_name, open_stream};
use crate::trim::diagnose::certificate_cause;
use crate::write::Sink;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

const NO_HEADER: &str = "the formula is quantified, so its certificate must start with 'p hqrat'
  give a QRAT proof without hints to 'ratchet check'";

const BLOCK: usize = 1 << 16;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS
    formula: PathBuf,
    /// The certificate: LRAT, LPR, LSR or hinted QRAT; - is standard input
    #[arg(default_value = "-", value_name = "CERT")]
    certificate: PathBuf,
    /// Verify with this command, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    #[command(flatten)]
    claims: Claims,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let Arguments { formula, certificate, verifier, claims, terms, console } = arguments;
    run::begin("verify", console, &claims.among([formula.as_path(), certificate]), &[])?;
    let formula = input::open("formula", formula)?;
    let is_quantified = claims.are_quantified(&formula)?;
    let mut verifier = Verifier::new(verifier.as_deref(), terms, &formula)?;
    claims.announce(&mut verifier)?;
    if let Some(path) = &claims.circuit {
        let circuit = input::open("circuit", path)?;
        (verifier, _) = circuit::announce(verifier, [&formula, &circuit], terms)?;
        return stream(certificate, |_| Ok(verifier));
    }
    stream(certificate, |start| {
        match claims.claim.or(find_claim(start)) {
            Some(claim) => verifier.claim_value(claim),
            None if is_quantified => return Err(Error::bad_input(NO_HEADER)),
            None => {}
        }
        Ok(verifier)
    })
}

/// Verifies the model in a solver's output. The verifier gets its literals alone.
pub fn model(path: &Path, verifier: Verifier) -> Result<Verdict, Error> {
    let output = input::open("model", path)?;
    progress::stage("verifying");
    let Values { literals, is_closed } = read_values(&output)?;
    if is_closed {
        return verifier.check_model(&output.name, &literals);
    }
    // The verifier tells a model that merely lacks its 0 from one that was cut short.
    let write = |pipe: Sink| {
        let mut pipe = io::BufWriter::new(pipe);
        pipe.write_all(b"v")?;
        literals.iter().try_for_each(|lit| write!(pipe, " {lit}"))
    };
    let verdict = verifier.claim_model().start()?.feed(&output.name, write);
    verdict.map_err(|error| Error::io(&output.name, &error))?
}

/// Decodes a certificate straight into the verifier, whose command line depends on how it starts.
fn stream(
    path: &Path,
    verifier: impl FnOnce(&[u8]) -> Result<Verifier, Error>,
) -> Result<Verdict, Error> {
    progress::stage("verifying");
    let (name, hasher) = (input_name(path), run::wants_report().then(Hasher::default));
    let unreadable = |error: io::Error| Error::io(&name, &error);
    let tap = hasher.clone().map(|hasher| Box::new(hasher) as _);
    let decoder = open_stream(path).and_then(|stream| Decoder::new(stream, tap));
    let mut decoder = decoder.map_err(unreadable)?;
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
    run::state().report.inputs.extend(described);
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
