//! The state of this run that any thread may need to end it: the console, the report, the
//! child processes. `finish` is the one way out, so there is exactly one `s` line.

use super::options::Console;
use super::report::Report;
use super::{faults, progress, record};
use crate::base::error::{Error, printable};
use crate::campaign::scratch;
use crate::process::Supervisor;
use crate::read::source::is_standard_stream;
use crate::write::output;
use std::fmt::Arguments;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// What follows `s ` on success.
pub type Verdict = &'static str;

/// drat-trim's word for valid lemmas that refute nothing. Its exit status is 1, there and here.
pub const DERIVATION: Verdict = "DERIVATION";

#[derive(Default)]
pub struct State {
    pub report: Report,
    /// The inputs that are mapped into memory, and their sizes then.
    pub mapped: Vec<(PathBuf, usize)>,
    /// Scratch folders, which are removed at the end.
    pub folders: Vec<PathBuf>,
    json: Option<PathBuf>,
}

static STATE: LazyLock<Mutex<State>> = LazyLock::new(Mutex::default);
static CHILDREN: LazyLock<Supervisor> = LazyLock::new(Supervisor::default);
static START: LazyLock<Instant> = LazyLock::new(Instant::now);
static QUIET: AtomicBool = AtomicBool::new(false);
/// Set when an output has standard output to itself.
static ON_STDERR: AtomicBool = AtomicBool::new(false);

pub fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn children() -> &'static Supervisor {
    &CHILDREN
}

pub fn start_clock() {
    LazyLock::force(&START);
    // Makes the buffer of standard output now, while there is memory for it.
    drop(io::stdout().flush());
}

pub fn elapsed() -> Duration {
    START.elapsed()
}

/// Applies the options that all subcommands share, and refuses clashes among the files.
pub fn begin(
    command: &'static str,
    console: &Console,
    inputs: &[&Path],
    outputs: &[&Path],
) -> Result<(), Error> {
    let all: Vec<&Path> = outputs.iter().copied().chain(console.json.as_deref()).collect();
    ON_STDERR.store(all.iter().any(|path| output::is_standard_output(path)), SeqCst);
    QUIET.store(console.quiet, SeqCst);
    state().report.command = command;
    // The report comes first, so that it can tell of whatever else is wrong.
    if let Some(path) = &console.json {
        begin_report(path, inputs, outputs).inspect_err(|_| record::remove_old_report(path))?;
    }
    output::refuse_clashes(&all, inputs)?;
    outputs.iter().try_for_each(|path| output::declare(path, console.json.is_some()))?;
    if inputs.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err(Error::bad_input("only one input can come from standard input"));
    }
    console.time_limit.into_iter().for_each(faults::limit_time);
    if !console.quiet {
        progress::enable();
    }
    Ok(())
}

/// An older report goes at once, since this run may be killed before it can write its own.
fn begin_report(path: &Path, inputs: &[&Path], outputs: &[&Path]) -> Result<(), Error> {
    output::refuse_clashes(&[path], inputs)?;
    outputs.iter().try_for_each(|other| output::refuse_clashes(&[other, path], &[]))?;
    output::declare(path, false)?;
    state().json = Some(path.into());
    output::withdraw(path)
}

pub fn wants_report() -> bool {
    state().json.is_some()
}

pub fn print_line(line: Arguments) -> io::Result<()> {
    if ON_STDERR.load(SeqCst) {
        writeln!(io::stderr(), "{line}")
    } else {
        writeln!(io::stdout(), "{line}")
    }
}

pub fn comment(text: &str) {
    if !QUIET.load(SeqCst) {
        // If nobody reads this, printing the `s` line will fail too, and say so.
        drop(progress::suspend(|| print_line(format_args!("c {}", printable(text)))));
    }
}

/// The report lists it too, even in a quiet run.
pub fn warn(text: &str) {
    state().report.warnings.push(text.into());
    if !QUIET.load(SeqCst) {
        drop(progress::suspend(|| writeln!(io::stderr(), "ratchet: warning: {}", printable(text))));
    }
}

/// The error for a read from a mapped file that failed.
#[cfg(unix)]
pub fn shrunk_input() -> Error {
    let error = Error::bad_input("the file shrank, or its disk failed, while it was being read");
    let state = state();
    let has_shrunk = |(path, size): &&(PathBuf, usize)| {
        path.metadata().is_ok_and(|now| now.len() < *size as u64)
    };
    match state.mapped.iter().find(has_shrunk) {
        Some((path, _)) => error.in_file(&path.display().to_string()),
        None => error.in_file("an input"),
    }
}

/// Puts the outputs in place or removes them, reports, and exits. The lock is never released, so
/// whoever comes second waits for the end.
pub fn finish(outcome: Result<Verdict, Error>) -> ! {
    let mut state = state();
    progress::clear();
    children().stop();
    state.folders.iter().for_each(|folder| scratch::remove(folder));
    let write_report = |state: &mut State, outcome: &Result<Verdict, Error>| {
        state.report.conclude(outcome, elapsed());
        state.report.outputs = output::written(outcome.is_ok());
        let Some(path) = &state.json else { return Ok(()) };
        match outcome {
            // Being the last output to be begun, it appears after those that it lists.
            Ok(_) => output::write_output(path, |out| state.report.write(out)),
            // If only the `s` line failed, the report of a success is there already.
            Err(_) => output::withdraw(path)
                .and_then(|()| output::write_at_once(path, |out| state.report.write(out))),
        }
    };
    let outcome = outcome.and_then(|verdict| {
        write_report(&mut state, &Ok(verdict)).and_then(|()| output::commit())?;
        print_line(format_args!("s {verdict}"))
            .map_err(|error| Error::io("standard output", &error))?;
        Ok(u8::from(verdict == DERIVATION))
    });
    let status = outcome.unwrap_or_else(|error| {
        output::discard();
        let reported = write_report(&mut state, &Err(error.clone()));
        for error in [Some(&error), reported.as_ref().err()].into_iter().flatten() {
            drop(writeln!(io::stderr(), "ratchet: {error}"));
        }
        drop(print_line(format_args!("s NOT VERIFIED")));
        error.exit_status()
    });
    output::discard_for_good();
    std::process::exit(status.into())
}
