//! Runs the verifier as a process of its own. Nothing else in this program says VERIFIED.

use super::options::Terms;
use super::run::{self, Verdict};
use crate::error::{Error, ErrorKind, printable};
use crate::proof::witness::Rule;
use crate::qbf::Claim;
use crate::read::source::Source;
use crate::types::Lit;
use crate::write::Sink;
use crate::write::dimacs::write_model;
use crate::write::output::write_scratch;
use clap::ValueEnum;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, Command, Stdio};
use std::thread::JoinHandle;

/// As the first argument, makes this program the verifier and nothing else.
pub const ENTRY: &str = "--be-the-verifier";
pub const UNSAT: Verdict = "VERIFIED UNSAT";
pub const SAT: Verdict = "VERIFIED SAT";
const TRUE: Verdict = "VERIFIED TRUE";

/// The verifier's command line, in the making.
#[derive(Clone)]
pub struct Verifier {
    /// `None` for this program.
    program: Option<PathBuf>,
    arguments: Vec<OsString>,
    /// The flag before the last file, which is the certificate if there is none.
    last_flag: Option<&'static str>,
    claim: Verdict,
    /// What the verifier calls each file, and what the user does.
    names: Vec<(String, String)>,
}

/// A verifier that waits for its last file.
pub struct Waiting(Verifier, Option<Process>);

struct Process {
    stdin: Option<ChildStdin>,
    stdout: JoinHandle<String>,
    stderr: JoinHandle<String>,
}

impl Verifier {
    pub fn new(program: Option<&Path>, terms: &Terms, formula: &Source) -> Result<Verifier, Error> {
        let program = program.map(Path::to_path_buf);
        let mut verifier = Verifier {
            program,
            arguments: Vec::new(),
            last_flag: None,
            claim: UNSAT,
            names: Vec::new(),
        };
        verifier.file(formula)?;
        verifier.arguments.extend(terms.ignore_header.then(|| "--ignore-header".into()));
        if let Some(rules) = terms.rules().to_possible_value().filter(|_| terms.rules() != Rule::Sr)
        {
            verifier.arguments.extend(["--rules".into(), rules.get_name().into()]);
        }
        Ok(verifier)
    }

    /// Asks for another claim, whose evidence is the last file and follows `flag`.
    pub fn claim_by(self, claim: Verdict, flag: &'static str) -> Verifier {
        Verifier { claim, last_flag: Some(flag), ..self }
    }

    pub fn derive(&mut self, target: &Source) -> Result<(), Error> {
        self.claim = "VERIFIED DERIVATION";
        self.arguments.push("--derives".into());
        self.file(target)
    }

    pub fn break_symmetries(&mut self, symmetries: &Source) -> Result<(), Error> {
        self.arguments.push("--symmetries".into());
        self.file(symmetries)
    }

    /// The certificate is hinted QRAT, and gives a quantified formula this value.
    pub fn claim_value(&mut self, claim: Claim) {
        self.claim = if claim == Claim::True { TRUE } else { "VERIFIED FALSE" };
        self.arguments.extend(["--claim".into(), claim.word().into()]);
    }

    pub fn claim_circuit(&mut self, circuit: &Source) -> Result<(), Error> {
        self.claim = TRUE;
        self.arguments.push("--circuit".into());
        self.file(circuit)
    }

    /// After `break_symmetries`: the formula that the certificate must refute.
    pub fn broken_formula(&self) -> Result<Source<'static>, Error> {
        self.print("--symmetries", "--print-broken", "the formula with its symmetries broken")
    }

    /// After `claim_circuit`: the formula that the certificate must refute.
    pub fn circuit_formula(&self) -> Result<Source<'static>, Error> {
        self.print("--circuit", "--print-circuit", "the circuit with the negated matrix")
    }

    /// The built-in verifier prints the formulas that it makes, so each encoding exists only once.
    fn print(&self, flag: &str, instead: &str, name: &str) -> Result<Source<'static>, Error> {
        let arguments = self
            .arguments
            .iter()
            .map(|word| if word == flag { instead.as_ref() } else { word.as_os_str() });
        let printed = std::env::current_exe()
            .and_then(|program| Command::new(program).arg(ENTRY).args(arguments).output());
        let printed = printed.map_err(|error| Error::io("the verifier", &error))?;
        if !printed.status.success() {
            return Err(
                self.refusal(printed.status.code(), &String::from_utf8_lossy(&printed.stderr))
            );
        }
        Ok(Source::from_bytes(name, printed.stdout))
    }

    /// Verifies a model of our own making, known to the user as `name`.
    pub fn check_model(self, name: &str, model: &[Lit]) -> Result<Verdict, Error> {
        let fed =
            self.claim_by(SAT, "--model").start()?.feed(name, |pipe| write_model(pipe, model));
        fed.map_err(|error| Error::io(name, &error))?
    }

    /// The verifier reads the user's own file where it can, and else a plain copy.
    fn file(&mut self, source: &Source) -> Result<(), Error> {
        let path = match &source.plain_file {
            Some(path) => path.clone(),
            None => {
                let how = if source.layers.is_empty() {
                    "copied".into()
                } else {
                    format!("decoded from {}", source.layers.join(" and "))
                };
                run::comment(&format!(
                    "{} was {how} for the verifier, which trusts that step",
                    source.name
                ));
                write_scratch(|out| out.write_all(source.bytes()))?
            }
        };
        self.names.push((path.display().to_string(), source.name.clone()));
        self.arguments.push(path.into());
        Ok(())
    }

    /// Our own verifier starts at once, and reads the formula while the certificate is made.
    /// Another program starts later and gets a file, since it may not read pipes.
    pub fn start(self) -> Result<Waiting, Error> {
        let process = self.program.is_none().then(|| self.spawn("-".as_ref())).transpose()?;
        Ok(Waiting(self, process))
    }

    fn spawn(&self, last_file: &Path) -> Result<Process, Error> {
        let cannot = |error: io::Error| {
            Error::io(&self.name(), &error).note("the verifier could not be started")
        };
        let mut command = Command::new(
            self.program.clone().map_or_else(std::env::current_exe, Ok).map_err(cannot)?,
        );
        command
            .args(self.program.is_none().then_some(ENTRY))
            .args(&self.arguments)
            .args(self.last_flag)
            .arg(last_file);
        let mut state = run::state();
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(cannot)?;
        let (stdin, stdout, stderr) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let version =
            if self.program.is_none() { env!("CARGO_PKG_VERSION").into() } else { self.name() };
        state.report.versions.insert("verifier", version);
        state.child = Some(child);
        drop(state);
        #[cfg(target_os = "linux")]
        if let Some(pipe) = &stdin {
            // SAFETY: the descriptor is open. A larger pipe only means fewer context switches.
            unsafe {
                libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(pipe), libc::F_SETPIPE_SZ, 1 << 20)
            };
        }
        Ok(Process { stdin, stdout: collect(stdout), stderr: collect(stderr) })
    }

    fn name(&self) -> String {
        self.program.as_ref().map_or("the verifier".into(), |program| program.display().to_string())
    }

    /// Success takes both the claim's own line and exit status 0.
    fn judge(&self, process: Process) -> Result<Verdict, Error> {
        drop(process.stdin);
        let [stdout, stderr] =
            [process.stdout, process.stderr].map(|text| text.join().unwrap_or_default());
        let child = run::state().child.take();
        let status = child.and_then(|mut child| child.wait().ok()).and_then(|status| status.code());
        let mut verdicts =
            stdout.lines().filter_map(|line| line.strip_prefix("s ")).map(str::trim_end);
        let agrees =
            status == Some(0) && verdicts.next() == Some(self.claim) && verdicts.next().is_none();
        if agrees { Ok(self.claim) } else { Err(self.refusal(status, &stderr)) }
    }

    /// What the verifier said, with the user's names for the files.
    fn refusal(&self, status: Option<i32>, stderr: &str) -> Error {
        let kind = match status {
            Some(2) => ErrorKind::BadInput,
            Some(3) | None => ErrorKind::Exhausted,
            _ => ErrorKind::NotProved,
        };
        let said: Vec<String> =
            stderr.trim().trim_start_matches("ratchet-verify: ").lines().map(printable).collect();
        let said = said.join("\n  ");
        let blamed = self.names.iter().find_map(|(theirs, ours)| {
            Some((said.strip_prefix(&format!("{}: ", printable(theirs)))?, ours))
        });
        match (blamed, status) {
            (Some((cause, file)), _) => Error::new(kind, cause).in_file(file),
            (None, None) => Error::new(kind, "the verifier was killed, perhaps for want of memory"),
            (None, Some(status)) => {
                let cause =
                    format!("did not confirm the claim, and ended with exit status {status}");
                Error::new(kind, format!("{cause}\n  {said}").trim_end()).in_file(&self.name())
            }
        }
    }
}

impl Waiting {
    /// Hands over the last file, known to the user as `name`. The outer error is that of `write`.
    pub fn feed(
        self,
        name: &str,
        write: impl FnOnce(Sink) -> io::Result<()>,
    ) -> io::Result<Result<Verdict, Error>> {
        let Waiting(mut verifier, process) = self;
        let Some(mut process) = process else {
            let mut written = Ok(());
            let scratch = write_scratch(|out| {
                let mut out = Patient(out, Ok(()));
                written = write(&mut out);
                out.1
            });
            return written.map(|()| {
                let path = scratch?;
                verifier.names.push((path.display().to_string(), name.into()));
                verifier.judge(verifier.spawn(&path)?)
            });
        };
        // The verifier closes the pipe early once it has a verdict, which is no error here.
        process.stdin.iter_mut().next().map_or(Ok(()), |pipe| write(&mut Patient(pipe, Ok(()))))?;
        verifier.names.push(("standard input".into(), name.into()));
        Ok(verifier.judge(process))
    }
}

/// Keeps its first error to itself, and drops whatever comes after.
struct Patient<'a>(Sink<'a>, io::Result<()>);

impl Write for Patient<'_> {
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

/// The end of what a stream holds.
fn collect(stream: Option<impl Read + Send + 'static>) -> JoinHandle<String> {
    std::thread::spawn(|| {
        let (mut text, mut stream) = (Vec::new(), stream);
        while stream.as_mut().is_some_and(|stream| {
            stream.take(1 << 16).read_to_end(&mut text).is_ok_and(|count| count > 0)
        }) {
            text.drain(..text.len().saturating_sub(1 << 20));
        }
        String::from_utf8_lossy(&text).into_owned()
    })
}
