//! The verifier's process: its start, its last file, and what its answer means.

use super::refusal::{kind_of_refusal, last_words, unconfirmed};
use super::{Confirmed, OutsideVerifier, Question, Verifier, built_in_command, cannot_start};
use crate::base::error::{Error, printable};
use crate::context::Context;
use crate::context::children::{Process, Reach};
use crate::process::template::{self, Output};
use crate::write::Sink;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{ExitStatus, Stdio};
use std::thread::JoinHandle;
use std::time::Duration;

/// The built-in verifier says far less than this.
const MOST_BYTES: u64 = 1 << 20;

/// A verifier that waits for its last file.
pub struct Waiting<'a> {
    verifier: Verifier<'a>,
    stage: Stage,
}

enum Stage {
    /// It reads the formula while the certificate is made.
    BuiltIn(BuiltIn),
    /// It starts later and gets a file, since it may not read pipes.
    Outside(OutsideVerifier),
    /// It starts when the certificate does.
    InProcess,
}

struct BuiltIn {
    process: Process,
    stderr: JoinHandle<String>,
}

/// The certificate or the model: what a process calls it, and what the user does.
#[derive(Clone, Copy, Default)]
struct LastFile<'a> {
    theirs: &'a str,
    ours: &'a str,
}

impl<'a> Verifier<'a> {
    pub fn start(self) -> Result<Waiting<'a>, Error> {
        let version = self.outside.as_ref().map_or(env!("CARGO_PKG_VERSION"), |other| &other.name);
        self.context.record().versions.insert("verifier", version.into());
        let (stage, how) = match (&self.outside, self.context.program) {
            (Some(outside), _) => (Stage::Outside(outside.clone()), "command"),
            (None, Some(_)) => (Stage::BuiltIn(self.start_built_in("-".as_ref())?), "process"),
            (None, None) => (Stage::InProcess, "library"),
        };
        self.context.record().verified_by = Some(how);
        Ok(Waiting { verifier: self, stage })
    }

    fn start_built_in(&self, last_file: &Path) -> Result<BuiltIn, Error> {
        let threads = self.threads.map(|threads| ["--threads".into(), threads.to_string().into()]);
        BuiltIn::start(
            self.context,
            threads.into_iter().flatten().chain(self.arguments(last_file)).collect(),
        )
    }

    /// What the built-in verifier prints if the claim's file follows `flag`.
    pub(super) fn print(&self, flag: &str) -> Result<Vec<u8>, Error> {
        let mut words = self.common_arguments();
        words.extend(self.question.file().into_iter().flat_map(|file| file.after(flag)));
        let Finished { status, stdout, stderr } = BuiltIn::start(self.context, words)?.finish()?;
        if !status.success() {
            return Err(self.refusal("the verifier", Some(status), &stderr, LastFile::default()));
        }
        Ok(stdout)
    }

    fn ask_outside(
        &self,
        outside: &OutsideVerifier,
        file: &Path,
        name: &str,
    ) -> Result<Confirmed, Error> {
        let last = LastFile { theirs: &file.to_string_lossy(), ours: name };
        let mut is_second_opinion = false;
        let mut command = if self.is_plain() {
            outside.command(&self.formula.path, file)?
        } else if outside.is_ours(&self.context.children)? {
            let mut command = outside.bare_command()?;
            command.args(self.arguments(file));
            command
        } else {
            // A foreign checker cannot be told the rules, or vouch for a formula that we rewrote.
            if self.context.program.is_some() {
                self.ask_built_in(self.start_built_in(file)?, last)?;
            } else {
                let unreadable = |error| Error::in_temporary_folder(&error);
                self.ask_in_process(name, std::fs::File::open(file).map_err(unreadable)?)?;
            }
            is_second_opinion = true;
            outside.command(self.corrected_formula.as_ref().unwrap_or(&self.formula.path), file)?
        };
        let output = template::output(&mut command, &self.context.children, Duration::MAX)?;
        let confirmed = self.judge(&outside.name, output, last)?;
        if is_second_opinion && matches!(self.question, Question::Symmetries(_)) {
            outside.report_vouching(self.context, "the formula with its symmetries broken", true);
        }
        Ok(confirmed)
    }

    fn ask_built_in(&self, built_in: BuiltIn, last: LastFile) -> Result<Confirmed, Error> {
        let Finished { status, stdout, stderr } = built_in.finish()?;
        let stdout = String::from_utf8_lossy(&stdout).into();
        self.judge("the verifier", Output { status: Some(status), stdout, stderr }, last)
    }

    fn judge(&self, name: &str, output: Output, last: LastFile) -> Result<Confirmed, Error> {
        let confirmed = Confirmed::by_output(self.question.verdict(), &output);
        let Output { status, stdout, stderr } = output;
        confirmed.filter(|_| self.record_details(&stdout).is_some()).ok_or_else(|| {
            self.refusal(
                name,
                status,
                if stderr.trim().is_empty() { &stdout } else { &stderr },
                last,
            )
        })
    }

    /// Keeps what the verifier has printed beside its verdict. `None` if that is missing.
    fn record_details(&self, stdout: &str) -> Option<()> {
        let line_after = |start: &str| stdout.lines().find_map(|line| line.strip_prefix(start));
        if let Question::Core(_) = self.question {
            let words = line_after("u ")?.split_whitespace().take_while(|word| *word != "0");
            let core = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
            self.context.record().failed_assumptions = Some(core);
        }
        if let Question::Answers = self.question {
            let counts = line_after("c answers: ")?.split(' ').filter_map(|word| word.parse().ok());
            self.record_counts(Vec::from_iter(counts).try_into().ok()?);
        }
        Some(())
    }

    pub(super) fn record_counts(&self, [satisfiable, unsatisfiable, unknown]: [usize; 3]) {
        self.context.count("satisfiable", satisfiable);
        self.context.count("unsatisfiable", unsatisfiable);
        self.context.count("unknown", unknown);
        self.context.note(&format!(
            "answers: {satisfiable} satisfiable, {unsatisfiable} unsatisfiable, {unknown} unknown"
        ));
    }

    /// What the verifier said, with the user's names for the files.
    fn refusal(&self, name: &str, status: Option<ExitStatus>, said: &str, last: LastFile) -> Error {
        let said = last_words(said);
        let after = |file: &str| said.strip_prefix(&format!("{}: ", printable(file)));
        let mut files = [&self.formula].into_iter().chain(self.question.file());
        let blamed = files
            .find_map(|file| Some((after(&file.path.to_string_lossy())?, &*file.source.name)))
            .or_else(|| Some((after(last.theirs)?, last.ours)));
        match blamed {
            Some((cause, file)) => Error::new(kind_of_refusal(status), cause).in_file(file),
            None => unconfirmed(name, self.question.verdict(), status, &said),
        }
    }
}

impl BuiltIn {
    fn start(context: &Context, arguments: Vec<OsString>) -> Result<BuiltIn, Error> {
        let mut command = built_in_command(context)?;
        command.args(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process =
            context.children.spawn(&mut command, Reach::Process).map_err(cannot_start)?;
        #[cfg(target_os = "linux")]
        if let Some(pipe) = &process.stdin {
            crate::process::pipe_size::enlarge(pipe);
        }
        let stream = process.stderr.take().expect("it is piped");
        let stderr = std::thread::spawn(|| {
            let mut text = Vec::new();
            drop(stream.take(MOST_BYTES).read_to_end(&mut text));
            String::from_utf8_lossy(&text).into_owned()
        });
        Ok(BuiltIn { process, stderr })
    }

    fn finish(mut self) -> Result<Finished, Error> {
        self.process.stdin = None;
        let (mut stream, mut stdout) = (self.process.stdout.take().expect("it is piped"), vec![]);
        stream.read_to_end(&mut stdout).map_err(|error| Error::io("the verifier", &error))?;
        let stderr = self.stderr.join().unwrap_or_default();
        Ok(Finished { status: self.process.wait()?, stdout, stderr })
    }
}

/// How the built-in verifier's process ended, and what it printed.
struct Finished {
    status: ExitStatus,
    stdout: Vec<u8>,
    stderr: String,
}

impl Waiting<'_> {
    pub fn is_outside(&self) -> bool {
        matches!(self.stage, Stage::Outside(_))
    }

    /// Hands over the last file, known to the user as `name`. The outer error is that of `write`.
    pub fn feed(
        self,
        name: &str,
        write: impl FnOnce(Sink) -> io::Result<()>,
    ) -> io::Result<Result<Confirmed, Error>> {
        let Waiting { verifier, stage } = self;
        match stage {
            Stage::BuiltIn(mut built_in) => {
                // The verifier closes the pipe early once it has a verdict, which is no error here.
                let pipe = built_in.process.stdin.as_mut().expect("it is piped");
                write(&mut DeferredErrorWriter(pipe, Ok(())))?;
                Ok(verifier
                    .ask_built_in(built_in, LastFile { theirs: "standard input", ours: name }))
            }
            Stage::InProcess => verifier.feed_in_process(name, |blocks| {
                write(&mut verifier.context.cancel.writer(DeferredErrorWriter(blocks, Ok(()))))
            }),
            Stage::Outside(outside) => {
                let mut written = Ok(());
                let scratch = verifier.context.files.write_scratch(|out| {
                    let mut out = DeferredErrorWriter(out, Ok(()));
                    written = write(&mut verifier.context.cancel.writer(&mut out));
                    out.1
                });
                let file = match scratch {
                    Ok(file) => written.map(|()| file)?,
                    Err(error) => return Ok(Err(error)),
                };
                Ok(verifier.ask_outside(&outside, &file, name))
            }
        }
    }
}

/// Keeps its first error to itself, and drops whatever comes after.
struct DeferredErrorWriter<'a>(Sink<'a>, io::Result<()>);

impl Write for DeferredErrorWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_ok() {
            self.1 = self.0.write_all(bytes);
        }
        Ok(bytes.len())
    }

    /// Fails once nobody listens.
    fn flush(&mut self) -> io::Result<()> {
        self.1.as_ref().map_err(|error| error.kind().into()).copied()
    }
}
