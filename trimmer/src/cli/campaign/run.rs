//! `ratchet campaign run`: starts or resumes a campaign, and ends with its audit.

use super::options::{Solving, begin};
use crate::api::Outputs;
use crate::base::error::Error;
use crate::campaign::run::{Runner, SlurmOptions, Splitting};
use crate::cli::console::{self, Outcome};
use crate::cli::options::{Console, RuleFlags, seconds};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS; or an iCNF file that holds the cubes too
    formula: PathBuf,
    /// The cubes: lines such as 'a 1 -2 0', as march_cu writes them, or an iCNF file
    cubes: Option<PathBuf>,
    /// Break these symmetries first; the verdict is about the formula as it is given
    #[arg(long, value_name = "FILE")]
    symmetries: Option<PathBuf>,
    /// The campaign's folder: a new or empty one, or that of an earlier run
    #[arg(long)]
    dir: PathBuf,
    /// Keep each certificate, compressed, so that an audit can replay it
    #[arg(long)]
    keep: bool,
    /// End without replaying the cubes' kept certificates
    #[arg(long)]
    receipts_only: bool,
    /// Accept cubes that leave something out, if the formula is refuted there too
    #[arg(long)]
    cover_with_formula: bool,
    /// Split each cube that reaches --cube-time-limit by up to D more decisions, and go on
    #[arg(long, value_name = "D", requires = "cube_time_limit", conflicts_with = "proofs")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=20))]
    split: Option<u8>,
    /// How often one run splits the cubes that take too long
    #[arg(long, value_name = "N", default_value = "8", requires = "split")]
    split_rounds: u16,
    /// Where the workers run
    #[arg(long, default_value = "local")]
    engine: Engine,
    /// How many workers run at once [default: the cores available; on Slurm, no limit]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    workers: Option<u16>,
    /// How often to try again after a worker or a solver was killed
    #[arg(long, value_name = "N", default_value = "3")]
    retries: u16,
    /// How many cubes one Slurm task does [default: so many that one array holds them all]
    #[arg(long, value_name = "N")]
    cubes_per_task: Option<NonZeroUsize>,
    /// How long a Slurm task's files may take to show here [default: 65; on a local disk, 5]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    file_latency: Option<Duration>,
    /// Options for sbatch, such as: -- --partition=long --time=4:00:00
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    sbatch_options: Vec<OsString>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    console: Console,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Engine {
    /// On this machine's cores
    Local,
    /// In job arrays, on nodes that share the folder
    Slurm,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { formula, cubes, symmetries, dir, sbatch_options, .. } = arguments;
    let Arguments { engine, cubes_per_task, file_latency, .. } = *arguments;
    let inputs: Vec<&Path> =
        [formula].into_iter().chain(cubes).chain(symmetries).map(|path| &**path).collect();
    begin("campaign run", &arguments.console, dir, &inputs, &Outputs::default())?;
    let for_slurm =
        cubes_per_task.is_some() || file_latency.is_some() || !sbatch_options.is_empty();
    if for_slurm && engine != Engine::Slurm {
        let cause = "--cubes-per-task, --file-latency and options after -- need --engine slurm";
        return Err(Error::bad_input(cause));
    }
    let runner = Runner {
        context: console::context(),
        formula,
        symmetries: symmetries.as_deref(),
        cubes: cubes.as_deref(),
        folder: dir,
        options: arguments.rules.options(),
        worker: arguments.solving.options(),
        keep: arguments.keep,
        receipts_only: arguments.receipts_only,
        cover_with_formula: arguments.cover_with_formula,
        workers: arguments.workers,
        retries: arguments.retries,
        splitting: arguments.split.map(|depth| Splitting { depth, rounds: arguments.split_rounds }),
        slurm: (engine == Engine::Slurm).then_some(SlurmOptions {
            cubes_per_task,
            file_latency,
            sbatch_options,
        }),
    };
    runner.run_and_audit().map(Outcome::from)
}
