//! A worker: the process that does one job after another, with the verifier's library inside it.

use super::cache::Cache;
use super::finding::{Finding, Status};
use super::job::{Evidence, Job};
use super::settings::Settings;
use crate::api::{Checker, Claim, FailureFolder, Options, Output, Outputs};
use crate::base::error::Error;
use crate::context::Context;
use crate::context::input::Input;
use crate::context::record::Record;
use crate::process::verifier::Verdict;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

struct Worker<'a> {
    context: &'a Context,
    settings: &'a Settings,
    cache: Option<Cache<'a>>,
    scratch: &'a Path,
}

/// One call of the library, and its report.
struct Attempt {
    verdict: Result<Verdict, Error>,
    record: Record,
    /// The file that holds the certificate, if one was asked for.
    certificate: Option<PathBuf>,
    is_cached: bool,
}

/// Does the jobs in these lines, and has `say` pass on each finding.
pub fn serve(
    context: &Context,
    settings: &Settings,
    lines: impl Iterator<Item = io::Result<String>>,
    say: fn(&str) -> Result<(), Error>,
) -> Result<(), Error> {
    let scratch = context.scratch()?;
    let cache = settings.cache.as_deref().map(|folder| Cache::new(folder, &settings.options));
    let worker = Worker { context, settings, cache, scratch: &scratch.path };
    for line in lines {
        let job = line.and_then(|line| Ok(serde_json::from_str(&line)?));
        let finding = worker.attend(&job.map_err(|error| Error::io("standard input", &error))?);
        say(&serde_json::to_string(&finding).expect("all keys are strings"))?;
    }
    Ok(())
}

impl Worker<'_> {
    fn attend(&self, job: &Job) -> Finding {
        let start = Instant::now();
        if !matches!(job.evidence, Evidence::Solver) {
            // The watch over its own size also makes a process thrifty. The pool watches a solver.
            self.context.limit_memory(job.memory_limit);
        }
        let Attempt { verdict, record, certificate, is_cached } = self.decide(job);
        let confirmed = verdict.as_ref().ok().map(|verdict| verdict.words().to_string());
        let ending = match verdict {
            Ok(verdict) if job.expected.allows(verdict) => self
                .deliver(job, certificate.as_deref())
                .map(|()| verdict.words())
                .map_err(|error| (Status::of(&error), error)),
            Ok(verdict) => Err((Status::WrongAnswer, wrong_answer(job, verdict))),
            Err(error) if has_no_steps(job, &error, &record) => Err((Status::NoProof, error)),
            Err(error) => Err((Status::of(&error), error)),
        };
        let finding = match ending {
            Ok(words) => Finding::new(Status::Verified, Ok(words), record, start.elapsed()),
            Err((status, error)) => {
                Finding::new(status, Err(&(self.settings.reword)(error)), record, start.elapsed())
            }
        };
        Finding { verdict: confirmed, cached: is_cached, ..finding }
    }

    fn decide(&self, job: &Job) -> Attempt {
        if let Evidence::Certificate(file) = &job.evidence {
            return self.replay(job, file.as_ref());
        }
        let entry = self.cache.as_ref().and_then(|cache| cache.entry(job));
        if let Some(entry) = entry.as_ref().filter(|entry| entry.is_file()) {
            let attempt = self.replay(job, entry);
            if attempt.verdict.is_ok() {
                return Attempt { is_cached: true, ..attempt };
            }
        }
        let is_written = entry.is_some() || job.certificate.is_some();
        let mut attempt = self.check(job, is_written.then(|| self.scratch.join("certificate")));
        if let (Ok(_), Some(made), Some(entry)) = (&attempt.verdict, &attempt.certificate, &entry)
            && let Err(error) = self.copy(made, entry)
        {
            attempt.record.warnings.push(format!("the cache cannot be written: {error}"));
        }
        attempt
    }

    /// Stage two alone.
    fn replay(&self, job: &Job, certificate: &Path) -> Attempt {
        let Options { common, verifier, .. } = self.settings.options.clone();
        let options =
            Options { threads: Some(job.threads), common, verifier, ..Options::default() };
        let attempt = self.call("verify", options, None, |checker| {
            Ok(checker.verify(claim(job), Input::path(certificate))?.verdict())
        });
        Attempt { certificate: Some(certificate.into()), ..attempt }
    }

    /// Both stages.
    fn check(&self, job: &Job, certificate: Option<PathBuf>) -> Attempt {
        let is_solved = matches!(job.evidence, Evidence::Solver);
        let options = Options {
            threads: Some(job.threads),
            solver: self.settings.options.solver.clone().filter(|_| is_solved),
            memory_limit: job.memory_limit.filter(|_| job.is_plain),
            failure_folder: job.failure_folder.clone().map(|path| FailureFolder(path.into())),
            ..self.settings.options.clone()
        };
        self.call(if is_solved { "solve" } else { "check" }, options, certificate, |checker| {
            let report = match &job.evidence {
                Evidence::Solver => checker.solve(claim(job)),
                Evidence::Both { proof, output } => {
                    let [formula, proof, output] = [&job.formula, proof, output].map(Input::path);
                    checker.check(Claim::either_with_output(formula, output), proof)
                }
                Evidence::Proof(file) | Evidence::Output(file) | Evidence::Certificate(file) => {
                    checker.check(claim(job), Input::path(file))
                }
            };
            Ok(report?.verdict())
        })
    }

    fn call(
        &self,
        command: &'static str,
        options: Options,
        certificate: Option<PathBuf>,
        work: impl FnOnce(Checker) -> Result<Verdict, Error>,
    ) -> Attempt {
        let mut context = self.context.nested(Some(self.scratch));
        // As in any other program, the call then frees its memory and starts no verifier's process.
        context.program = None;
        context.record().command = command;
        context.record().options.extend(options.decisive());
        context.record().wants_digests = options.digests;
        let context = Arc::new(context);
        let outputs = Outputs::default().with(Output::Certificate, certificate.as_ref());
        let verdict = Checker::new(options)
            .and_then(|checker| work(checker.within(context.clone()).writing(outputs)))
            .and_then(|verdict| context.files.commit().map(|()| verdict));
        let record = std::mem::take(&mut *context.record());
        Attempt { verdict, record, certificate, is_cached: false }
    }

    fn deliver(&self, job: &Job, certificate: Option<&Path>) -> Result<(), Error> {
        match certificate.zip(job.certificate.as_ref()) {
            Some((made, wanted)) => self.copy(made, wanted.as_ref()),
            None => Ok(()),
        }
    }

    /// The copy appears whole or not at all.
    fn copy(&self, from: &Path, to: &Path) -> Result<(), Error> {
        let folder = to.parent().unwrap_or(to);
        fs::create_dir_all(folder).map_err(|it| Error::io(&folder.display().to_string(), &it))?;
        self.context.files.write_at_once(to, |out| io::copy(&mut File::open(from)?, out).map(drop))
    }
}

/// The expected answer is compared afterwards, so that the other one is told from a wrong proof.
fn claim(job: &Job) -> Claim<'static> {
    let formula = Input::path(&job.formula);
    if job.is_plain { Claim::either(formula) } else { formula.into() }
}

fn wrong_answer(job: &Job, verdict: Verdict) -> Error {
    let cause = format!("{} is expected, but it is {}", job.expected.word(), verdict.words());
    Error::not_proved(cause).in_file(&job.formula.to_string_lossy())
}

/// Whether a solver's output came alone, and has neither a model nor a lemma.
fn has_no_steps(job: &Job, error: &Error, record: &Record) -> bool {
    matches!(job.evidence, Evidence::Output(_))
        && error.lacks_only_refutation()
        && record.counts.get("lemmas") == Some(&0)
}
