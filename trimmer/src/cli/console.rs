//! The run of this process, and all that it prints. `finish` is the one way out, from any thread, so
//! there is exactly one `s` line.

use super::flags::{error_with_flags, with_flags};
use super::options::Console;
use super::{progress, reports};
use crate::api::{Call, Options, Outputs};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::campaign::audit::Audited;
use crate::process::verifier::{Confirmed, Verdict};
use crate::read::source::is_standard_stream;
use crate::run::{Observer, Program, Run};
use crate::write::dimacs::write_model;
use crate::write::output;
use std::fmt::Arguments;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// How a command succeeded.
#[derive(Clone, Copy)]
pub enum Outcome {
    Verified(Confirmed),
    /// The same in drat-trim's words.
    DratTrim(Confirmed),
    /// The command did its job, and nothing is verified.
    Done(&'static str),
}

static RUN: OnceLock<Run> = OnceLock::new();
static QUIET: AtomicBool = AtomicBool::new(false);
/// Set when an output has standard output to itself.
static ON_STDERR: AtomicBool = AtomicBool::new(false);
/// Set when the answer is to be a solver's, which has its model after the `s` line.
static AS_SOLVER: AtomicBool = AtomicBool::new(false);
static LAST_LINES: OnceLock<String> = OnceLock::new();

impl Outcome {
    /// What follows `s `, and the exit status.
    fn words_and_status(self) -> (&'static str, u8) {
        match self {
            Outcome::Verified(confirmed) if AS_SOLVER.load(SeqCst) => match confirmed.verdict() {
                Verdict::Sat => ("SATISFIABLE", 10),
                _ => ("UNSATISFIABLE", 20),
            },
            Outcome::Verified(confirmed) => (confirmed.verdict().words(), 0),
            // Valid lemmas that refute nothing.
            Outcome::DratTrim(confirmed) if confirmed.verdict() == Verdict::Derivation => {
                ("DERIVATION", 1)
            }
            Outcome::DratTrim(_) => ("VERIFIED", 0),
            Outcome::Done(words) => (words, 0),
        }
    }
}

impl From<Confirmed> for Outcome {
    fn from(confirmed: Confirmed) -> Outcome {
        Outcome::Verified(confirmed)
    }
}

impl From<Audited> for Outcome {
    fn from(audited: Audited) -> Outcome {
        match audited {
            Audited::Confirmed(confirmed) => Outcome::Verified(confirmed),
            Audited::Receipts => Outcome::Done("RECEIPTS COMPLETE"),
        }
    }
}

struct Printer;

impl Observer for Printer {
    fn stage(&self, name: &str) {
        progress::stage(name);
    }

    fn progress(&self, done: u64, total: u64) {
        progress::checked(done, total);
    }

    fn note(&self, text: &str) {
        if !QUIET.load(SeqCst) {
            // If nobody reads this, printing the `s` line will fail too, and say so.
            drop(print(&format!("c {}", with_flags(text))));
        }
    }

    fn warning(&self, text: &str) {
        if !QUIET.load(SeqCst) {
            let text = with_flags(text);
            drop(progress::suspend(|| writeln!(io::stderr(), "ratchet: warning: {text}")));
        }
    }
}

/// Comes before all else here.
pub fn start(program: Program) {
    RUN.get_or_init(|| Run::of_program(Arc::new(Printer), program));
    // Makes the buffer of standard output now, while there is memory for it.
    drop(io::stdout().flush());
}

pub fn run() -> &'static Run {
    RUN.get().expect("the run has started")
}

pub fn call<'a>(options: &'a Options, outputs: &'a Outputs) -> Call<'a> {
    Call { run: run(), options, outputs }
}

/// Applies the options that all subcommands share, and refuses clashes among the files.
pub fn begin(
    command: &'static str,
    console: &Console,
    inputs: &[&Path],
    outputs: &[&Path],
) -> Result<(), Error> {
    let reports = [&console.json, &console.html].into_iter().filter_map(Option::as_deref);
    let all: Vec<&Path> = outputs.iter().copied().chain(reports).collect();
    ON_STDERR.store(all.iter().any(|path| output::is_standard_output(path)), SeqCst);
    QUIET.store(console.quiet, SeqCst);
    run().record().command = command;
    // The reports come first, so that they can tell of whatever else is wrong.
    reports::begin(run(), console, inputs, outputs)?;
    output::refuse_clashes(&all, inputs)?;
    outputs.iter().try_for_each(|path| run().files.declare(path, console.json.is_some()))?;
    if inputs.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err(Error::bad_input("only one input can come from standard input"));
    }
    if let Some(limit) = console.time_limit {
        limit_time(limit);
    }
    if !console.quiet {
        progress::enable();
    }
    Ok(())
}

fn limit_time(limit: Duration) {
    std::thread::spawn(move || {
        std::thread::sleep(limit.saturating_sub(run().elapsed()));
        let cause = format!("the time limit of {} seconds has passed", limit.as_secs_f64());
        finish(Err(Error::new(ErrorKind::Exhausted, cause)))
    });
}

fn print_line(line: Arguments) -> io::Result<()> {
    if ON_STDERR.load(SeqCst) {
        writeln!(io::stderr(), "{line}")
    } else {
        writeln!(io::stdout(), "{line}")
    }
}

/// Prints a line where the `s` line goes, even in a quiet run.
pub fn print(line: &str) -> Result<(), Error> {
    progress::suspend(|| print_line(format_args!("{line}"))).map_err(unprintable)
}

fn unprintable(error: io::Error) -> Error {
    Error::io("standard output", &error)
}

fn model_lines(literals: &[Lit]) -> Result<String, Error> {
    let mut lines = Vec::new();
    write_model(&mut lines, literals).map_err(unprintable)?;
    Ok(String::from_utf8_lossy(&lines).trim_end().into())
}

pub fn print_model(literals: &[Lit]) -> Result<(), Error> {
    print(&model_lines(literals)?)
}

/// Prints a model after the `s` line of a success.
pub fn print_model_last(literals: &[Lit]) -> Result<(), Error> {
    model_lines(literals).map(|lines| drop(LAST_LINES.set(lines)))
}

/// From now on, the `s` line and the exit status of a verdict are those of a solver.
pub fn answer_as_solver() {
    AS_SOLVER.store(true, SeqCst);
}

fn print_failure() {
    let words = if AS_SOLVER.load(SeqCst) { "UNKNOWN" } else { "NOT VERIFIED" };
    drop(print_line(format_args!("s {words}")));
}

/// Prints the model that an error holds, if any, and returns the error to report.
pub fn print_model_of(error: Error) -> Error {
    let Some(model) = error.model() else { return error };
    let literals =
        Vec::from_iter(model.iter().filter_map(|number| crate::api::literal(*number).ok()));
    print_model(&literals).err().unwrap_or(error)
}

/// Puts the outputs in place or removes them, reports, and exits. The report's lock is never
/// released, so whoever comes second waits for the end.
pub fn finish(outcome: Result<Outcome, Error>) -> ! {
    let (mut record, files) = (run().record(), &run().files);
    progress::clear();
    run().stop();
    for warning in &mut record.warnings {
        *warning = with_flags(warning);
    }
    let outcome = outcome.and_then(|outcome| {
        let (words, status) = outcome.words_and_status();
        let verdict = match outcome {
            Outcome::Verified(confirmed) => confirmed.verdict().words(),
            _ => words,
        };
        record.exit_status = status;
        reports::write(run(), &mut record, Ok(verdict)).and_then(|()| files.commit())?;
        if let Some(core) = &record.failed_assumptions {
            let literals: String = core.iter().map(|lit| format!("{lit} ")).collect();
            print_line(format_args!("u {literals}0")).map_err(unprintable)?;
        }
        print_line(format_args!("s {words}")).map_err(unprintable)?;
        LAST_LINES.get().map_or(Ok(()), |lines| print(lines))?;
        Ok(status)
    });
    let status = outcome.unwrap_or_else(|error| {
        let error = error_with_flags(error);
        files.discard();
        let reported = reports::write(run(), &mut record, Err(&error));
        for error in [Some(&error), reported.as_ref().err()].into_iter().flatten() {
            drop(writeln!(io::stderr(), "ratchet: {error}"));
        }
        print_failure();
        error.exit_status()
    });
    files.discard_for_good();
    std::process::exit(status.into())
}

/// Allocates nothing, and so writes no report. The system and the watchdog end the children.
pub fn out_of_memory() -> ! {
    static EXITING: std::sync::Once = std::sync::Once::new();
    EXITING.call_once(|| {
        if let Some(run) = RUN.get() {
            run.files.discard_for_good();
        }
        drop(io::stderr().write_all(b"ratchet: out of memory\n"));
        print_failure();
        std::process::exit(3)
    });
    std::process::exit(3)
}
