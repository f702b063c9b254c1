//! A worker: solves, trims and verifies one part after another, and files the receipts.

use super::Solving;
use super::replay::{Replay, certificate_file};
use crate::base::error::{Error, ErrorKind};
use crate::campaign::Part;
use crate::campaign::dialogue::{Outcome, Reply};
use crate::campaign::folder::Campaign;
use crate::campaign::local::Attempt;
use crate::campaign::records::{Cost, Receipt};
use crate::campaign::solve::{Solved, Solver};
use crate::cli::job;
use crate::cli::options::Terms;
use crate::cli::run::{self, Verdict};
use crate::cli::verifier::Verifier;
use crate::solver::Template;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

#[derive(clap::Args)]
pub struct Arguments {
    dir: PathBuf,
    /// Keep the cubes' certificates
    #[arg(long)]
    keep: bool,
    /// Do each part whatever its receipt says, and write nothing
    #[arg(long)]
    redo: bool,
    #[command(flatten)]
    solving: Solving,
}

struct Worker<'a> {
    arguments: &'a Arguments,
    campaign: &'a Campaign,
    solver: Solver<'a>,
    scratch: &'a Path,
    /// `None` after the verifier was killed.
    replay: Option<Replay>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    if arguments.solving.cube_time_limit.is_some() {
        return oversee(arguments);
    }
    job::on_threads(arguments.solving.threads.or(Some(1)), || {
        let means = arguments.solving.means()?;
        means.solver.iter().try_for_each(Template::find_program)?;
        let (campaign, scratch) = (&Campaign::open(&arguments.dir)?, super::scratch()?);
        let scratch = &scratch.path;
        let solver = Solver::new(campaign, means, scratch, run::children())?;
        let replay = Replay::start(None, campaign, scratch, 1)?;
        say(&Reply::Ready { version: replay.version.clone(), cubes: campaign.cubes.len() })?;
        let mut worker = Worker { arguments, campaign, solver, scratch, replay: Some(replay) };
        for part in asked_parts(campaign) {
            let part = part?;
            if campaign.has_model() {
                break;
            }
            let outcome = worker.attend(part);
            run::children().check_running()?;
            say(&Reply::Answer(part, outcome))?;
        }
        Ok("WORKED")
    })
}

/// Under a time limit the work is done by a child, which can be ended at whatever stage it is.
fn oversee(Arguments { dir, keep, solving, .. }: &Arguments) -> Result<Verdict, Error> {
    let campaign = &Campaign::open(dir)?;
    let parts = asked_parts(campaign).collect::<Result<Vec<Part>, Error>>()?;
    let command = solving.worker(campaign, keep.then_some("--keep"))?;
    solving.local(&command, 1, 0).run(&parts, |part, attempt| {
        // Where not even this can be written, the log still tells.
        drop(attempt.record(campaign, part));
        let (Attempt::Failed(error) | Attempt::TimedOut(error)) = attempt else {
            return ControlFlow::Continue(());
        };
        drop(say(&Reply::Answer(part, Err(error))));
        ControlFlow::Continue(())
    })?;
    Ok("WORKED")
}

/// The parts that standard input names, each as it arrives.
fn asked_parts(campaign: &Campaign) -> impl Iterator<Item = Result<Part, Error>> {
    std::io::stdin().lines().map(|line| {
        let line = line.map_err(|error| Error::io("standard input", &error))?;
        let unknown = || Error::bad_input(format!("the campaign has no part {line:?}"));
        Part::parse(&line).filter(|part| campaign.has(*part)).ok_or_else(unknown)
    })
}

fn say(reply: &Reply) -> Result<(), Error> {
    let printed = run::print_line(format_args!("{}", reply.line()));
    printed.map_err(|error| Error::io("standard output", &error))
}

/// The verifier for a model of the campaign's formula.
pub fn model_verifier(campaign: &Campaign, program: Option<&Path>) -> Result<Verifier, Error> {
    let terms = Terms { ignore_header: campaign.manifest.ignore_header, ..Terms::default() };
    Verifier::new(program, &terms, &campaign.formula)
}

impl Worker<'_> {
    fn attend(&mut self, part: Part) -> Result<Outcome, Error> {
        let (campaign, redo) = (self.campaign, self.arguments.redo);
        let keep = self.arguments.keep || !part.is_cube();
        if !redo && campaign.is_done(part, keep) {
            return Ok(Outcome::Refuted);
        }
        let certificate = certificate_file(self.scratch, part);
        let outcome = self.certify(part, keep, &certificate);
        drop(std::fs::remove_file(certificate));
        // A part that the end of the run cuts short has not failed.
        run::children().check_running()?;
        if let (false, Err(error)) = (redo, &outcome) {
            if campaign.is_done(part, keep) {
                // Another worker did it meanwhile.
                return Ok(Outcome::Refuted);
            }
            // Where not even this can be written, the answer still tells.
            drop(campaign.record_failure(part, error));
        }
        outcome
    }

    fn certify(&mut self, part: Part, kept: bool, certificate: &Path) -> Result<Outcome, Error> {
        let (campaign, records) = (self.campaign, !self.arguments.redo);
        let (certificate_sha256, cost) = match self.solver.solve(part, certificate)? {
            Solved::Refuted(digest, cost) => (digest, cost),
            Solved::Model(model) => {
                model_verifier(campaign, None)?.check_model("the solver's model", &model)?;
                records.then(|| campaign.record_model(&model)).transpose()?;
                return Ok(Outcome::Satisfiable);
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
        Ok(Outcome::Refuted)
    }

    /// Returns the version of the verifier that accepted the part's certificate.
    fn verify(&mut self, part: Part) -> Result<String, Error> {
        let start = || Replay::start(None, self.campaign, self.scratch, 1);
        let mut replay = self.replay.take().map_or_else(start, Ok)?;
        replay.ask(part);
        let (answered, outcome) = replay.answer()?;
        if answered != part {
            let cause = "the verifier answers what it was not asked";
            return Err(Error::new(ErrorKind::NotProved, cause));
        }
        let version = self.replay.insert(replay).version.clone();
        outcome
            .map(|()| version)
            .map_err(|error| error.note("the verifier refused our certificate"))
    }
}
