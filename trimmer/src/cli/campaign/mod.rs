//! `ratchet campaign`: its subcommands, and the options that several of them take.

mod audit;
mod cluster;
mod conduct;
mod given;
mod replay;
mod scheduler;
mod status;
mod work;

use super::options::{Console, seconds};
use super::run::{self, Verdict};
use crate::base::error::Error;
use crate::campaign::folder::{Campaign, own_files};
use crate::campaign::local::Local;
use crate::campaign::pattern::Pattern;
use crate::campaign::scratch::Scratch;
use crate::campaign::solve::Means;
use crate::read::syntax::Format;
use crate::solver::Template;
use clap::ValueEnum;
use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Solve, trim and verify each cube, and the cover; running again resumes
    Run(conduct::Arguments),
    /// Count the cubes that are done, failed and pending, and estimate the rest
    Status(status::Arguments),
    /// Check the receipts, and replay the certificates that were kept
    Audit(audit::Arguments),
    /// Certify the parts that standard input names, for one of the engines
    #[command(hide = true)]
    Work(work::Arguments),
}

/// How a worker comes by a proof. The folder holds none of this, so a folder runs no command.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Solving")]
struct Solving {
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
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    match &arguments.action {
        Action::Run(arguments) => conduct::run(arguments),
        Action::Status(arguments) => status::run(arguments),
        Action::Audit(arguments) => audit::run(arguments),
        Action::Work(arguments) => work::run(arguments),
    }
}

impl Solving {
    fn means(&self) -> Result<Means, Error> {
        let parse = |text: &str| Template::parse(text, &["{cnf}", "{proof}"]);
        let solver = self.solver.as_deref().map(parse).transpose()?;
        Ok(Means { solver, proofs: self.proofs.clone(), format: self.format })
    }

    /// The local engine, with workers that `command` starts.
    fn local<'a>(&self, command: &'a [OsString], workers: usize, retries: u16) -> Local<'a> {
        let (cube_time_limit, supervisor) = (self.cube_time_limit, run::children());
        let progress = super::progress::checked;
        Local { command, workers, retries, cube_time_limit, supervisor, progress }
    }

    /// The program and the arguments of a worker, with `flag` if there is one.
    fn worker(&self, campaign: &Campaign, flag: Option<&str>) -> Result<Vec<OsString>, Error> {
        let program = std::env::current_exe().map_err(|error| Error::io("ratchet", &error))?;
        let format = self.format.and_then(|format| format.to_possible_value());
        let options = [
            flag.map(String::from),
            self.solver.as_ref().map(|text| format!("--solver={text}")),
            self.proofs.as_ref().map(|pattern| format!("--proofs={}", pattern.text)),
            format.map(|format| format!("--format={}", format.get_name())),
            self.threads.map(|threads| format!("--threads={threads}")),
        ];
        let start =
            [program.into(), "campaign".into(), "work".into(), campaign.absolute.clone().into()];
        Ok(start.into_iter().chain(options.into_iter().flatten().map(OsString::from)).collect())
    }
}

/// As `run::begin`, where no output may replace one of the folder's own files either.
fn begin(
    command: &'static str,
    console: &Console,
    folder: &Path,
    inputs: &[&Path],
) -> Result<(), Error> {
    let own = own_files(folder);
    let inputs: Vec<&Path> = own.iter().map(|path| &**path).chain(inputs.iter().copied()).collect();
    run::begin(command, console, &inputs, &[])
}

/// A scratch folder that is removed however this run ends.
fn scratch() -> Result<Scratch, Error> {
    let mut state = run::state();
    let scratch = Scratch::new()?;
    state.folders.push(scratch.path.clone());
    Ok(scratch)
}

fn count(name: &'static str, value: usize) {
    run::state().report.counts.insert(name, value as u64);
}
