//! Runs another program from a template such as `cadical {cnf} {proof}`.
//!
//! The template is split into words once, as a shell would split it. Placeholders are then replaced
//! inside the words and no shell runs, so a file's name stays a name whatever it holds.

use crate::base::error::{Culprit, Error, ErrorKind, printable};
use crate::base::temporary;
use crate::context::children::{Process, Reach, Supervisor};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

/// How much of the end of a program's streams a message shows, in bytes and in lines.
const LAST_BYTES: u64 = 1 << 10;
const LAST_LINES: usize = 3;
/// How much of the end of each stream `output` keeps.
const OUTPUT_BYTES: u64 = 1 << 20;

/// What programs print before they abort for want of memory, in lower case.
const OUT_OF_MEMORY: [&str; 4] =
    ["bad_alloc", "out of memory", "out-of-memory", "memory allocation"];

/// A placeholder with its braces, and what replaces it.
pub type Value<'a> = (&'a str, &'a OsStr);

#[derive(Clone)]
pub struct Template {
    program: OsString,
    arguments: Vec<String>,
}

/// How a program ended.
pub struct Ended {
    pub status: ExitStatus,
    program: String,
    last_words: Vec<String>,
}

/// The ends of what a program printed.
pub struct Output {
    /// `None` if it did not end in time.
    pub status: Option<ExitStatus>,
    pub stdout: String,
    pub stderr: String,
}

impl Template {
    /// Each of `required`, such as `{cnf}`, must occur in `text`.
    pub fn parse(text: &str, required: &[&str]) -> Result<Template, Error> {
        let refuse = |cause: &str| Error::bad_input(format!("the command {text:?} {cause}"));
        let words = shlex::split(text).ok_or_else(|| refuse("ends inside a quotation"))?;
        let (program, arguments) = words.split_first().ok_or_else(|| refuse("names no program"))?;
        let is_operator = |word: &&String| ["|", "||", "&&", ";", "<", ">"].contains(&&word[..]);
        if let Some(operator) = words.iter().find(is_operator) {
            return Err(refuse(&format!("has a {operator}, but no shell runs it: use sh -c")));
        }
        match required.iter().find(|name| !words.iter().any(|word| word.contains(**name))) {
            Some(name) => Err(refuse(&format!("lacks {name}"))),
            None => Ok(Template { program: program.into(), arguments: arguments.into() }),
        }
    }

    pub fn of_program(program: &Path) -> Template {
        Template { program: program.into(), arguments: Vec::new() }
    }

    pub fn program(&self) -> &OsStr {
        &self.program
    }

    pub fn has(&self, placeholder: &str) -> bool {
        self.arguments.iter().any(|word| word.contains(placeholder))
    }

    pub fn is_on_path(&self) -> bool {
        let mut file = self.program.clone();
        file.push(std::env::consts::EXE_SUFFIX);
        let path = std::env::var_os("PATH").unwrap_or_default();
        std::env::split_paths(&path).any(|folder| system::is_executable(&folder.join(&file)))
    }

    /// Refuses a program that is not there, before any work is begun.
    pub fn find_program(&self) -> Result<(), Error> {
        let (program, name) = (Path::new(&self.program), self.program.to_string_lossy());
        let is_there = match name.contains('/') {
            true => program.is_file(),
            false => std::env::var_os("PATH").is_none() || self.is_on_path(),
        };
        // Other systems have rules of their own, and `run` will tell.
        if is_there || cfg!(not(unix)) {
            return Ok(());
        }
        Err(Error::bad_input("there is no such program").in_file(&name))
    }

    pub fn command(&self, values: &[Value]) -> Result<Command, Error> {
        let mut command = Command::new(&self.program);
        for word in &self.arguments {
            command.arg(fill(word, values)?);
        }
        Ok(command)
    }

    /// Runs the program to its end, with its standard output in the file `output`, and its standard
    /// error in `diagnostics` if that is named. It is an error only if the program cannot be started,
    /// or the run stops.
    pub fn run(
        &self,
        values: &[Value],
        output: &Path,
        diagnostics: Option<&Path>,
        supervisor: &Supervisor,
    ) -> Result<Ended, Error> {
        let stdout = File::create(output).map_err(|error| Error::in_temporary_folder(&error))?;
        let (mut stderr, for_child) = match diagnostics {
            Some(path) => File::create(path)
                .and_then(|written| Ok((File::open(path)?, written)))
                .map_err(|error| Error::io(&path.display().to_string(), &error))?,
            None => capture_file()?,
        };
        let status = start(&mut self.command(values)?, stdout, for_child, supervisor)?.wait()?;
        let printed = File::open(output).and_then(|mut file| last_lines(&mut file));
        let last_words = [printed, last_lines(&mut stderr)].map(Result::unwrap_or_default).concat();
        Ok(Ended { status, program: self.program.to_string_lossy().into(), last_words })
    }
}

/// Runs an outside program, for at most this long.
pub fn output(
    command: &mut Command,
    supervisor: &Supervisor,
    limit: Duration,
) -> Result<Output, Error> {
    let ((mut stdout, child_stdout), (mut stderr, child_stderr)) =
        (capture_file()?, capture_file()?);
    let status = start(command, child_stdout, child_stderr, supervisor)?.wait_at_most(limit)?;
    let read = |file| tail(file, OUTPUT_BYTES).map_err(|error| Error::in_temporary_folder(&error));
    Ok(Output { status, stdout: read(&mut stdout)?, stderr: read(&mut stderr)? })
}

fn start(
    command: &mut Command,
    stdout: File,
    stderr: File,
    supervisor: &Supervisor,
) -> Result<Process, Error> {
    command.stdin(Stdio::null()).stdout(stdout).stderr(stderr);
    let started = supervisor.spawn(command, Reach::Session);
    supervisor.check_running()?;
    started.map_err(|error| {
        Error::io(&command.get_program().to_string_lossy(), &error)
            .note("the program could not be started")
    })
}

/// Two handles of a nameless file for a child's output. A pipe would be held open by whatever the
/// child leaves running.
pub fn capture_file() -> Result<(File, File), Error> {
    let handles = temporary::file().and_then(|file| Ok((file.try_clone()?, file)));
    handles.map_err(|error| Error::in_temporary_folder(&error))
}

impl Ended {
    /// By a signal from outside, such as that of a limit on time or memory.
    pub fn was_killed(&self) -> bool {
        system::signal_of(self.status).is_some_and(|signal| !system::is_crash(signal))
    }

    fn has_run_out_of_memory(&self) -> bool {
        let said = self.last_words.join("\n").to_lowercase();
        system::signal_of(self.status).is_some() && OUT_OF_MEMORY.iter().any(|it| said.contains(it))
    }

    /// How it ended, and its last words: for when it did not deliver.
    pub fn error(&self) -> Error {
        let is_exhausted = self.was_killed() || self.has_run_out_of_memory();
        let kind = if is_exhausted { ErrorKind::Exhausted } else { ErrorKind::NotProved };
        let mut error =
            Error::new(kind, format!("ended with {}", self.status)).in_file(&self.program);
        error.0.culprit = (!self.has_run_out_of_memory()).then_some(Culprit::Crash);
        self.last_words.iter().fold(error, |error, line| error.note(line))
    }
}

/// Replaces the placeholders in one pass, so that a value is never searched for more of them.
fn fill(word: &str, values: &[Value]) -> Result<OsString, Error> {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"/._-+,:@".contains(byte);
    let (mut filled, mut rest) = (OsString::new(), word);
    while let Some((at, name, value)) =
        values.iter().filter_map(|(name, value)| Some((rest.find(name)?, name, value))).min()
    {
        // A word with blanks is most likely the script of `sh -c`.
        if word.contains(char::is_whitespace) && !value.as_encoded_bytes().iter().all(is_plain) {
            let cause = format!("{value:?} is not put into {word:?}, where a shell might run it");
            return Err(Error::bad_input(cause).note(&format!("pass {name} as a word of its own")));
        }
        filled.extend([rest[..at].as_ref(), *value]);
        rest = &rest[at + name.len()..];
    }
    filled.push(rest);
    Ok(filled)
}

/// The last lines of a program's diagnostics, fit for printing.
pub fn last_lines(file: &mut File) -> std::io::Result<Vec<String>> {
    let text = tail(file, LAST_BYTES)?;
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    Ok(lines[lines.len().saturating_sub(LAST_LINES)..].iter().copied().map(printable).collect())
}

fn tail(file: &mut File, most: u64) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(most)))?;
    file.take(most).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

#[cfg(unix)]
mod system {
    use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
    use std::ffi::CString;
    use std::os::unix::process::ExitStatusExt;
    use std::path::Path;
    use std::process::ExitStatus;

    pub fn is_executable(file: &Path) -> bool {
        let Ok(name) = CString::new(file.as_os_str().as_encoded_bytes()) else { return false };
        // SAFETY: the name ends in a zero byte, and outlives the call.
        file.is_file() && unsafe { libc::access(name.as_ptr(), libc::X_OK) } == 0
    }

    /// A shell in between reports a signal as 128 plus its number.
    pub fn signal_of(status: ExitStatus) -> Option<i32> {
        let by_shell = status.code().filter(|code| (129..=192).contains(code));
        status.signal().or(by_shell.map(|code| code - 128))
    }

    /// Whether a program brings this signal on itself, by a bug.
    pub fn is_crash(signal: i32) -> bool {
        [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP].contains(&signal)
    }
}

#[cfg(not(unix))]
mod system {
    pub fn is_executable(file: &std::path::Path) -> bool {
        file.is_file()
    }

    pub fn signal_of(_: std::process::ExitStatus) -> Option<i32> {
        None
    }

    pub fn is_crash(_: i32) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_text() {
        let values = [("{a}", "{b} $(x)".as_ref()), ("{b}", "/tmp/b".as_ref())];
        assert_eq!(fill("--in={a},{b}{c}", &values).unwrap(), "--in={b} $(x),/tmp/b{c}");
        assert_eq!(fill("cat {b}", &values).unwrap(), "cat /tmp/b");
        assert!(fill("cat {a}", &values).unwrap_err().to_string().contains("a word of its own"));
    }

    #[test]
    fn a_template_that_cannot_work_is_refused() {
        for (text, cause) in [
            (" ", "names no program"),
            ("solve '{cnf}", "ends inside a quotation"),
            ("solve {cnf} > out", "no shell"),
            ("solve {proof}", "lacks {cnf}"),
        ] {
            let error = Template::parse(text, &["{cnf}"]).err().unwrap();
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
}
