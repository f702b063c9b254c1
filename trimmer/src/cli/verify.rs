//! `ratchet verify`: stage two alone, for any readable file.

use super::claims::Claims;
use super::options::{Console, Terms};
use super::quantified::circuit;
use super::report::Hasher;
use super::run::{self, Verdict};
use super::verifier::Verifier;
use super::{input, progress};
use crate::diagnose::likely_cause;
use crate::error::Error;
use crate::qbf::certificate::find_claim;
use crate::read::decode;
use crate::read::source::{Tapped, input_name, open_stream};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const NO_HEADER: &str = "the formula is quantified, so its certificate must start with 'p hqrat'
  give a QRAT proof without hints to 'ratchet check'";

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS
    formula: PathBuf,
    /// The certificate: LRAT, LPR, LSR or hinted QRAT; - is standard input
    #[arg(default_value = "-", value_name = "CERT")]
    certificate: PathBuf,
    /// Verify with this program, not with the built-in verifier
    #[arg(long, value_name = "PROGRAM")]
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
        return stream("certificate", certificate, verifier);
    }
    stream_with("certificate", certificate, |start| {
        match claims.claim.or(find_claim(start)) {
            Some(claim) => verifier.claim_value(claim),
            None if is_quantified => return Err(Error::bad_input(NO_HEADER)),
            None => {}
        }
        Ok(verifier)
    })
}

/// Decodes a file straight into the verifier, and lists it in the report under `role`.
pub fn stream(role: &'static str, path: &Path, verifier: Verifier) -> Result<Verdict, Error> {
    stream_with(role, path, |_| Ok(verifier))
}

/// The same, where the verifier's command line depends on how the file starts.
fn stream_with(
    role: &'static str,
    path: &Path,
    verifier: impl FnOnce(&[u8]) -> Result<Verifier, Error>,
) -> Result<Verdict, Error> {
    progress::stage("verifying");
    let (name, hasher) = (input_name(path), run::wants_report().then(Hasher::default));
    let unreadable = |error: io::Error| Error::io(&name, &error);
    let tapped = Tapped(
        open_stream(path).map_err(unreadable)?,
        hasher.clone().map(|hasher| Box::new(hasher) as _),
    );
    let (mut stream, layers) = decode::unwrap(Box::new(tapped)).map_err(unreadable)?;
    let mut start = Vec::new();
    stream.by_ref().take(1 << 16).read_to_end(&mut start).map_err(unreadable)?;
    let mut whole = io::BufReader::with_capacity(1 << 18, start.chain(stream));
    let verdict = verifier(&start)
        .map_err(|error| error.in_file(&name))?
        .start()?
        .feed(&name, |pipe| io::copy(&mut whole, pipe).map(drop))
        .map_err(unreadable)?;
    run::state().report.inputs.extend(hasher.map(|hasher| (role, hasher.describe(&name, &layers))));
    verdict.map_err(|error| {
        likely_cause(&start, start.contains(&0)).into_iter().fold(error, Error::note)
    })
}
