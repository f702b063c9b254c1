//! What several of the campaign's subcommands share.

use crate::api::Outputs;
use crate::base::error::Error;
use crate::campaign::own_files;
use crate::campaign::pattern::Pattern;
use crate::campaign::worker::WorkerOptions;
use crate::cli::options::{Console, seconds};
use crate::cli::{console, reports};
use crate::read::syntax::Format;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How a worker comes by a proof. The folder holds none of this, so a folder runs no command.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Solving")]
pub struct Solving {
    /// The solver, such as 'cadical {cnf} {proof}'; no shell runs it [default: the embedded search]
    #[arg(long, value_name = "COMMAND")]
    solver: Option<String>,
    /// Take proofs that exist already, such as 'proofs/{index}.drat'; they are left in place
    #[arg(long, value_name = "PATTERN", value_parser = Pattern::parse)]
    proofs: Option<Pattern>,
    /// The proofs' format, where their content cannot tell
    #[arg(long)]
    format: Option<Format>,
    /// How many threads each worker trims with [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Give up on a cube after this long; the others go on
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    cube_time_limit: Option<Duration>,
    /// For each cube that fails, keep its files and a command that repeats it, in a new folder here
    #[arg(long, value_name = "DIR")]
    keep_failures: Option<PathBuf>,
    /// Check each cube and the cover with this command, such as cake_lpr or your own ratchet-verify
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
}

impl Solving {
    pub fn options(&self) -> WorkerOptions {
        let Solving { format, threads, cube_time_limit, .. } = *self;
        WorkerOptions {
            solver: self.solver.clone(),
            proofs: self.proofs.clone(),
            format,
            threads,
            cube_time_limit,
            keep_failures: self.keep_failures.clone(),
            verifier: self.verifier.clone(),
        }
    }
}

/// As `console::begin`, where no output may replace one of the folder's own files either.
pub fn begin(
    command: &'static str,
    console: &Console,
    folder: &Path,
    inputs: &[&Path],
    outputs: &Outputs,
) -> Result<(), Error> {
    let own = own_files(folder);
    let inputs: Vec<&Path> = own.iter().map(|path| &**path).chain(inputs.iter().copied()).collect();
    reports::show_campaign(folder);
    console::begin_with(command, console, &inputs, outputs, None)
}
