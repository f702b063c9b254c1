//! A worker: solves, trims and verifies one part after another, and files the receipts.

use super::Part;
use super::folder::Campaign;
use super::local::{Attempt, Local};
use super::pattern::Pattern;
use super::records::{Cost, Receipt};
use super::replay::Replayer;
use super::solve::{ProofSource, Solved, Solver};
use crate::base::error::Error;
use crate::context::Context;
use crate::process::dialogue::{PartAnswer, Reply};
use crate::process::solver::OutsideSolver;
use crate::process::verifier::{OutsideVerifier, RuleOptions, Verifier, certificate_file};
use crate::read::formula::read_formula;
use crate::read::syntax::Format;
use crate::search::{Strategy, Technique};
use std::ffi::OsString;
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// How a worker comes by a proof. The folder holds none of this, so a folder runs no command.
#[derive(Default)]
pub struct WorkerOptions {
    /// An outside solver's command.
    pub solver: Option<String>,
    pub proofs: Option<Pattern>,
    pub format: Option<Format>,
    pub threads: Option<u16>,
    pub cube_time_limit: Option<Duration>,
    pub keep_failures: Option<PathBuf>,
    /// An outside verifier's command.
    pub verifier: Option<PathBuf>,
}

/// What a worker files in the folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Filing {
    Receipts,
    ReceiptsAndCertificates,
    /// It does each part whatever its receipt says.
    Nothing,
}

/// Passes a reply on to whoever started the worker.
pub type Say = fn(&str) -> Result<(), Error>;

struct Worker<'a> {
    context: &'a Context,
    filing: Filing,
    campaign: &'a Campaign,
    solver: Solver<'a>,
    scratch: &'a Path,
    outside_verifier: Option<&'a Path>,
    /// `None` after the verifier was killed.
    replayer: Option<Replayer<'a>>,
}

impl WorkerOptions {
    pub(super) fn proof_source(&self) -> Result<ProofSource, Error> {
        self.solver.as_deref().map(OutsideSolver::parse).transpose()?;
        self.verifier.as_deref().map(OutsideVerifier::parse).transpose()?;
        Ok(ProofSource {
            solver: self.solver.clone(),
            proofs: self.proofs.clone(),
            format: self.format,
            keep_failures: self.keep_failures.clone(),
            techniques: None,
        })
    }

    /// The local engine, with workers that `command` starts.
    pub(super) fn local<'a>(
        &self,
        context: &'a Context,
        command: &'a [OsString],
        workers: usize,
        retries: u16,
    ) -> Local<'a> {
        Local { command, workers, retries, cube_time_limit: self.cube_time_limit, context }
    }

    /// The program and the arguments that start a worker, without its time limit.
    pub(super) fn command(
        &self,
        context: &Context,
        campaign: &Campaign,
        filing: Filing,
    ) -> Result<Vec<OsString>, Error> {
        let program =
            context.program.ok_or_else(|| Error::bad_input("only the program has workers"))?;
        let program = (program.path)().map_err(|error| Error::io("ratchet", &error))?;
        let options = [
            (filing == Filing::ReceiptsAndCertificates).then(|| "--keep".into()),
            (filing == Filing::Nothing).then(|| "--redo".into()),
            self.solver.as_ref().map(|text| format!("--solver={text}")),
            self.proofs.as_ref().map(|pattern| format!("--proofs={}", pattern.text)),
            self.format.map(|format| format!("--format={}", format.name())),
            self.keep_failures.as_ref().map(|it| format!("--keep-failures={}", it.display())),
            self.threads.map(|threads| format!("--threads={threads}")),
        ];
        let start =
            [program.into(), "campaign".into(), "work".into(), campaign.absolute.clone().into()];
        let mut words = Vec::from(start);
        words.extend(options.into_iter().flatten().map(OsString::from));
        if let Some(verifier) = &self.verifier {
            words.extend(["--verifier".into(), verifier.into()]);
        }
        Ok(words)
    }
}

/// Does the parts that `next_line` names, each as it arrives.
pub fn work(
    context: &Context,
    folder: &Path,
    options: &WorkerOptions,
    filing: Filing,
    next_line: fn() -> Option<io::Result<String>>,
    say: Say,
) -> Result<(), Error> {
    if options.cube_time_limit.is_some() {
        // The work is done by a child, which can be ended at whatever stage it is.
        let campaign = &Campaign::open(context, folder)?;
        let parts = asked_parts(campaign, next_line).collect::<Result<Vec<Part>, Error>>()?;
        let command = options.command(context, campaign, filing)?;
        return options.local(context, &command, 1, 0).run(&parts, |part, attempt| {
            // Where not even this can be written, the log still tells.
            drop(attempt.record(campaign, part));
            if let Attempt::Failed(error) | Attempt::TimedOut(error) = attempt {
                drop(say(&Reply::Answer(part, Err(error)).line()));
            }
            ControlFlow::Continue(())
        });
    }
    context.on_threads(options.threads.unwrap_or(1).into(), || {
        let mut source = options.proof_source()?;
        source.solver.iter().try_for_each(|solver| OutsideSolver::parse(solver)?.find_program())?;
        let campaign = &Campaign::open(context, folder)?;
        let scratch = context.scratch()?;
        let scratch = &scratch.path;
        let outside_verifier = options.verifier.as_deref();
        let replayer = start_replayer(context, campaign, outside_verifier, scratch)?;
        if replayer.foreign().is_some() {
            // A foreign checker may know RUP alone.
            let mut techniques = Strategy::default().techniques;
            techniques.retain(|technique| *technique != Technique::Gauss);
            source.techniques = Some(techniques);
        }
        let solver = Solver::new(campaign, source, scratch, context)?;
        say(&Reply::Ready { version: replayer.version().into(), cubes: replayer.cubes() }.line())?;
        let replayer = Some(replayer);
        let mut worker =
            Worker { context, filing, campaign, solver, scratch, outside_verifier, replayer };
        for part in asked_parts(campaign, next_line) {
            let part = part?;
            if campaign.has_model() {
                break;
            }
            let outcome = worker.attend(part);
            context.children.check_running()?;
            say(&Reply::Answer(part, outcome).line())?;
        }
        Ok(())
    })
}

fn start_replayer<'a>(
    context: &'a Context,
    campaign: &Campaign,
    command: Option<&Path>,
    scratch: &'a Path,
) -> Result<Replayer<'a>, Error> {
    let replayer = Replayer::start(context, &campaign.split(), command, scratch, Some(1))?;
    replayer.expect_cubes(campaign.cubes.len()).map(|()| replayer)
}

fn asked_parts(
    campaign: &Campaign,
    next_line: fn() -> Option<io::Result<String>>,
) -> impl Iterator<Item = Result<Part, Error>> {
    std::iter::from_fn(next_line).map(|line| {
        let line = line.map_err(|error| Error::io("standard input", &error))?;
        let unknown = || Error::bad_input(format!("the campaign has no part {line:?}"));
        Part::parse(&line).filter(|part| campaign.has(*part)).ok_or_else(unknown)
    })
}

/// The verifier for a model of the campaign's formula. A foreign checker knows only refutations.
pub(super) fn model_verifier<'a>(
    context: &'a Context,
    campaign: &'a Campaign,
    command: Option<&Path>,
) -> Result<Verifier<'a>, Error> {
    let options =
        RuleOptions { ignore_header: campaign.manifest.ignore_header, ..RuleOptions::default() };
    let outside = command.map(OutsideVerifier::parse).transpose()?;
    let is_ours = outside.map(|outside| outside.is_ours(&context.children)).transpose()?;
    let command = command.filter(|_| is_ours == Some(true));
    Verifier::new(context, command, options, &campaign.formula)
}

impl<'a> Worker<'a> {
    fn attend(&mut self, part: Part) -> Result<PartAnswer, Error> {
        let (campaign, redo) = (self.campaign, self.filing == Filing::Nothing);
        let keep = self.filing == Filing::ReceiptsAndCertificates || !part.is_cube();
        if !redo && campaign.is_done(part, keep) {
            return Ok(PartAnswer::Refuted);
        }
        let certificate = certificate_file(self.scratch, part);
        let keeper = self.solver.begin_keeping(part)?;
        let mut outcome = self.certify(part, keep, &certificate);
        if let Some(keeper) = keeper {
            outcome = keeper.settle(outcome);
        }
        drop(std::fs::remove_file(certificate));
        // A part that the end of the run cuts short has not failed.
        self.context.children.check_running()?;
        if let (false, Err(error)) = (redo, &outcome) {
            if campaign.is_done(part, keep) {
                // Another worker did it meanwhile.
                return Ok(PartAnswer::Refuted);
            }
            // Where not even this can be written, the answer still tells.
            drop(campaign.record_failure(part, error));
        }
        outcome
    }

    fn certify(&mut self, part: Part, kept: bool, certificate: &Path) -> Result<PartAnswer, Error> {
        let (campaign, records) = (self.campaign, self.filing != Filing::Nothing);
        let (certificate_sha256, cost) = match self.solver.solve(part, certificate)? {
            Solved::Refuted(digest, cost) => (digest, cost),
            Solved::Model(mut model) => {
                if campaign.symmetries.is_some() {
                    // The variables of their constraints mean nothing to the formula.
                    let ignore_header = campaign.manifest.ignore_header;
                    let largest = read_formula(&campaign.formula, ignore_header, |_| {})?;
                    model.retain(|lit| lit.var() <= largest);
                }
                model_verifier(self.context, campaign, None)?
                    .check_model("the solver's model", &model)?;
                records.then(|| campaign.record_model(&model)).transpose()?;
                return Ok(PartAnswer::Satisfiable);
            }
        };
        let start = Instant::now();
        let replayer = self.verify(part)?;
        let (subject, filed_as) = campaign.subject_of(part);
        let receipt = Receipt {
            part: filed_as.to_string(),
            subject,
            certificate_sha256,
            verifier: replayer.version().into(),
            foreign_verifier: replayer.foreign().map(|checker| checker.name.clone()),
            kept,
            cost: Cost { verify_seconds: start.elapsed().as_secs_f64(), ..cost },
            finished: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(),
        };
        records.then(|| campaign.record(part, &receipt, certificate)).transpose()?;
        Ok(PartAnswer::Refuted)
    }

    /// Returns what has accepted the part's certificate.
    fn verify(&mut self, part: Part) -> Result<&Replayer<'a>, Error> {
        let start =
            || start_replayer(self.context, self.campaign, self.outside_verifier, self.scratch);
        let replayer = self.replayer.take().map_or_else(start, Ok)?;
        let outcome = replayer.replay(part)?;
        let replayer = self.replayer.insert(replayer);
        outcome.map_err(|error| error.note("the verifier refused our certificate"))?;
        Ok(replayer)
    }
}
