//! `ratchet campaign run`: starts or resumes a campaign, and ends with its audit.

use super::Solving;
use super::audit::{self, Scope};
use super::cluster::Cluster;
use super::given::Given;
use crate::base::digest::Digest;
use crate::base::error::{Error, ErrorKind};
use crate::campaign::cover::{self, NoCertificate};
use crate::campaign::cubes::CubeFile;
use crate::campaign::dialogue::Outcome;
use crate::campaign::folder::Campaign;
use crate::campaign::local::Attempt;
use crate::campaign::records::{Manifest, Subject};
use crate::campaign::slurm::{Job, file_latency};
use crate::campaign::survey::{Certificate, State, Survey};
use crate::campaign::{Part, one_line, scratch};
use crate::cli::input;
use crate::cli::job;
use crate::cli::options::{Console, Terms, seconds};
use crate::cli::run::{self, Verdict};
use crate::read::formula::read_formula;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Of each kind. `status` counts them all.
const MOST_WARNINGS: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula, in DIMACS; or an iCNF file that holds the cubes too
    formula: PathBuf,
    /// The cubes: lines such as 'a 1 -2 0', as march_cu writes them, or an iCNF file
    cubes: Option<PathBuf>,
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
    terms: Terms,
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

/// How it is shown that the cubes cover everything.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cover {
    /// They are the leaves of a tree, which takes no search.
    Tree,
    Search,
    WithFormula,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let Arguments { formula, cubes, dir, engine, solving, console, .. } = arguments;
    let inputs: Vec<&Path> = [formula].into_iter().chain(cubes).map(|path| &**path).collect();
    super::begin("campaign run", console, dir, &inputs)?;
    solving.means()?;
    let for_slurm = arguments.cubes_per_task.is_some()
        || arguments.file_latency.is_some()
        || !arguments.sbatch_options.is_empty();
    if for_slurm && *engine != Engine::Slurm {
        let cause = "--cubes-per-task, --file-latency and options after -- need --engine slurm";
        return Err(Error::bad_input(cause));
    }
    let (campaign, cover) = arguments.begin()?;
    if !campaign.has_model() {
        let conducted = arguments.conduct(&campaign, cover);
        scratch::sweep();
        conducted?;
    }
    let scope = Scope {
        receipts_only: arguments.receipts_only,
        require_certificates: false,
        ignore_header: arguments.terms.ignore_header,
        verifier: None,
        workers: arguments.workers.filter(|_| *engine == Engine::Local),
    };
    audit::audit(&campaign, &scope)
}

impl Arguments {
    /// Whatever can be refused at a glance is refused before the folder is made.
    fn begin(&self) -> Result<(Campaign, Cover), Error> {
        let Given { formula, icnf } = Given::open(&self.formula)?;
        let apart = self.cubes.as_ref().map(|path| input::open("cubes", path)).transpose()?;
        let Some(cubes) = apart.as_ref().or(icnf.as_ref()) else {
            let cause = "has no header 'p inccnf', so a file of cubes must follow it";
            return Err(Error::bad_input(cause).in_file(&formula.name));
        };
        let ignore_header = self.terms.ignore_header;
        let file = CubeFile::read(cubes, read_formula(&formula, ignore_header, |_| {})?)?;
        if file.clauses.len() > 0 && icnf.as_ref().is_none_or(|own| own.bytes() != cubes.bytes()) {
            run::comment(&format!("the clauses in {} are not used: only its cubes", cubes.name));
        }
        let cover = match cover::certificate(&file.cubes) {
            Ok(_) => Cover::Tree,
            Err(_) if self.cover_with_formula => Cover::WithFormula,
            Err(NoCertificate::NotATree) => Cover::Search,
            Err(NoCertificate::Gap(gap)) => {
                return Err(cover::describe_gap(&gap).in_file(&cubes.name));
            }
        };
        let [formula_sha256, cubes_sha256] =
            [&formula, cubes].map(|source| Digest::of(source.bytes()));
        let subject = Subject { formula_sha256, cubes_sha256, rules: self.terms.rules() };
        let manifest = Manifest { subject, ignore_header };
        let campaign = Campaign::begin(&self.dir, &manifest, [&formula, cubes])?;
        Ok((campaign.about(formula)?, cover))
    }

    fn conduct(&self, campaign: &Campaign, cover: Cover) -> Result<(), Error> {
        let open = self.open_parts(campaign, cover);
        // The cover comes first, so that no time goes into cubes that prove nothing.
        let (first, others) = open.split_at(usize::from(open.first() == Some(&Part::Cover)));
        if cover == Cover::Tree {
            self.work_here(campaign, &Solving::default().worker(campaign, None)?, first)?;
        } else {
            self.work(campaign, first)?;
        }
        self.demand(campaign, first)?;
        self.work(campaign, others)?;
        self.demand(campaign, others).map(|()| campaign.tidy())
    }

    /// What is left to do. Each of these gets a fresh start.
    fn open_parts(&self, campaign: &Campaign, cover: Cover) -> Vec<Part> {
        let cover = if cover == Cover::WithFormula { Part::Rest } else { Part::Cover };
        let (survey, mut open) = (Survey::take(campaign, cover), Vec::new());
        for (part, state) in survey.parts() {
            match state.certificate() {
                Some(Certificate::Kept) => continue,
                Some(Certificate::NotKept) if part.is_cube() && !self.keep => continue,
                _ => open.push(part),
            }
            if !matches!(state, State::Pending) {
                campaign.forget_failure(part);
            }
        }
        let refused = survey.parts().filter(|(_, state)| matches!(state, State::Refused(_)));
        for error in refused.filter_map(|(_, state)| state.error()).take(MOST_WARNINGS) {
            run::warn(&format!("{error}; that part is done again"));
        }
        let cubes = open.iter().filter(|part| part.is_cube()).count();
        run::comment(&format!("{} cubes, {cubes} of them to do", campaign.cubes.len()));
        open
    }

    fn work(&self, campaign: &Campaign, parts: &[Part]) -> Result<(), Error> {
        let mut command = self.solving.worker(campaign, self.keep.then_some("--keep"))?;
        if self.engine == Engine::Local || parts.is_empty() {
            return self.work_here(campaign, &command, parts);
        }
        if let Some(limit) = self.solving.cube_time_limit {
            command.push(format!("--cube-time-limit={}", limit.as_secs_f64()).into());
        }
        let Arguments { keep, cubes_per_task, retries, workers, .. } = *self;
        let job =
            Job { command: &command, sbatch_options: &self.sbatch_options, most_at_once: workers };
        let file_latency = self.file_latency.unwrap_or_else(|| file_latency(&campaign.absolute));
        Cluster { campaign, job, keep, cubes_per_task, retries, file_latency }.run(parts)
    }

    fn work_here(
        &self,
        campaign: &Campaign,
        command: &[OsString],
        parts: &[Part],
    ) -> Result<(), Error> {
        let (workers, mut failures) = (job::given_or_cores(self.workers), 0);
        let mut recorded = Ok(());
        self.solving.local(command, workers, self.retries).run(parts, |part, attempt| {
            if let Attempt::Failed(error) | Attempt::TimedOut(error) = &attempt {
                failures += 1;
                if failures <= MOST_WARNINGS && parts.len() > 1 {
                    run::warn(&format!("{}: {}", part.title(), one_line(error)));
                }
            }
            recorded = attempt.record(campaign, part);
            let ends = recorded.is_err() || matches!(attempt, Attempt::Done(Outcome::Satisfiable));
            if ends { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        recorded
    }

    /// Fails as the first of these parts did, unless all are done or there is a model.
    fn demand(&self, campaign: &Campaign, parts: &[Part]) -> Result<(), Error> {
        let undone = campaign.undone(parts, self.keep);
        let Some(first) = undone.first().filter(|_| !campaign.has_model()) else { return Ok(()) };
        let lost = || Error::new(ErrorKind::Exhausted, "no receipt appeared");
        let error = campaign.failure(*first).unwrap_or_else(lost);
        let error = Error::new(error.kind(), format!("{}: {error}", first.title()));
        let tally = format!(
            "{} of {} cubes are not done; run again to retry them",
            undone.iter().filter(|part| part.is_cube()).count(),
            campaign.cubes.len()
        );
        Err(if first.is_cube() { error.note(&tally) } else { error })
    }
}
