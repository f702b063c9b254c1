//! A worker: solves, trims and verifies one part after another, and files the receipts.

use super::Part;
use super::folder::Campaign;
use super::local::{Attempt, Local};
use super::pattern::Pattern;
use super::records::{Cost, Receipt};
use super::solve::{ProofSource, Solved, Solver};
use crate::base::error::{Error, ErrorKind};
use crate::context::Context;
use crate::process::dialogue::{PartAnswer, Reply};
use crate::process::solver::OutsideSolver;
use crate::process::verifier::{PartVerifier, RuleOptions, Verifier, certificate_file};
use crate::read::syntax::Format;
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
    /// `None` after the verifier was killed.
    verifier: Option<PartVerifier>,
}

impl WorkerOptions {
    pub(super) fn proof_source(&self) -> Result<ProofSource, Error> {
        self.solver.as_deref().map(OutsideSolver::parse).transpose()?;
        Ok(ProofSource {
            solver: self.solver.clone(),
            proofs: self.proofs.clone(),
            format: self.format,
            keep_failures: self.keep_failures.clone(),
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
        Ok(start.into_iter().chain(options.into_iter().flatten().map(OsString::from)).collect())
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
        let source = options.proof_source()?;
        source.solver.iter().try_for_each(|solver| OutsideSolver::parse(solver)?.find_program())?;
        let campaign = &Campaign::open(context, folder)?;
        let scratch = context.scratch()?;
        let scratch = &scratch.path;
        let solver = Solver::new(campaign, source, scratch, context)?;
        let verifier = PartVerifier::start(context, None, &campaign.split(), scratch, 1)?;
        say(
            &Reply::Ready { version: verifier.version.clone(), cubes: campaign.cubes.len() }.line()
        )?;
        let mut worker =
            Worker { context, filing, campaign, solver, scratch, verifier: Some(verifier) };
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

/// The verifier for a model of the campaign's formula.
pub(super) fn model_verifier<'a>(
    context: &'a Context,
    campaign: &'a Campaign,
    command: Option<&Path>,
) -> Result<Verifier<'a>, Error> {
    let options =
        RuleOptions { ignore_header: campaign.manifest.ignore_header, ..RuleOptions::default() };
    Verifier::new(context, command, options, &campaign.formula)
}

impl Worker<'_> {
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
            Solved::Model(model) => {
                model_verifier(self.context, campaign, None)?
                    .check_model("the solver's model", &model)?;
                records.then(|| campaign.record_model(&model)).transpose()?;
                return Ok(PartAnswer::Satisfiable);
            }
        };
        let start = Instant::now();
        let verifier = self.verify(part)?;
        let receipt = Receipt {
            part: part.to_string(),
            subject: campaign.manifest.subject.clone(),
            certificate_sha256,
            verifier,
            kept,
            cost: Cost { verify_seconds: start.elapsed().as_secs_f64(), ..cost },
            finished: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(),
        };
        records.then(|| campaign.record(part, &receipt, certificate)).transpose()?;
        Ok(PartAnswer::Refuted)
    }

    /// Returns the version of the verifier that accepted the part's certificate.
    fn verify(&mut self, part: Part) -> Result<String, Error> {
        let start =
            || PartVerifier::start(self.context, None, &self.campaign.split(), self.scratch, 1);
        let mut verifier = self.verifier.take().map_or_else(start, Ok)?;
        verifier.ask(part);
        let (answered, outcome) = verifier.answer()?;
        if answered != part {
            let cause = "the verifier answers what it was not asked";
            return Err(Error::new(ErrorKind::NotProved, cause));
        }
        let version = self.verifier.insert(verifier).version.clone();
        outcome
            .map(|()| version)
            .map_err(|error| error.note("the verifier refused our certificate"))
    }
}
