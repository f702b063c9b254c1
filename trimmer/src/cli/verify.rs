//! `ratchet verify`: stage two alone, for any readable file.

use super::claims::ClaimFlags;
use super::console::{self, Outcome};
use super::options::{Console, RuleFlags};
use crate::api::{Options, Outputs};
use crate::base::error::Error;
use crate::run::input::Input;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS or QDIMACS; or the interaction file of an incremental run
    formula: PathBuf,
    /// The certificate: LRAT, LPR, LSR, LIDRUP or hinted QRAT; - is standard input
    #[arg(default_value = "-", value_name = "CERT")]
    certificate: PathBuf,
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
    let Arguments { formula, certificate, verifier, claims, rules, console } = arguments;
    console::begin("verify", console, &claims.among([formula.as_path(), certificate]), &[])?;
    let options =
        Options { verifier: verifier.clone(), common: rules.options(), ..Options::default() };
    let (claim, certificate) = (claims.about(formula)?, Input::argument(certificate));
    console::call(&options, &Outputs::default()).verify(claim, certificate).map(Outcome::from)
}
