//! `ratchet batch`: many instances at once.

mod arguments;
mod page;

pub use arguments::Arguments;

use super::console::{self, Outcome};
use super::options::Console;
use super::{progress, reports};
use crate::base::error::{Error, printable};
use crate::base::lock::lock;
use crate::batch::{self, Finding, Instance, Settings, Status, junit};
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

/// How often a log gets a line on the progress.
const PROGRESS_PAUSE: Duration = Duration::from_secs(10);

struct Progress {
    done: usize,
    failed: usize,
    total: usize,
    /// When the last line on it was printed, counted from the run's start.
    last_line: Duration,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let (context, settings) = (console::context(), arguments.settings());
    if arguments.as_worker {
        console::begin("batch", &Console { quiet: true, ..Console::default() }, &[], &[])?;
        batch::worker::serve(context, &settings, io::stdin().lines(), console::print)?;
        return Ok(Outcome::Done("WORKED"));
    }
    let instances = begin(arguments, &settings)?;
    let total = instances.len();
    let progress = Mutex::new(Progress { done: 0, failed: 0, total, last_line: Duration::ZERO });
    let tell = |finding: &Finding| lock(&progress).show(finding);
    let findings = batch::run(context, &settings, &instances, &worker_command()?, &tell)?;
    report(&findings, arguments.junit.as_deref())?;
    conclude(&findings)
}

/// Finds the instances first, so that no report can replace one of their files.
fn begin(arguments: &Arguments, settings: &Settings) -> Result<Vec<Instance>, Error> {
    let (context, shown) = (console::context(), arguments.console());
    console::set_quiet(shown.quiet);
    let instances = batch::select(context, &arguments.places, settings);
    let files = instances.iter().flatten().flat_map(Instance::files).filter(|it| it.is_file());
    let inputs = Vec::from_iter(arguments.places.iter().map(PathBuf::as_path).chain(files));
    let junit = Vec::from_iter(arguments.junit.as_deref());
    console::begin("batch", &shown, &inputs, &junit)?;
    junit.iter().try_for_each(|older| context.files.withdraw(older))?;
    instances
}

/// A worker gets the very same options.
fn worker_command() -> Result<Vec<OsString>, Error> {
    let program = console::context().program.expect("this is the program");
    let program = (program.path)().map_err(|error| Error::io("ratchet", &error))?;
    let start = [program.into(), "batch".into(), "--as-worker".into()];
    Ok(start.into_iter().chain(std::env::args_os().skip(2)).collect())
}

impl Progress {
    fn show(&mut self, finding: &Finding) {
        let (context, name) = (console::context(), &finding.name);
        for warning in finding.warnings() {
            context.warn(&format!("{name}: {warning}"));
        }
        if let Some(error) = finding.error() {
            let line =
                format!("{}: {}: {}", printable(name), finding.status.words(), error.one_line());
            drop(progress::suspend(|| writeln!(io::stderr(), "ratchet: {line}")));
            self.failed += 1;
        }
        self.done += 1;
        let Progress { done, failed, total, last_line } = *self;
        progress::checked(done as u64, total as u64);
        if done < total && context.elapsed() >= last_line + PROGRESS_PAUSE {
            context.note(&format!("{done} of {total} instances done, {failed} failed"));
            self.last_line = context.elapsed();
        }
    }
}

/// How many instances have each status that occurs.
fn tally(findings: &[Finding]) -> impl Iterator<Item = (Status, usize)> {
    let counted = |status| (status, findings.iter().filter(|it| it.status == status).count());
    Status::ALL.into_iter().map(counted).filter(|(_, number)| *number > 0)
}

fn report(findings: &[Finding], junit: Option<&Path>) -> Result<(), Error> {
    let context = console::context();
    let cached = findings.iter().filter(|finding| finding.cached).count();
    context.count("instances", findings.len());
    context.count("cached", cached);
    for status in Status::ALL {
        context.count(status.key(), findings.iter().filter(|it| it.status == status).count());
    }
    let entry = |finding| serde_json::to_value(finding).expect("all keys are strings");
    context.record().instances = findings.iter().map(entry).collect();
    reports::show(page::subject(findings));

    let parts = tally(findings).map(|(status, number)| format!("{number} {}", status.words()));
    let mut summary = format!("{} in all: {}", findings.len(), Vec::from_iter(parts).join(", "));
    summary.extend((cached > 0).then(|| format!("; {cached} replayed from the cache")));
    context.note(&summary);
    junit.map_or(Ok(()), |path| {
        context.files.write_at_once(path, |out| junit::write(findings, context.elapsed(), out))
    })
}

/// The gravest failure gives the exit status.
fn conclude(findings: &[Finding]) -> Result<Outcome, Error> {
    let failures =
        Vec::from_iter(findings.iter().map(|it| it.status).filter(|it| *it != Status::Verified));
    match failures.iter().min().and_then(|gravest| gravest.kind()) {
        Some(kind) => Err(Error::new(
            kind,
            format!("{} of {} instances failed", failures.len(), findings.len()),
        )),
        None => Ok(Outcome::AllVerified),
    }
}
