//! `ratchet verify`: stage two alone, for any readable file.

use super::claims::{ClaimFlags, NO_MODEL, evidence_files, joined};
use super::console::{self, Outcome};
use super::options::{Console, RuleFlags};
use crate::api::{Claim, Options};
use crate::base::error::Error;
use crate::campaign::listed::Listed;
use crate::context::input::Input;
use std::path::{Path, PathBuf};

/// The flags that make a claim which cubes cannot show.
const NO_CUBES: [&str; 5] = ["model", "assume", "assume_file", "derives", "circuit"];
/// Where a formula is printed, nothing is verified.
const NO_PRINTING: [&str; 5] = ["certificate", "model", "cubes", "claim", "verifier"];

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
    /// Refute the formula cube by cube, with --part or --parts
    #[arg(long, value_name = "FILE", requires = "which_parts", conflicts_with_all = NO_CUBES)]
    cubes: Option<PathBuf>,
    /// The certificate refutes only this part: a cube's number, cover or rest
    #[arg(long, value_name = "PART", requires = "cubes", group = "which_parts")]
    part: Option<String>,
    /// Lines 'PART CERTIFICATE', for the cover and every cube
    #[arg(long, value_name = "LIST", requires = "cubes", group = "which_parts")]
    #[arg(conflicts_with = "certificate")]
    parts: Option<PathBuf>,
    /// Print the formula with these symmetries broken, in place of checking a certificate
    #[arg(long, value_name = "FILE", conflicts_with_all = NO_PRINTING, conflicts_with_all = NO_MODEL)]
    print_broken: Option<PathBuf>,
    /// Print the formula that a certificate for this circuit must refute, in place of checking it
    #[arg(long, value_name = "FILE", conflicts_with_all = NO_PRINTING, conflicts_with_all = NO_MODEL)]
    #[arg(conflicts_with = "print_broken")]
    print_circuit: Option<PathBuf>,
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
    if let Some(cubes) = &arguments.cubes {
        return verify_parts(arguments, cubes);
    } else if let Some(symmetries) = &arguments.print_broken {
        return print_formula(arguments, symmetries, Claim::unsat_with_symmetries);
    } else if let Some(circuit) = &arguments.print_circuit {
        return print_formula(arguments, circuit, Claim::circuit);
    }
    let (evidence, read) = evidence_files(certificate.as_slice(), model.as_deref());
    console::begin(
        "verify",
        &arguments.console,
        &claims.among([&**formula].into_iter().chain(read)),
        &[],
    )?;
    let claim = match model {
        Some(model) => claims.with_model(formula, model, certificate.is_some())?,
        None => claims.about(formula)?,
    };
    Ok(console::checker(arguments.options())?.verify(claim, joined(&evidence))?.into())
}

fn verify_parts(arguments: &Arguments, cubes: &Path) -> Result<Outcome, Error> {
    let Arguments { formula, certificate, part, parts, claims, .. } = arguments;
    let evidence = parts.as_deref().or(certificate.as_deref()).unwrap_or(Path::new("-"));
    console::begin("verify", &arguments.console, &claims.among([formula, cubes, evidence]), &[])?;
    let listed = Listed {
        context: console::context(),
        formula,
        symmetries: claims.before_cubes(parts.is_some())?,
        cubes,
        options: arguments.rules.options(),
        verifier: arguments.verifier.as_deref(),
        threads: arguments.threads,
    };
    match part {
        Some(part) => listed.verify_part(part, evidence).map(Outcome::Part),
        None => listed.verify_all(evidence).map(Outcome::Verified),
    }
}

/// `claim` takes the formula and `file`.
fn print_formula(
    arguments: &Arguments,
    file: &Path,
    claim: fn(Input<'static>, Input<'static>) -> Claim<'static>,
) -> Result<Outcome, Error> {
    let output = Path::new("-");
    console::begin("verify", &arguments.console, &[&arguments.formula, file], &[output])?;
    let claim = claim(Input::argument(&arguments.formula), Input::argument(file));
    let encoded = console::checker(arguments.options())?.encoded_formula(claim)?;
    console::context().files.write_output(output, |out| encoded.write_to(out))?;
    Ok(Outcome::Done("PRINTED"))
}

impl Arguments {
    fn options(&self) -> Options {
        Options {
            threads: self.threads,
            verifier: self.verifier.clone(),
            common: self.rules.options(),
            ..Options::default()
        }
    }
}
