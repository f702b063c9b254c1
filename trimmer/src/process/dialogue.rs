//! A process that is asked about one part after another, and answers each in a line.
//!
//! The verifier does so with `--parts`, and a worker answers in the same words.

use super::Part;
use super::template::{capture_file, last_lines};
use crate::base::error::{Error, ErrorKind, printable};
use crate::context::children::{Process, Reach, Supervisor, end_with_this_thread};
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdout, Command, Stdio};

/// The process ends when this is dropped.
pub struct Dialogue {
    name: &'static str,
    child: Process,
    stderr: File,
}

/// What the process says, up to its end.
pub struct Replies(BufReader<ChildStdout>);

pub enum Reply {
    /// It has read the formula, and so many cubes.
    Ready {
        version: String,
        cubes: usize,
    },
    Answer(Part, Result<PartAnswer, Error>),
    /// What follows `s `.
    Verdict(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PartAnswer {
    Refuted,
    Satisfiable,
}

impl Dialogue {
    pub fn start(
        name: &'static str,
        command: &mut Command,
        reach: Reach,
        supervisor: &Supervisor,
    ) -> Result<(Dialogue, Replies), Error> {
        let (stderr, for_child) = capture_file()?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(for_child);
        let started = supervisor.spawn(end_with_this_thread(command), reach);
        supervisor.check_running()?;
        let mut child = started.map_err(|error| {
            Error::io(&command.get_program().to_string_lossy(), &error)
                .note(&format!("{name} could not be started"))
        })?;
        let replies = Replies(BufReader::new(child.stdout.take().expect("it is piped")));
        Ok((Dialogue { name, child, stderr }, replies))
    }

    /// If the process is gone, the end of its replies will tell.
    pub fn ask(&mut self, line: &str) {
        if let Some(stdin) = &mut self.child.stdin {
            drop(stdin.write_all(format!("{line}\n").as_bytes()));
        }
    }

    /// Says that there are no more questions.
    pub fn close(&mut self) {
        self.child.stdin = None;
    }

    pub fn succeeds(&mut self) -> bool {
        self.child.wait().is_ok_and(|status| status.success())
    }

    /// Why the process ended without the reply that was due.
    pub fn silence(&mut self) -> Error {
        self.ending(&[ErrorKind::BadInput])
    }

    /// The same for a process that never was ready, and so may have refused one of its files.
    pub fn refusal(&mut self) -> Error {
        self.ending(&[ErrorKind::BadInput, ErrorKind::NotProved])
    }

    /// With one of the `explained` kinds, the process's last words say it all.
    fn ending(&mut self, explained: &[ErrorKind]) -> Error {
        let status = match self.child.wait() {
            Ok(status) => status,
            Err(error) => return error,
        };
        let kind = status.code().map_or(ErrorKind::Exhausted, ErrorKind::of_exit_status);
        let said = last_lines(&mut self.stderr).unwrap_or_default().join("\n  ");
        let said = said.trim_start_matches("ratchet: ").trim_start_matches("ratchet-verify: ");
        if explained.contains(&kind) && !said.is_empty() {
            return Error::new(kind, said);
        }
        Error::new(kind, format!("{} ended with {status}\n  {said}", self.name).trim_end())
    }
}

impl Iterator for Replies {
    type Item = Reply;

    fn next(&mut self) -> Option<Reply> {
        let mut lines = (&mut self.0).split(b'\n').map_while(Result::ok);
        lines.find_map(|line| Reply::parse(&String::from_utf8_lossy(&line)))
    }
}

impl Reply {
    fn parse(line: &str) -> Option<Reply> {
        if let Some(verdict) = line.strip_prefix("s ") {
            return Some(Reply::Verdict(verdict.into()));
        }
        let comment = line.strip_prefix("c ")?;
        let (name, rest) = comment.split_once(' ')?;
        let Some(part) = Part::parse(name) else {
            let (version, cubes) = comment.strip_suffix(" cubes")?.split_once(" read ")?;
            return Some(Reply::Ready { version: printable(version), cubes: cubes.parse().ok()? });
        };
        let answer = match rest {
            "is refuted" => Ok(PartAnswer::Refuted),
            "is satisfiable" => Ok(PartAnswer::Satisfiable),
            _ => {
                let (status, cause) = rest.strip_prefix("fails with ")?.split_once(": ")?;
                Err(Error::new(ErrorKind::of_exit_status(status.parse().ok()?), printable(cause)))
            }
        };
        Some(Reply::Answer(part, answer))
    }

    /// The comment that reads as this reply, or the `s` line.
    pub fn line(&self) -> String {
        match self {
            Reply::Ready { version, cubes } => format!("c {version} read {cubes} cubes"),
            Reply::Answer(part, Ok(PartAnswer::Refuted)) => format!("c {part} is refuted"),
            Reply::Answer(part, Ok(PartAnswer::Satisfiable)) => format!("c {part} is satisfiable"),
            Reply::Answer(part, Err(error)) => {
                format!("c {part} fails with {}: {}", error.exit_status(), error.one_line())
            }
            Reply::Verdict(verdict) => format!("s {verdict}"),
        }
    }
}
