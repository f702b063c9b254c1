//! Runs one of Slurm's programs, and tells from its words whether asking again may help.

use crate::base::error::{Error, printable};
use crate::context::Context;
use crate::context::children::Reach;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// A program that goes on for this long after a complaint is waiting, not failing.
const PAUSE: Duration = Duration::from_millis(300);
/// After this long, a program that says nothing is worth a remark.
const SLOW: Duration = Duration::from_secs(15);
const MOST_LINES: usize = 5;
/// What `sbatch` says while the controller holds `MaxJobCount` jobs. It goes on so for two minutes.
const RETRYING: &str = "sleeping and retrying";
/// Words of the messages about a controller that is busy, restarting or out of reach.
const OUT_OF_REACH: [&str; 18] = [
    "timed out",
    "timeout",
    "unable to contact",
    "try again",
    "temporar",
    "socket",
    "connect",
    "communication",
    "zero bytes",
    "send failure",
    "receive failure",
    "message",
    "standby",
    "backup",
    "busy",
    "rate limit",
    "i/o error",
    "authentication",
];

pub struct Refusal {
    pub cause: Cause,
    pub error: Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The user or the account may not have so many jobs.
    JobLimit,
    /// The controller has no room for so many jobs. It keeps finished ones for some minutes.
    QueueFull,
    /// The request is wrong, and will stay so.
    Lasting,
    /// The controller is busy or restarting, or nothing shows the request to be wrong.
    Passing,
}

/// How Slurm's programs are run.
#[derive(Clone, Copy)]
pub struct Programs<'a> {
    /// Is warned of what a program says while it waits, or in spite of succeeding.
    pub context: &'a Context,
}

impl Programs<'_> {
    /// The standard output of a program that succeeds.
    pub fn output(&self, command: &mut Command) -> Result<String, Refusal> {
        let program = command.get_program().to_string_lossy().into_owned();
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let cannot =
            |error| Error::io(&program, &error).note("`Options::engine` slurm needs it on PATH");
        let mut process = self.context.children.spawn(command, Reach::Process).map_err(cannot)?;
        let mut stdout = process.stdout.take().expect("it is piped");
        let printed = std::thread::spawn(move || {
            let mut bytes = Vec::new();
            drop(stdout.read_to_end(&mut bytes));
            bytes
        });
        let (said, shown) = self.listen(&program, process.stderr.take().expect("it is piped"))?;
        let status = process.wait()?;
        if !status.success() {
            return Err(refusal(&program, &format!("ended with {status}"), &said));
        }
        said[shown..].iter().for_each(|line| self.context.warn(line));
        Ok(String::from_utf8_lossy(&printed.join().unwrap_or_default()).into())
    }

    /// The lines of standard error, and how many of them were shown already. A wait for room is cut
    /// short, since a smaller array may fit at once.
    fn listen(
        &self,
        program: &str,
        stderr: impl Read + Send + 'static,
    ) -> Result<(Vec<String>, usize), Refusal> {
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            let mut lines = BufReader::new(stderr).split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| sender.send(printable(&String::from_utf8_lossy(&line))))
        });
        let (mut said, mut shown) = (Vec::<String>::new(), 0);
        let mut remark_at = Some(Instant::now() + SLOW);
        loop {
            match lines.recv_timeout(PAUSE) {
                Ok(line) if line.contains(RETRYING) => {
                    return Err(refusal(program, "found no room in the queue", &[line]));
                }
                Ok(line) => said.push(line),
                Err(RecvTimeoutError::Disconnected) => return Ok((said, shown)),
                Err(RecvTimeoutError::Timeout) => {
                    said[shown..].iter().for_each(|line| self.context.warn(line));
                    shown = said.len();
                    if remark_at.take_if(|time| *time < Instant::now()).is_some() {
                        self.context.warn(&format!("{program} has not answered yet"));
                    }
                }
            }
        }
    }
}

fn refusal(program: &str, how: &str, said: &[String]) -> Refusal {
    let error = Error::bad_input(how).in_file(program);
    let last = &said[said.len().saturating_sub(MOST_LINES)..];
    Refusal {
        cause: cause(program, said),
        error: last.iter().fold(error, |error, line| error.note(line)),
    }
}

/// Sites and versions of Slurm have countless words for a wrong submission, and few for an outage.
fn cause(program: &str, said: &[String]) -> Cause {
    let text = said.join("\n").to_lowercase();
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| text.contains(phrase));
    // A line such as QOSMaxWallDurationPerJobLimit may say which policy is meant.
    let names_policy = says(&["qosm", "qosgrp", "assocm", "assocgrp"]);
    if says(&[RETRYING, "resource temporarily unavailable", "queue full", "maxjobcount"]) {
        Cause::QueueFull
    } else if says(&["submitjob", "maxjobs", "invalid job array"])
        || (says(&["job submit limit"]) && !names_policy)
    {
        Cause::JobLimit
    } else if says(&["timed out", "unable to contact", "try again"]) {
        Cause::Passing
    } else if says(&["invalid", "unrecognized", "requires an", "denied", "violates"])
        || (program == "sbatch" && !said.is_empty() && !says(&OUT_OF_REACH))
    {
        Cause::Lasting
    } else {
        Cause::Passing
    }
}

/// A failure on our own side.
impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal { cause: Cause::Lasting, error }
    }
}

#[cfg(test)]
mod tests {
    use super::{Cause, cause};

    #[test]
    fn a_refusal_is_known_by_its_words() {
        let policy =
            "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";
        for (lines, expected) in [
            (&["QOSMaxSubmitJobPerUserLimit", policy][..], Cause::JobLimit),
            (&["AssocMaxSubmitJobLimit", policy], Cause::JobLimit),
            (&[policy], Cause::JobLimit),
            (&["QOSMaxWallDurationPerJobLimit", policy], Cause::Lasting),
            (&["Resource temporarily unavailable"], Cause::QueueFull),
            (&["Socket timed out on send/recv operation"], Cause::Passing),
            (&["Zero Bytes were transmitted or received"], Cause::Passing),
            (&["Invalid partition name specified"], Cause::Lasting),
            (&["Requested node configuration is not available"], Cause::Lasting),
            (&["User's group not permitted to use this partition"], Cause::Lasting),
            (&["Memory specification can not be satisfied"], Cause::Lasting),
            (&["this site wants a project number"], Cause::Lasting),
            (&["Connection refused"], Cause::Passing),
            (&[], Cause::Passing),
        ] {
            let said = Vec::from_iter(lines.iter().map(|line| format!("sbatch: error: {line}")));
            assert_eq!(cause("sbatch", &said), expected, "{lines:?}");
        }
    }
}
