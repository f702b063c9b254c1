//! A verifier that is asked about one part after another. It joins the formula and the cubes on its own.

use super::{Confirmed, File, OutsideVerifier, RuleOptions, Verdict, built_in_command, shared};
use crate::base::error::Error;
use crate::context::Context;
use crate::context::children::Reach;
use crate::process::Part;
use crate::process::dialogue::{Dialogue, PartAnswer, Replies, Reply};
use crate::read::source::Source;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct PartVerifier {
    pub version: String,
    dialogue: Dialogue,
    replies: Replies,
    /// The scratch folder, as the verifier finds it.
    scratch: PathBuf,
}

/// A formula that is split into cubes.
pub struct Split<'a> {
    pub formula: &'a Source<'a>,
    pub cubes: &'a Source<'a>,
    /// How many cubes the verifier must find.
    pub count: usize,
    pub options: RuleOptions,
}

/// Where in its scratch folder the verifier looks for a part's certificate.
pub fn certificate_file(scratch: &Path, part: Part) -> PathBuf {
    scratch.join(format!("{part}.lrat"))
}

impl PartVerifier {
    /// Starts `outside`, or else the built-in verifier, and waits until it has read its files.
    pub fn start(
        context: &Context,
        outside: Option<&OutsideVerifier>,
        split: &Split,
        scratch: &Path,
        threads: usize,
    ) -> Result<PartVerifier, Error> {
        let (mut command, reach, scratch) = PartVerifier::command(context, outside, scratch)?;
        let file = |source| File::unannounced(context, shared(source), outside.is_some());
        command.arg(file(split.formula)?.path).args(file(split.cubes)?.after("--cubes"));
        command.args(["--parts", "-", "--threads", &threads.to_string()]);
        command.args(split.options.arguments());
        let (mut dialogue, mut replies) =
            Dialogue::start("the verifier", &mut command, reach, &context.children)?;
        match replies.next() {
            Some(Reply::Ready { version, cubes }) if cubes == split.count => {
                Ok(PartVerifier { version, dialogue, replies, scratch })
            }
            Some(Reply::Ready { cubes, .. }) => {
                let cause = format!("the verifier reads {cubes} cubes, not {}", split.count);
                Err(Error::bad_input(cause))
            }
            _ => Err(dialogue.silence()),
        }
    }

    /// The built-in verifier works in the scratch folder, so that no user's name is in a line of the
    /// list. A user's command may name files where the user is.
    fn command(
        context: &Context,
        outside: Option<&OutsideVerifier>,
        scratch: &Path,
    ) -> Result<(Command, Reach, PathBuf), Error> {
        let Some(outside) = outside else {
            let mut command = built_in_command(context)?;
            command.current_dir(scratch);
            return Ok((command, Reach::Process, PathBuf::new()));
        };
        outside.require_ours("a campaign", context)?;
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
            Some(Reply::Answer(part, Ok(PartAnswer::Refuted))) => Ok((part, Ok(()))),
            Some(Reply::Answer(part, Err(error))) => Ok((part, Err(error))),
            _ => Err(self.dialogue.silence()),
        }
    }

    /// After the cover and every cube.
    pub fn verdict(mut self) -> Result<Confirmed, Error> {
        self.dialogue.close();
        let replies: Vec<Reply> = self.replies.by_ref().collect();
        let s_line = match &replies[..] {
            [Reply::Verdict(line)] => line,
            _ => "",
        };
        let has_succeeded = self.dialogue.succeeds();
        match Confirmed::by_process(Verdict::Unsat, &[s_line], has_succeeded) {
            Some(confirmed) => Ok(confirmed),
            None if has_succeeded => {
                Err(Error::not_proved("the verifier did not confirm the claim"))
            }
            None => Err(self.dialogue.silence()),
        }
    }
}
