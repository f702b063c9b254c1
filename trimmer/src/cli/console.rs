//! The run of this process, and all that it prints. `finish` is the one way out, from any thread, so
//! there is exactly one `s` line.

pub use super::outcome::Outcome;

use super::flags::{error_with_flags, with_flags};
use super::options::Console;
use super::{progress, reports};
use crate::api::{Checker, Keeper, Options, Output, Outputs, Report, literal};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::context::{Context, Observer, Program};
use crate::read::source::{ONE_STANDARD_INPUT, is_standard_stream};
use crate::write::dimacs::write_model;
use crate::write::output;
use std::fmt::Arguments;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

static CONTEXT: OnceLock<Arc<Context>> = OnceLock::new();
static QUIET: AtomicBool = AtomicBool::new(false);
/// Set when an output has standard output to itself.
static ON_STDERR: AtomicBool = AtomicBool::new(false);
/// Set when the answer is to be a solver's, which has its model after the `s` line.
static AS_SOLVER: AtomicBool = AtomicBool::new(false);
static LAST_LINES: OnceLock<String> = OnceLock::new();
static KEEPER: OnceLock<Keeper> = OnceLock::new();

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
    CONTEXT.get_or_init(|| Arc::new(Context::of_program(Arc::new(Printer), program)));
    // Makes the buffer of standard output now, while there is memory for it.
    drop(io::stdout().flush());
}

pub fn context() -> &'static Arc<Context> {
    CONTEXT.get().expect("the run has started")
}

pub fn checker(options: Options) -> Result<Checker, Error> {
    Ok(Checker::new(options)?.within(context().clone()))
}

/// `begin` for a command with the outputs of a proof, and perhaps a file for a model.
pub fn begin_with(
    command: &'static str,
    console: &Console,
    inputs: &[&Path],
    outputs: &Outputs,
    model: Option<&Path>,
) -> Result<(), Error> {
    begin(command, console, inputs, &Vec::from_iter(outputs.paths().into_iter().chain(model)))?;
    if let Some(bundle) = outputs.path(Output::Bundle) {
        let others =
            [console.json.as_deref(), console.html.as_deref(), model].into_iter().flatten();
        output::check_folder(bundle, &Vec::from_iter(others.chain(outputs.paths())))?;
    }
    // Like a report, an explanation is written by a run that fails, so an older one must not stay.
    outputs.path(Output::Explanation).map_or(Ok(()), |path| context().files.withdraw(path))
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
    set_quiet(console.quiet);
    context().record().command = command;
    // The reports come first, so that they can tell of whatever else is wrong.
    reports::begin(context(), console, inputs, outputs)?;
    output::refuse_clashes(&all, inputs)?;
    outputs.iter().try_for_each(|path| context().files.declare(path, console.json.is_some()))?;
    if inputs.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err(Error::bad_input(ONE_STANDARD_INPUT));
    }
    if let Some(limit) = console.time_limit {
        limit_time(limit);
    }
    if !console.quiet {
        progress::enable();
    }
    Ok(())
}

pub fn set_quiet(is_quiet: bool) {
    QUIET.store(is_quiet, SeqCst);
}

fn limit_time(limit: Duration) {
    std::thread::spawn(move || {
        std::thread::sleep(limit.saturating_sub(context().elapsed()));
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

fn literals(model: &[i32]) -> Result<Vec<Lit>, Error> {
    model.iter().copied().map(literal).collect()
}

fn model_lines(model: &[i32]) -> Result<String, Error> {
    let mut lines = Vec::new();
    write_model(&mut lines, &literals(model)?).map_err(unprintable)?;
    Ok(String::from_utf8_lossy(&lines).trim_end().into())
}

/// Writes the report's model, if it has one, to its file or else beside the `s` line.
pub fn deliver_model(report: &Report, file: Option<&Path>) -> Result<(), Error> {
    match (report.model(), file) {
        (Some(model), Some(path)) => {
            let literals = literals(model)?;
            context().files.write_output(path, |out| write_model(out, &literals))
        }
        (Some(model), None) if AS_SOLVER.load(SeqCst) => {
            model_lines(model).map(|lines| drop(LAST_LINES.set(lines)))
        }
        (Some(model), None) if !QUIET.load(SeqCst) => print(&model_lines(model)?),
        (None, Some(path)) => {
            let name = output::output_name(path);
            context().note(&format!("{name}: not written, since the answer is no model"));
            Ok(())
        }
        _ => Ok(()),
    }
}

/// From now on, a failure is in a solver's words, and a model comes after the `s` line.
pub fn answer_as_solver() {
    AS_SOLVER.store(true, SeqCst);
}

/// However the run ends, its folder is then kept or removed.
pub fn keep_failure(keeper: Keeper) {
    KEEPER.get_or_init(|| keeper);
}

fn print_failure() {
    let words = if AS_SOLVER.load(SeqCst) { "UNKNOWN" } else { "NOT VERIFIED" };
    drop(print_line(format_args!("s {words}")));
}

/// Prints the model that an error holds, if any, and returns the error to report.
pub fn print_model_of(error: Error) -> Error {
    let Some(model) = error.model() else { return error };
    model_lines(model).and_then(|lines| print(&lines)).err().unwrap_or(error)
}

/// A success leaves no older file under a name that it was asked to write.
fn withdraw_unwritten_outputs() -> Result<(), Error> {
    for path in context().files.outdated() {
        context().files.withdraw(&path)?;
        let name = path.display();
        context()
            .warn(&format!("{name}: this answer has no such output, so the older file is removed"));
    }
    Ok(())
}

/// Puts the outputs in place or removes them, reports, and exits. The report's lock is never
/// released, so whoever comes second waits for the end.
pub fn finish(outcome: Result<Outcome, Error>) -> ! {
    let outcome = outcome.and_then(|outcome| withdraw_unwritten_outputs().map(|()| outcome));
    let (mut record, files) = (context().record(), &context().files);
    progress::clear();
    context().stop();
    for warning in &mut record.warnings {
        *warning = with_flags(warning);
    }
    let outcome = outcome.and_then(|outcome| {
        let (words, status) = outcome.words_and_status();
        record.exit_status = status;
        reports::write(context(), &mut record, Ok(outcome.verdict()))
            .and_then(|()| files.commit())?;
        if let Some(core) = &record.failed_assumptions {
            let literals: String = core.iter().map(|lit| format!("{lit} ")).collect();
            print_line(format_args!("u {literals}0")).map_err(unprintable)?;
        }
        print_line(format_args!("s {words}")).map_err(unprintable)?;
        LAST_LINES.get().map_or(Ok(()), |lines| print(lines))?;
        Ok(status)
    });
    let outcome = match (outcome.map_err(error_with_flags), KEEPER.get()) {
        (outcome, Some(keeper)) => keeper.settle(outcome),
        (outcome, None) => outcome,
    };
    let status = outcome.unwrap_or_else(|error| {
        files.discard();
        let reported = reports::write(context(), &mut record, Err(&error));
        let unreported = reported.err().filter(|second| second.to_string() != error.to_string());
        for error in [Some(&error), unreported.as_ref()].into_iter().flatten() {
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
        if let Some(context) = CONTEXT.get() {
            context.files.discard_for_good();
        }
        drop(io::stderr().write_all(b"ratchet: out of memory\n"));
        print_failure();
        std::process::exit(3)
    });
    std::process::exit(3)
}
