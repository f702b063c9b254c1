//! What a solver says through its output and its exit status, and what its author must be told.

use super::template::Ended;
use crate::base::error::{Culprit, Error, ErrorKind};
use crate::base::types::Lit;
use crate::context::Context;
use crate::read::lines::words;
use crate::read::lists::read_model;
use crate::read::source::Source;

const NAME: &str = "the solver's answer";
const GAVE_UP: &str = "s UNKNOWN";

/// All that the question "is this satisfiable?" can lead to.
pub enum SolverAnswer<Refutation> {
    Refuted(Refutation),
    /// With its model, or why there is none to read. Only the verifier vouches for it.
    Satisfiable(Result<Vec<Lit>, Error>),
}

impl<Refutation> SolverAnswer<Refutation> {
    fn kind(&self) -> Stated {
        match self {
            SolverAnswer::Refuted(_) => Stated::Unsatisfiable,
            SolverAnswer::Satisfiable(_) => Stated::Satisfiable,
        }
    }
}

/// A solver that has ended by itself, or has crashed.
pub struct Finished {
    ended: Ended,
    /// The `s` lines that it has printed.
    printed: Vec<&'static str>,
    /// If it says that the formula is satisfiable.
    model: Option<Result<Vec<Lit>, Error>>,
}

/// An answer that nobody has checked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stated {
    Satisfiable,
    Unsatisfiable,
}

impl Stated {
    const BOTH: [Stated; 2] = [Stated::Satisfiable, Stated::Unsatisfiable];

    fn line(self) -> &'static str {
        match self {
            Stated::Satisfiable => "s SATISFIABLE",
            Stated::Unsatisfiable => "s UNSATISFIABLE",
        }
    }

    /// By the competition's rules.
    fn exit_status(self) -> i32 {
        match self {
            Stated::Satisfiable => 10,
            Stated::Unsatisfiable => 20,
        }
    }

    fn by_exit_status(ended: &Ended) -> Option<Stated> {
        Stated::BOTH.into_iter().find(|stated| ended.status.code() == Some(stated.exit_status()))
    }
}

/// Where the first line that starts so is in a solver's output.
fn find_line(output: &[u8], start: &str) -> Option<usize> {
    let starts_line = |at: &usize| *at == 0 || output[at - 1] == b'\n';
    memchr::memmem::find_iter(output, start).find(starts_line)
}

impl Finished {
    pub fn new(ended: Ended, output: &[u8]) -> Finished {
        let mut printed = vec![Stated::Satisfiable.line(), Stated::Unsatisfiable.line(), GAVE_UP];
        printed.retain(|line| find_line(output, line).is_some());
        let mut finished = Finished { ended, printed, model: None };
        if finished.stated() == Some(Stated::Satisfiable) {
            finished.model = match model_in(output) {
                Ok(model) => Some(Ok(model)),
                // It has given both answers, so its proof may yet decide.
                Err(_) if finished.has_printed(Stated::Unsatisfiable) => None,
                Err(error) => Some(Err(finished.explain_missing_model(error))),
            };
        }
        finished
    }

    /// The `s` line counts before the exit status. A wrapper may lose the exit status, and a quiet
    /// solver the `s` line.
    fn stated(&self) -> Option<Stated> {
        let printed = Stated::BOTH.into_iter().find(|stated| self.has_printed(*stated));
        printed.or(Stated::by_exit_status(&self.ended))
    }

    fn has_printed(&self, answer: Stated) -> bool {
        self.printed.contains(&answer.line())
    }

    fn explain_missing_model(&self, error: Error) -> Error {
        let error = error.note("it says SATISFIABLE, so v lines with a model must follow");
        error.note(&self.ended.error().to_string()).blaming(Culprit::Model)
    }

    pub fn has_model(&self) -> bool {
        self.model.is_some()
    }

    /// The model or the proof decides. How the solver ended explains a failure, and is a warning
    /// after a success. `check` reads the proof, which holds a model too if it is incremental.
    pub fn judge<Refutation>(
        mut self,
        context: &Context,
        has_proof: bool,
        check: impl FnOnce() -> Result<SolverAnswer<Refutation>, Error>,
    ) -> Result<SolverAnswer<Refutation>, Error> {
        if let Some(model) = self.model.take() {
            if model.is_ok() {
                self.warn_of_conduct(context, Stated::Satisfiable);
            }
            return Ok(SolverAnswer::Satisfiable(model));
        }
        let stated = self.stated();
        // A solver that has not crashed is blamed for what it delivered, and not for how it ended.
        let has_crashed =
            !self.ended.status.success() && Stated::by_exit_status(&self.ended).is_none();
        let ending = |culprit| match has_crashed {
            true => self.ended.error(),
            false => self.ended.error().blaming(culprit),
        };
        let no_proof = || ending(Culprit::NoAnswer).note("it wrote no proof");
        // A solver may write nothing where propagation alone refutes the formula.
        if !has_proof && stated.is_none() {
            return Err(no_proof());
        }
        let has_ended_well = Stated::by_exit_status(&self.ended) == Some(Stated::Unsatisfiable);
        match check() {
            Ok(answer) => {
                self.warn_of_conduct(context, answer.kind());
                Ok(answer)
            }
            // A repair has found a model, whatever the solver wrote.
            Err(error) if error.model().is_some() => Err(error),
            Err(_) if !has_proof => Err(no_proof()),
            Err(error) if has_ended_well || error.kind() == ErrorKind::Exhausted => {
                Err(error.blaming(Culprit::Proof))
            }
            Err(error) if stated.is_none() && error.lacks_only_refutation() => {
                Err(ending(Culprit::NoAnswer).note(&error.to_string()))
            }
            Err(error) => Err(ending(Culprit::Proof).note(&error.to_string())),
        }
    }

    /// Warns of an `s` line that is not that of `answer`, and of an exit status that is neither its nor 0.
    fn warn_of_conduct(&self, context: &Context, answer: Stated) {
        let deed = match answer {
            Stated::Satisfiable => "gave a model",
            Stated::Unsatisfiable => "wrote a whole proof",
        };
        for line in self.printed.iter().filter(|line| **line != answer.line()) {
            context.warn(&format!("the solver {deed}, but printed '{line}'"));
        }
        let remark = match Stated::by_exit_status(&self.ended) {
            Some(stated) if stated == answer => return,
            Some(stated) => format!(" that its callers will take for '{}'", stated.line()),
            None if self.ended.status.success() => return,
            None => " that is a failure".into(),
        };
        let ending = self.ended.error().one_line();
        context.warn(&format!("the solver {deed}, but came to an end{remark}: {ending}"));
    }
}

/// Other lines before the `s` line are a solver's messages, whatever they look like.
fn model_in(output: &[u8]) -> Result<Vec<Lit>, Error> {
    let read = |text: &[u8]| read_model(&Source::from_bytes(NAME, text));
    let (before, after) =
        output.split_at(find_line(output, Stated::Satisfiable.line()).unwrap_or(0));
    let lines = before.split_inclusive(|byte| *byte == b'\n');
    let early = Vec::from_iter(lines.filter(|line| is_value_line(line))).concat();
    // A whole model before the `s` line gives way to one after it.
    let is_whole = words(&early).next_back() == Some(b"0");
    if is_whole && let Ok(model) = read(after) {
        return Ok(model);
    }
    read(&[&early, after].concat())
}

fn is_value_line(line: &[u8]) -> bool {
    let is_of_number = |byte: &u8| matches!(byte, b'0'..=b'9' | b'-' | b'+');
    let values = line.trim_ascii_start().strip_prefix(b"v");
    values.is_some_and(|values| words(values).flatten().all(is_of_number))
}
