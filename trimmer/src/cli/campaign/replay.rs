//! The verifier's process for a campaign. It joins the formula and the cubes on its own.

use crate::base::error::{Error, ErrorKind};
use crate::campaign::dialogue::{Dialogue, Outcome, Replies, Reply};
use crate::campaign::folder::Campaign;
use crate::campaign::{Part, in_file};
use crate::cli::run::{self, Verdict};
use crate::cli::verifier::{ENTRY, UNSAT};
use crate::process::Reach;
use crate::process::outside_verifier::OutsideVerifier;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Replay {
    pub version: String,
    dialogue: Dialogue,
    replies: Replies,
    /// The scratch folder, as the verifier finds it.
    scratch: PathBuf,
}

/// Where in its scratch folder the verifier looks for a part's certificate.
pub fn certificate_file(scratch: &Path, part: Part) -> PathBuf {
    scratch.join(format!("{part}.lrat"))
}

impl Replay {
    /// Starts `outside`, or else the built-in verifier, and waits until it has read its files.
    pub fn start(
        outside: Option<&OutsideVerifier>,
        campaign: &Campaign,
        scratch: &Path,
        threads: usize,
    ) -> Result<Replay, Error> {
        let (mut command, reach, scratch) = Replay::command(outside, scratch)?;
        let [formula, cubes] = campaign.absolute_inputs();
        command.arg(formula).arg("--cubes").arg(cubes);
        command.args(["--parts", "-", "--threads", &threads.to_string()]);
        command.args(["--rules", &campaign.manifest.subject.rules_name()]);
        command.args(campaign.manifest.ignore_header.then_some("--ignore-header"));
        let (mut dialogue, mut replies) =
            Dialogue::start("the verifier", &mut command, reach, run::children())?;
        match replies.next() {
            Some(Reply::Ready { version, cubes }) if cubes == campaign.cubes.len() => {
                Ok(Replay { version, dialogue, replies, scratch })
            }
            Some(Reply::Ready { cubes, .. }) => {
                let cause =
                    format!("the verifier reads {cubes} cubes, not {}", campaign.cubes.len());
                Err(Error::bad_input(cause))
            }
            _ => Err(dialogue.silence()),
        }
    }

    /// The built-in verifier works in the scratch folder, so that no user's name is in a line of the
    /// list. A user's command may name files where the user is.
    fn command(
        outside: Option<&OutsideVerifier>,
        scratch: &Path,
    ) -> Result<(Command, Reach, PathBuf), Error> {
        let Some(outside) = outside else {
            let program = std::env::current_exe().map_err(in_file("the verifier".as_ref()))?;
            let mut command = Command::new(program);
            command.arg(ENTRY).current_dir(scratch);
            return Ok((command, Reach::Process, PathBuf::new()));
        };
        outside.require_ours("a campaign", run::children())?;
        let command = outside.bare_command()?;
        if scratch.to_str().is_some_and(|name| !name.contains(char::is_control)) {
            return Ok((command, Reach::Session, scratch.into()));
        }
        let cause = "cannot stand in the verifier's list of files: set TMPDIR to a plainer name";
        Err(Error::bad_input(cause).in_file(&scratch.to_string_lossy()))
    }

    pub fn ask(&mut self, part: Part) {
        let file = certificate_file(&self.scratch, part);
        self.dialogue.ask(&format!("{part} {}", file.display()));
    }

    /// The next part that was replayed, and how that went. It is an error if the verifier is gone.
    pub fn answer(&mut self) -> Result<(Part, Result<(), Error>), Error> {
        match self.replies.next() {
            Some(Reply::Answer(part, Ok(Outcome::Refuted))) => Ok((part, Ok(()))),
            Some(Reply::Answer(part, Err(error))) => Ok((part, Err(error))),
            _ => Err(self.dialogue.silence()),
        }
    }

    /// After the cover and every cube. Success takes both the claim's line and exit status 0.
    pub fn verdict(mut self) -> Result<Verdict, Error> {
        self.dialogue.close();
        match &self.replies.by_ref().collect::<Vec<Reply>>()[..] {
            [Reply::Verdict(line)] if line == UNSAT && self.dialogue.succeeds() => Ok(UNSAT),
            _ if self.dialogue.succeeds() => {
                Err(Error::new(ErrorKind::NotProved, "the verifier did not confirm the claim"))
            }
            _ => Err(self.dialogue.silence()),
        }
    }
}
