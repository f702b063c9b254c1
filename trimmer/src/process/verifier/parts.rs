//! A verifier that is asked about one part after another. It breaks the symmetries, and joins the
//! formula with the cubes, on its own.

use super::{
    Confirmed, File, OutsideVerifier, RuleOptions, Verdict, Verifier, built_in_command, shared,
};
use crate::base::error::Error;
use crate::base::lock::lock;
use crate::context::Context;
use crate::context::children::Reach;
use crate::process::Part;
use crate::process::dialogue::{Dialogue, PartAnswer, Replies, Reply};
use crate::read::source::Source;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

/// Several threads may ask it at once, each about another part.
pub struct PartVerifier {
    pub version: String,
    /// How many cubes it has read.
    pub cubes: usize,
    dialogue: Mutex<Dialogue>,
    askers: Arc<Askers>,
    /// Returns the `s` line, if that is the first reply which nobody waits for, and the last.
    listener: JoinHandle<Option<String>>,
    /// The scratch folder, as the verifier finds it.
    scratch: PathBuf,
}

/// Who waits for the answer about each part. `None` once no more answers can come.
type Askers = Mutex<Option<HashMap<Part, Sender<Result<PartRefuted, Error>>>>>;

/// The verifier's word that one part has no model. It says nothing of the formula.
#[derive(Clone, Copy)]
pub struct PartRefuted(());

/// A formula that is split into cubes, after its symmetries are broken.
#[derive(Clone, Copy)]
pub struct Split<'a> {
    pub formula: &'a Source<'a>,
    pub symmetries: Option<&'a Source<'a>>,
    pub cubes: &'a Source<'a>,
    pub options: RuleOptions,
}

/// Where in its scratch folder the verifier looks for a part's certificate.
pub fn certificate_file(scratch: &Path, part: Part) -> PathBuf {
    scratch.join(format!("{part}.lrat"))
}

impl<'a> Split<'a> {
    /// The clauses that the cubes split: the formula's, and then the constraints of its symmetries.
    pub fn broken_formula(&self, context: &Context) -> Result<Source<'a>, Error> {
        let Some(symmetries) = self.symmetries else { return Ok(shared(self.formula)) };
        let verifier = Verifier::new(context, None, self.options, self.formula)?;
        verifier.claim_with_symmetries(symmetries)?.encoded_formula()
    }
}

impl PartVerifier {
    /// Starts `outside`, which must be a build of ours, or else the built-in verifier, and waits
    /// until it has read its files. Without `parts_at_once`, all cores replay one part at a time.
    pub fn start(
        context: &Context,
        outside: Option<&OutsideVerifier>,
        split: &Split,
        scratch: &Path,
        parts_at_once: Option<usize>,
    ) -> Result<PartVerifier, Error> {
        let (mut command, reach, scratch) = PartVerifier::command(context, outside, scratch)?;
        let file = |source| File::unannounced(context, shared(source), outside.is_some());
        let (formula, cubes) = (file(split.formula)?, file(split.cubes)?);
        let symmetries = split.symmetries.map(file).transpose()?;
        command.arg(&formula.path).args(cubes.after("--cubes")).args(["--parts", "-"]);
        command.args(symmetries.iter().flat_map(|file| file.after("--symmetries")));
        if let Some(count) = parts_at_once {
            command.args(["--threads", &count.to_string()]);
        }
        command.args(split.options.arguments());
        let (mut dialogue, mut replies) =
            Dialogue::start("the verifier", &mut command, reach, &context.children)?;
        let Some(Reply::Ready { version, cubes }) = replies.next() else {
            let files = [formula, cubes].into_iter().chain(symmetries);
            return Err(files.fold(dialogue.refusal(), |error, file| file.name_in(error)));
        };
        let askers = Arc::new(Mutex::new(Some(HashMap::new())));
        let listener = std::thread::spawn({
            let askers = askers.clone();
            move || listen(replies, &askers)
        });
        let dialogue = Mutex::new(dialogue);
        Ok(PartVerifier { version, cubes, dialogue, askers, listener, scratch })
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
        let command = outside.bare_command()?;
        if scratch.to_str().is_some_and(|name| !name.contains(char::is_control)) {
            return Ok((command, Reach::Session, scratch.into()));
        }
        let cause = "cannot stand in the verifier's list of files: set TMPDIR to a plainer name";
        Err(Error::bad_input(cause).in_file(&scratch.to_string_lossy()))
    }

    /// Replays the part's `certificate_file`. The outer error says that the verifier is gone.
    pub fn replay(&self, part: Part) -> Result<Result<PartRefuted, Error>, Error> {
        let (asker, answer) = channel();
        match &mut *lock(&self.askers) {
            Some(askers) => drop(askers.insert(part, asker)),
            None => drop(asker),
        }
        let file = certificate_file(&self.scratch, part);
        lock(&self.dialogue).ask(&format!("{part} {}", file.display()));
        answer.recv().map_err(|_| {
            let mut dialogue = lock(&self.dialogue);
            dialogue.close();
            dialogue.silence()
        })
    }

    /// After the cover and every cube.
    pub fn verdict(self) -> Result<Confirmed, Error> {
        let mut dialogue = lock(&self.dialogue);
        dialogue.close();
        let s_line = self.listener.join().ok().flatten().unwrap_or_default();
        let has_succeeded = dialogue.succeeds();
        match Confirmed::by_process(Verdict::Unsat, &[&s_line], has_succeeded) {
            Some(confirmed) => Ok(confirmed),
            None if has_succeeded => {
                Err(Error::not_proved("the verifier did not confirm the claim"))
            }
            None => Err(dialogue.silence()),
        }
    }
}

/// Hands each answer to its asker, up to the first other reply.
fn listen(mut replies: Replies, askers: &Askers) -> Option<String> {
    let mut s_line = None;
    for reply in replies.by_ref() {
        let (part, answer) = match reply {
            Reply::Answer(part, Ok(PartAnswer::Refuted)) => (part, Ok(PartRefuted(()))),
            Reply::Answer(part, Err(error)) => (part, Err(error)),
            Reply::Verdict(line) => {
                s_line = Some(line);
                break;
            }
            _ => break,
        };
        let asker = lock(askers).as_mut().and_then(|askers| askers.remove(&part));
        let Some(asker) = asker else { break };
        drop(asker.send(answer));
    }
    *lock(askers) = None;
    s_line.filter(|_| replies.count() == 0)
}

impl File<'_> {
    /// Where the verifier blames this file, puts the user's name for it.
    fn name_in(&self, error: Error) -> Error {
        match error.message().strip_prefix(&format!("{}: ", self.path.display())) {
            Some(cause) => Error::new(error.kind(), cause).in_file(&self.source.name),
            None => error,
        }
    }
}
