//! The verifier's process: its start, its last file, and what its answer means.

use super::{ENTRY, Verifier};
use crate::base::error::{Error, ErrorKind, printable};
use crate::cli::run::{self, Verdict};
use crate::process::outside_verifier::OutsideVerifier;
use crate::process::{Process, Reach};
use crate::read::source::Source;
use crate::solver::{self, Output};
use crate::write::Sink;
use crate::write::output::write_scratch;
use std::ffi::OsStr;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::thread::JoinHandle;
use std::time::Duration;

/// How many of a refusing verifier's last lines are repeated, and how much of each.
const MOST_LINES: usize = 10;
const MOST_CHARACTERS: usize = 1000;
/// The built-in verifier says far less than this.
const MOST_BYTES: u64 = 1 << 20;

/// A verifier that waits for its last file.
pub struct Waiting {
    verifier: Verifier,
    stage: Stage,
}

enum Stage {
    /// It reads the formula while the certificate is made.
    BuiltIn(BuiltIn),
    /// It starts later and gets a file, since it may not read pipes.
    Outside(OutsideVerifier),
}

struct BuiltIn {
    process: Process,
    stderr: JoinHandle<String>,
}

impl Verifier {
    pub fn start(self) -> Result<Waiting, Error> {
        let version = self.outside.as_ref().map_or(env!("CARGO_PKG_VERSION"), |other| &other.name);
        run::state().report.versions.insert("verifier", version.into());
        self.refuse_foreign()?;
        let stage = match &self.outside {
            Some(outside) => Stage::Outside(outside.clone()),
            None => Stage::BuiltIn(BuiltIn::start(self.arguments("-".as_ref()))?),
        };
        Ok(Waiting { verifier: self, stage })
    }

    /// The built-in verifier prints the formulas that it makes, so each encoding exists only once.
    pub(super) fn print(
        &self,
        flag: &str,
        instead: &str,
        name: &str,
    ) -> Result<Source<'static>, Error> {
        let words = self.words().map(|word| if word == flag { instead.as_ref() } else { word });
        let (status, printed, stderr) = BuiltIn::start(words)?.finish()?;
        if !status.success() {
            return Err(self.refusal("the verifier", Some(status), &stderr));
        }
        Ok(Source::from_bytes(name, printed))
    }

    fn ask_outside(&self, outside: &OutsideVerifier, file: &Path) -> Result<Verdict, Error> {
        let mut command = if self.is_plain() {
            outside.command(&self.formula, file)?
        } else if outside.is_ours(run::children())? {
            let mut command = outside.bare_command()?;
            command.args(self.arguments(file));
            command
        } else {
            // A foreign checker cannot be told the rules, or vouch for a formula that we rewrote.
            self.ask_built_in(BuiltIn::start(self.arguments(file))?)?;
            outside.command(self.corrected_formula.as_ref().unwrap_or(&self.formula), file)?
        };
        self.judge(&outside.name, solver::output(&mut command, run::children(), Duration::MAX)?)
    }

    fn ask_built_in(&self, built_in: BuiltIn) -> Result<Verdict, Error> {
        let (status, stdout, stderr) = built_in.finish()?;
        let stdout = String::from_utf8_lossy(&stdout).into();
        self.judge("the verifier", Output { status: Some(status), stdout, stderr })
    }

    /// Success takes both the claim's own line and exit status 0.
    fn judge(&self, name: &str, output: Output) -> Result<Verdict, Error> {
        let Output { status, stdout, stderr } = output;
        let lines = stdout.split(['\n', '\r']);
        let verdicts = Vec::from_iter(lines.filter_map(|line| line.trim_end().strip_prefix("s ")));
        if status.is_some_and(|status| status.success()) && verdicts == [self.claim] {
            return Ok(self.claim);
        }
        Err(self.refusal(name, status, if stderr.trim().is_empty() { &stdout } else { &stderr }))
    }

    /// What the verifier said, with the user's names for the files.
    fn refusal(&self, name: &str, status: Option<ExitStatus>, said: &str) -> Error {
        let code = status.and_then(|status| status.code());
        let kind = match code {
            Some(2) => ErrorKind::BadInput,
            Some(3) | None => ErrorKind::Exhausted,
            _ => ErrorKind::NotProved,
        };
        let lines = said.trim().trim_start_matches("ratchet-verify: ").lines();
        let shorten =
            |line: &str| printable(&String::from_iter(line.chars().take(MOST_CHARACTERS)));
        let lines: Vec<String> = lines.map(shorten).collect();
        let said = lines[lines.len().saturating_sub(MOST_LINES)..].join("\n  ");
        let blamed = self.names.iter().find_map(|(theirs, ours)| {
            Some((said.strip_prefix(&format!("{}: ", printable(theirs)))?, ours))
        });
        match (blamed, code) {
            (Some((cause, file)), _) => Error::new(kind, cause).in_file(file),
            (None, None) => {
                let how = status.map_or(String::new(), |status| format!(" ({status})"));
                let cause = format!("the verifier was killed{how}, perhaps for want of memory");
                Error::new(kind, cause)
            }
            (None, Some(code)) => {
                let cause = format!(
                    "did not confirm the claim, and ended with exit status {code}; it takes \
                     's {}' and 0\n  {said}",
                    self.claim
                );
                Error::new(kind, cause.trim_end()).in_file(name)
            }
        }
    }
}

impl BuiltIn {
    fn start<'a>(arguments: impl IntoIterator<Item = &'a OsStr>) -> Result<BuiltIn, Error> {
        let cannot =
            |error| Error::io("the verifier", &error).note("the verifier could not be started");
        let mut command = Command::new(std::env::current_exe().map_err(cannot)?);
        command.arg(ENTRY).args(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = run::children().spawn(&mut command, Reach::Process).map_err(cannot)?;
        #[cfg(target_os = "linux")]
        if let Some(pipe) = &process.stdin {
            // SAFETY: the descriptor is open. A larger pipe only means fewer context switches.
            unsafe {
                libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(pipe), libc::F_SETPIPE_SZ, 1 << 20)
            };
        }
        let stream = process.stderr.take().expect("it is piped");
        let stderr = std::thread::spawn(|| {
            let mut text = Vec::new();
            drop(stream.take(MOST_BYTES).read_to_end(&mut text));
            String::from_utf8_lossy(&text).into_owned()
        });
        Ok(BuiltIn { process, stderr })
    }

    /// Its exit status, its standard output, and its standard error.
    fn finish(mut self) -> Result<(ExitStatus, Vec<u8>, String), Error> {
        self.process.stdin = None;
        let (mut stream, mut stdout) = (self.process.stdout.take().expect("it is piped"), vec![]);
        stream.read_to_end(&mut stdout).map_err(|error| Error::io("the verifier", &error))?;
        let stderr = self.stderr.join().unwrap_or_default();
        Ok((self.process.wait()?, stdout, stderr))
    }
}

impl Waiting {
    pub fn is_outside(&self) -> bool {
        matches!(self.stage, Stage::Outside(_))
    }

    /// Hands over the last file, known to the user as `name`. The outer error is that of `write`.
    pub fn feed(
        self,
        name: &str,
        write: impl FnOnce(Sink) -> io::Result<()>,
    ) -> io::Result<Result<Verdict, Error>> {
        let Waiting { mut verifier, stage } = self;
        match stage {
            Stage::BuiltIn(mut built_in) => {
                // The verifier closes the pipe early once it has a verdict, which is no error here.
                let pipe = built_in.process.stdin.as_mut().expect("it is piped");
                write(&mut DeferredErrorWriter(pipe, Ok(())))?;
                verifier.names.push(("standard input".into(), name.into()));
                Ok(verifier.ask_built_in(built_in))
            }
            Stage::Outside(outside) => {
                let mut written = Ok(());
                let scratch = write_scratch(|out| {
                    let mut out = DeferredErrorWriter(out, Ok(()));
                    written = write(&mut out);
                    out.1
                });
                let file = match scratch {
                    Ok(file) => written.map(|()| file)?,
                    Err(error) => return Ok(Err(error)),
                };
                verifier.names.push((file.display().to_string(), name.into()));
                Ok(verifier.ask_outside(&outside, &file))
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
