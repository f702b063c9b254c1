//! `ratchet verify`: stage two alone, for any readable file.

use super::claims::{ClaimFlags, NO_MODEL, evidence_files, joined};
use super::console::{self, Outcome};
use super::options::{Console, RuleFlags};
use crate::api::Options;
use crate::base::error::Error;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS; or the interaction file of an incremental run
    formula: PathBuf,
    /// The certificate: LRAT, LPR, LSR, LIDRUP or hinted QRAT [default: standard input]
    #[arg(value_name = "CERT")]
    certificate: Option<PathBuf>,
    /// Verify a satisfiable answer from a solver's v lines, in place of a certificate; with --claim either, beside one
    #[arg(long, value_name = "FILE", conflicts_with_all = NO_MODEL)]
    model: Option<PathBuf>,
    /// How many threads to use [default: the cores available]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Verify with this command, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    #[command(flatten)]
    claims: ClaimFlags,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { formula, certificate, model, claims, .. } = arguments;
    let (evidence, read) = evidence_files(certificate.as_slice(), model.as_deref());
    console::begin(
        "verify",
        &arguments.console,
        &claims.among([&**formula].into_iter().chain(read)),
        &[],
    )?;
    let options = Options {
        threads: arguments.threads,
        verifier: arguments.verifier.clone(),
        common: arguments.rules.options(),
        ..Options::default()
    };
    let claim = match model {
        Some(model) => claims.with_model(formula, model, certificate.is_some())?,
        None => claims.about(formula)?,
    };
    Ok(console::checker(options)?.verify(claim, joined(&evidence))?.into())
}
