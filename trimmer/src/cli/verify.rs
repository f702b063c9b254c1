//! `ratchet verify`: stage two alone, for any readable file.

use super::claims::{ClaimFlags, NO_MODEL};
use super::console::{self, Outcome};
use super::options::{Console, RuleFlags};
use crate::api::Options;
use crate::base::error::Error;
use crate::context::input::Input;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS; or the interaction file of an incremental run
    formula: PathBuf,
    /// The certificate: LRAT, LPR, LSR, LIDRUP or hinted QRAT; - is standard input
    #[arg(default_value = "-", value_name = "CERT")]
    certificate: PathBuf,
    /// Verify a satisfiable answer from a solver's v lines, in place of a certificate
    #[arg(long, value_name = "FILE", conflicts_with = "certificate", conflicts_with_all = NO_MODEL)]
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
    let evidence = model.as_ref().unwrap_or(certificate);
    console::begin("verify", &arguments.console, &claims.among([&**formula, evidence]), &[])?;
    let options = Options {
        threads: arguments.threads,
        verifier: arguments.verifier.clone(),
        common: arguments.rules.options(),
        ..Options::default()
    };
    let claim =
        if model.is_some() { claims.about_model(formula)? } else { claims.about(formula)? };
    Ok(console::checker(options)?.verify(claim, Input::argument(evidence))?.into())
}
