//! Shares the instances among the workers.
//!
//! Where the workers take too much memory together, the largest is ended. Its instance gets a second
//! try when all others are done, alone and through the disk.

use super::finding::{Finding, Status};
use super::instance::{Expected, Instance};
use super::job::{Evidence, Job};
use super::memory;
use super::settings::Settings;
use super::slot::{Ending, SharedMemory, Slot};
use crate::api::{Keeper, KeptFile, Options, Repeat};
use crate::base::error::Error;
use crate::base::lock::lock;
use crate::context::{Context, thread_count};
use crate::process::solver::OutsideSolver;
use std::cmp::Reverse;
use std::ffi::OsString;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, io};

/// Is told of each finding, as soon as it is final.
pub type Tell<'a> = &'a (dyn Fn(&Finding) + Sync);

struct Pool<'a> {
    context: &'a Context,
    settings: &'a Settings,
    instances: &'a [Instance],
    command: &'a [OsString],
    memory: SharedMemory,
    tell: Tell<'a>,
    /// By instance.
    findings: Mutex<Vec<Option<Finding>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    Together,
    Alone,
}

/// Returns a finding for each instance, in their order. `command` starts a worker.
pub fn run(
    context: &Context,
    settings: &Settings,
    instances: &[Instance],
    command: &[OsString],
    tell: Tell,
) -> Result<Vec<Finding>, Error> {
    prepare(settings, instances)?;
    let cores = thread_count(settings.options.threads);
    let workers = cores.min(instances.len());
    let total = settings.total_memory.or_else(memory::to_spare);
    let memory = SharedMemory { total, used: Mutex::new(vec![0; workers]) };
    let findings = Mutex::new(instances.iter().map(|_| None).collect());
    let pool = Pool { context, settings, instances, command, memory, tell, findings };
    context.count("threads", cores);
    pool.play(Round::Together, workers, cores)?;
    pool.play(Round::Alone, 1, cores)?;
    let findings = std::mem::take(&mut *lock(&pool.findings));
    Ok(findings.into_iter().map(|it| it.expect("the second round leaves none open")).collect())
}

/// Refuses what would make every instance fail, and removes the certificates of an earlier run.
fn prepare(settings: &Settings, instances: &[Instance]) -> Result<(), Error> {
    let trouble = |path: &Path, error: io::Error| Error::io(&path.display().to_string(), &error);
    settings.options.validate()?;
    settings.options.solver.iter().try_for_each(|it| OutsideSolver::parse(it)?.find_program())?;
    let Some(folder) = &settings.output else { return Ok(()) };
    fs::create_dir_all(folder).map_err(|error| trouble(folder, error))?;
    let inputs = instances.iter().flat_map(Instance::files).filter_map(|it| it.canonicalize().ok());
    let inputs: std::collections::HashSet<_> = inputs.collect();
    let older = instances.iter().map(|instance| instance.certificate_in(folder));
    let older = Vec::from_iter(older.filter(|path| path.exists()));
    if let Some(path) =
        older.iter().find(|it| it.canonicalize().is_ok_and(|it| inputs.contains(&it)))
    {
        let error = Error::bad_input("is an input too, and an output never replaces an input");
        return Err(error.in_file(&path.display().to_string()));
    }
    for path in older.iter().filter(|path| path.exists()) {
        fs::remove_file(path).map_err(|error| trouble(path, error))?;
    }
    Ok(())
}

impl Pool<'_> {
    /// Tries each instance that has no finding yet. The largest come first, so that none ends alone.
    fn play(&self, round: Round, workers: usize, cores: usize) -> Result<(), Error> {
        let size = |index: &usize| -> u64 {
            self.instances[*index].files().filter_map(|it| Some(it.metadata().ok()?.len())).sum()
        };
        let is_open = |index: &usize| lock(&self.findings)[*index].is_none();
        let mut open = Vec::from_iter((0..self.instances.len()).filter(is_open));
        open.sort_by_cached_key(|index| Reverse(size(index)));
        let waiting = Mutex::new(open.into_iter());
        let next = || lock(&waiting).next();
        let threads = u16::try_from(cores / workers).unwrap_or(1);
        let work = |number| {
            let mut slot = Slot::new(self.context, self.command, &self.memory, number);
            std::iter::from_fn(next).try_for_each(|it| self.attend(&mut slot, it, round, threads))
        };
        std::thread::scope(|scope| {
            let slots =
                Vec::from_iter((0..workers).map(|number| scope.spawn(move || work(number))));
            slots.into_iter().try_for_each(|slot| slot.join().expect("a panic ends the process"))
        })
    }

    fn attend(
        &self,
        slot: &mut Slot,
        index: usize,
        round: Round,
        threads: u16,
    ) -> Result<(), Error> {
        let instance = &self.instances[index];
        let finding = match Job::new(instance, self.settings, threads) {
            Ok(job) => self.try_job(slot, instance, job, round)?,
            Err(lack) => Some(without_evidence(instance, &lack)),
        };
        if let Some(finding) = finding {
            let expected = instance.expected.unwrap_or(self.settings.expected);
            let finding = Finding { name: instance.name.clone(), expected, ..finding };
            (self.tell)(&finding);
            lock(&self.findings)[index] = Some(finding);
        }
        Ok(())
    }

    /// Returns `None` if the instance is to be tried again, alone.
    fn try_job(
        &self,
        slot: &mut Slot,
        instance: &Instance,
        mut job: Job,
        round: Round,
    ) -> Result<Option<Finding>, Error> {
        if round == Round::Alone {
            job.memory_limit = job.memory_limit.into_iter().chain(self.memory.total).min();
        }
        let keeper = self.begin_keeping(instance, &job)?;
        job.failure_folder = keeper.as_ref().map(|keeper| keeper.folder.0.clone().into());
        let Ending { mut finding, was_crowded_out } = slot.run(&job, instance.limits.time)?;
        let may_fit_alone = was_crowded_out
            || (finding.status == Status::Exhausted && instance.limits.memory.is_none());
        let is_final = round == Round::Alone || !may_fit_alone;
        match (keeper, finding.error().filter(|_| is_final)) {
            (Some(keeper), Some(error)) => {
                let error = match keep_given(&keeper, &job, finding.status) {
                    Ok(()) => error,
                    Err(unwritten) => error.note(&unwritten.to_string()),
                };
                finding.message = Some(keeper.keep(error).to_string());
            }
            (Some(keeper), None) => keeper.discard(),
            (None, _) => {}
        }
        Ok(is_final.then_some(finding))
    }

    fn begin_keeping(&self, instance: &Instance, job: &Job) -> Result<Option<Keeper>, Error> {
        let Some(parent) = &self.settings.keep_failures else { return Ok(None) };
        let options = Options {
            time_limit: instance.limits.time,
            memory_limit: job.memory_limit.filter(|_| job.is_plain),
            ..self.settings.options.clone()
        };
        Keeper::begin(parent, &instance.name, &options, Repeat::Solve(job.expected.word()))
            .map(Some)
    }
}

fn without_evidence(instance: &Instance, lack: &Error) -> Finding {
    match instance.formula.metadata() {
        Ok(_) => Finding::failure(Status::NoProof, lack, Duration::ZERO),
        Err(error) => {
            let error = Error::io(&instance.formula.display().to_string(), &error);
            Finding::failure(Status::BadFile, &error, Duration::ZERO)
        }
    }
}

/// Copies the files of a job that has failed. A solver's are there already.
fn keep_given(keeper: &Keeper, job: &Job, status: Status) -> Result<(), Error> {
    let copy = |file, original: &OsString| keeper.folder.copy(file, original.as_ref());
    let claim = match status {
        Status::WrongAnswer => Some(job.expected.word()),
        _ => job.is_plain.then_some(Expected::Either.word()),
    };
    match &job.evidence {
        Evidence::Solver if keeper.folder.path(KeptFile::Formula).exists() => return Ok(()),
        Evidence::Solver => return copy(KeptFile::Formula, &job.formula),
        Evidence::Proof(proof) => copy(KeptFile::Proof, proof)?,
        Evidence::Output(output) => copy(KeptFile::Output, output)?,
        Evidence::Both { proof, output } => {
            copy(KeptFile::Proof, proof).and_then(|()| copy(KeptFile::Output, output))?;
        }
        Evidence::Certificate(certificate) => copy(KeptFile::Certificate, certificate)?,
    }
    copy(KeptFile::Formula, &job.formula)?;
    keeper.write_script(match job.evidence {
        Evidence::Certificate(_) => Repeat::Certificate(claim),
        _ => Repeat::Given(claim),
    })
}
