//! Starts or resumes a campaign, and ends with its audit.

use super::Part;
use super::audit::{Audited, Scope, audit};
use super::begin::{begin, refine};
use super::cover::{self, NoCertificate};
use super::cubes::{CubeFile, Lists};
use super::folder::Campaign;
use super::formula_input::FormulaInput;
use super::local::Attempt;
use super::slurm::{Cluster, Job, file_latency};
use super::splitting::split_cubes;
use super::survey::{Certificate, State, Survey};
use super::worker::{Filing, WorkerOptions};
use crate::base::error::{Error, ErrorKind};
use crate::context::input::Input;
use crate::context::{Context, scratch, thread_count};
use crate::plan::Outputs;
use crate::process::dialogue::PartAnswer;
use crate::process::verifier::{RuleOptions, Split};
use crate::read::formula::read_formula;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

/// Of each kind. `status` counts them all.
const MOST_WARNINGS: usize = 10;

const HOW_TO_SPLIT: &str = "to split the cubes that take too long, run again with `Options::split` \
                            or with finer cubes; the finished ones are kept";

/// A campaign to start or to resume.
pub struct Runner<'a> {
    pub context: &'a Context,
    /// In DIMACS, or in iCNF with the cubes.
    pub formula: &'a Path,
    pub symmetries: Option<&'a Path>,
    pub cubes: Option<&'a Path>,
    pub folder: &'a Path,
    pub options: RuleOptions,
    pub worker: WorkerOptions,
    /// Whether the cubes' certificates are kept, and whether the audit leaves them unread.
    pub keep: bool,
    pub receipts_only: bool,
    /// Whether the cubes may leave something out, if the formula is refuted there too.
    pub cover_with_formula: bool,
    /// How many workers run at once.
    pub workers: Option<u16>,
    pub retries: u16,
    /// `None` if a cube that reaches its time limit just fails.
    pub splitting: Option<Splitting>,
    /// `None` for the local engine.
    pub slurm: Option<SlurmOptions<'a>>,
}

/// How the cubes that reach their time limit are split.
#[derive(Clone, Copy)]
pub struct Splitting {
    /// The most decisions that a cube gains each time.
    pub depth: u8,
    /// How often one run splits.
    pub rounds: u16,
}

#[derive(Clone, Copy)]
pub struct SlurmOptions<'a> {
    pub cubes_per_task: Option<NonZeroUsize>,
    /// How long a task's files may take to show here.
    pub file_latency: Option<Duration>,
    pub sbatch_options: &'a [OsString],
}

/// How it is shown that the cubes cover everything.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cover {
    /// They are the leaves of a tree, which takes no search.
    Tree,
    Search,
    WithFormula,
}

impl Runner<'_> {
    pub fn run_and_audit(&self) -> Result<Audited, Error> {
        self.worker.proof_source()?;
        let campaign = self.finish(self.begin()?)?;
        let scope = Scope {
            receipts_only: self.receipts_only,
            require_certificates: false,
            outputs: &Outputs::default(),
            ignore_header: self.options.ignore_header,
            verifier: self.worker.verifier.as_deref(),
            workers: self.workers.filter(|_| self.slurm.is_none()),
        };
        audit(self.context, &campaign, &scope)
    }

    /// Does all that is left, and returns the campaign with the cubes that it has by then.
    fn finish(&self, mut campaign: Campaign) -> Result<Campaign, Error> {
        let Splitting { depth, mut rounds } =
            self.splitting.unwrap_or(Splitting { depth: 0, rounds: 0 });
        while !campaign.has_model() {
            let worked = self.do_open_parts(&campaign);
            scratch::sweep();
            let Err(error) = worked else { break };
            let mut hard = campaign.undone(&Vec::from_iter(campaign.cubes.parts()), self.keep);
            hard.retain(|part| campaign.has_timed_out(*part));
            if hard.is_empty() {
                return Err(error);
            } else if rounds == 0 {
                return Err(error.note(HOW_TO_SPLIT));
            }
            rounds -= 1;
            self.context.note(&format!("splitting {} cubes that took too long", hard.len()));
            let cubes = split_cubes(self.context, &campaign, &hard, depth.into())?;
            campaign = refine(self.context, &campaign, &cubes)?.about(campaign.formula)?;
        }
        Ok(campaign)
    }

    /// Whatever can be refused at a glance is refused before the folder is made.
    fn begin(&self) -> Result<Campaign, Error> {
        let FormulaInput { formula, icnf } = FormulaInput::open(self.context, self.formula)?;
        let apart =
            self.cubes.map(|path| self.context.open("cubes", Input::argument(path))).transpose()?;
        let Some(cubes) = apart.as_ref().or(icnf.as_ref()) else {
            let cause = "has no header 'p inccnf', so a file of cubes must follow it";
            return Err(Error::bad_input(cause).in_file(&formula.name));
        };
        let open = |path| self.context.open("symmetries", Input::argument(path));
        let (symmetries, options) = (self.symmetries.map(open).transpose()?, self.options);
        let split = Split { formula: &formula, symmetries: symmetries.as_ref(), cubes, options };
        let broken = split.broken_formula(self.context)?;
        let file = CubeFile::read(cubes, read_formula(&broken, options.ignore_header, |_| {})?)?;
        drop(broken);
        if file.clauses.len() > 0 && icnf.as_ref().is_none_or(|own| own.bytes() != cubes.bytes()) {
            self.context
                .note(&format!("the clauses in {} are not used: only its cubes", cubes.name));
        }
        self.kind_of_cover(&file.cubes).map_err(|error| error.in_file(&cubes.name))?;
        begin(self.context, self.folder, &split)?.about(formula)
    }

    fn kind_of_cover(&self, cubes: &Lists) -> Result<Cover, Error> {
        match cover::certificate(cubes) {
            Ok(_) => Ok(Cover::Tree),
            Err(_) if self.cover_with_formula => Ok(Cover::WithFormula),
            Err(NoCertificate::NotATree) => Ok(Cover::Search),
            Err(NoCertificate::Gap(gap)) => Err(cover::describe_gap(&gap)),
        }
    }

    fn do_open_parts(&self, campaign: &Campaign) -> Result<(), Error> {
        let cover = self.kind_of_cover(&campaign.cubes)?;
        let open = self.open_parts(campaign, cover);
        // The cover comes first, so that no time goes into cubes that prove nothing.
        let (first, others) = open.split_at(usize::from(open.first() == Some(&Part::Cover)));
        if cover == Cover::Tree {
            self.work_here(
                campaign,
                &WorkerOptions::default().command(self.context, campaign, Filing::Receipts)?,
                first,
            )?;
        } else {
            self.work(campaign, first)?;
        }
        self.require_done(campaign, first)?;
        self.work(campaign, others)?;
        self.require_done(campaign, others).map(|()| campaign.tidy())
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
            self.context.warn(&format!("{error}; that part is done again"));
        }
        let cubes = open.iter().filter(|part| part.is_cube()).count();
        self.context.note(&format!("{} cubes, {cubes} of them to do", campaign.cubes.len()));
        open
    }

    fn work(&self, campaign: &Campaign, parts: &[Part]) -> Result<(), Error> {
        let filing = if self.keep { Filing::ReceiptsAndCertificates } else { Filing::Receipts };
        let mut command = self.worker.command(self.context, campaign, filing)?;
        let Some(slurm) = self.slurm.filter(|_| !parts.is_empty()) else {
            return self.work_here(campaign, &command, parts);
        };
        if let Some(limit) = self.worker.cube_time_limit {
            command.push(format!("--cube-time-limit={}", limit.as_secs_f64()).into());
        }
        let Runner { context, keep, retries, workers, .. } = *self;
        let SlurmOptions { cubes_per_task, sbatch_options, .. } = slurm;
        let threads = self.worker.threads;
        let job = Job { command: &command, sbatch_options, most_at_once: workers, threads };
        let file_latency = slurm.file_latency.unwrap_or_else(|| file_latency(&campaign.absolute));
        Cluster { context, campaign, job, keep, cubes_per_task, retries, file_latency }.run(parts)
    }

    fn work_here(
        &self,
        campaign: &Campaign,
        command: &[OsString],
        parts: &[Part],
    ) -> Result<(), Error> {
        let (workers, mut failures) = (thread_count(self.workers), 0);
        let mut recorded = Ok(());
        self.worker.local(self.context, command, workers, self.retries).run(
            parts,
            |part, attempt| {
                if let Attempt::Failed(error) | Attempt::TimedOut(error) = &attempt {
                    failures += 1;
                    if failures <= MOST_WARNINGS && parts.len() > 1 {
                        self.context.warn(&format!("{}: {}", part.title(), error.one_line()));
                    }
                }
                recorded = attempt.record(campaign, part);
                let ends =
                    recorded.is_err() || matches!(attempt, Attempt::Done(PartAnswer::Satisfiable));
                if ends { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        )?;
        recorded
    }

    /// Fails as the first of these parts did, unless all are done or there is a model.
    fn require_done(&self, campaign: &Campaign, parts: &[Part]) -> Result<(), Error> {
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
