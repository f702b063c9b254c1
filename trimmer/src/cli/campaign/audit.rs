//! `ratchet campaign audit`: the verdict on a folder, which it does not change.

use super::options::{Solving, begin};
use crate::api::{Output, Outputs};
use crate::base::error::Error;
use crate::campaign::audit::{Sample, Scope, audit_folder};
use crate::cli::console::{self, Outcome};
use crate::cli::options::{Console, encoding};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The campaign's folder
    dir: PathBuf,
    /// The formula that the verdict must be about [default: the folder's copy]
    #[arg(long, value_name = "FILE")]
    formula: Option<PathBuf>,
    /// Of the kept certificates, replay only the cover's
    #[arg(long, conflicts_with_all = ["output", "lean", "bundle"])]
    receipts_only: bool,
    /// Fail unless every certificate was kept and is replayed: for a folder from somebody else
    #[arg(long, conflicts_with = "receipts_only")]
    require_certificates: bool,
    /// Join the parts into one LRAT certificate for the whole formula; - is standard output
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// Write that certificate as text, not binary
    #[arg(long, requires = "output")]
    text: bool,
    /// Join the parts into one certificate in the form that Lean takes
    #[arg(long, value_name = "FILE")]
    lean: Option<PathBuf>,
    /// Write a folder to publish, with all that a referee needs to recheck the verdict
    #[arg(long, value_name = "OUT")]
    bundle: Option<PathBuf>,
    /// Solve, trim and verify so many cubes again, chosen at random
    #[arg(long, value_name = "N")]
    sample: Option<u64>,
    /// Choose the sample that this seed gave before
    #[arg(long, value_name = "N", requires = "sample")]
    seed: Option<u64>,
    /// How many cubes are replayed or redone at once [default: the cores available]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    workers: Option<u16>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    console: Console,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { receipts_only, require_certificates, sample, seed, workers, .. } = *arguments;
    let formula = arguments.formula.as_deref();
    let outputs = &Outputs::in_encoding(encoding(arguments.text))
        .with(Output::Certificate, arguments.output.as_ref())
        .with(Output::Lean, arguments.lean.as_ref())
        .with(Output::Bundle, arguments.bundle.as_ref());
    begin("campaign audit", &arguments.console, &arguments.dir, formula.as_slice(), outputs)?;
    let worker = &arguments.solving.options();
    if sample.is_none() && (worker.solver.is_some() || worker.proofs.is_some()) {
        return Err(Error::bad_input("--solver and --proofs are for --sample"));
    }
    let verifier = worker.verifier.as_deref();
    let scope = Scope {
        receipts_only,
        require_certificates,
        ignore_header: false,
        verifier,
        workers,
        outputs,
    };
    let sample = sample.map(|size| Sample { size, seed, worker });
    audit_folder(console::context(), &arguments.dir, formula, &scope, sample).map(Outcome::from)
}
