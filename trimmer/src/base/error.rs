//! Why a call ends without a verdict.

use super::temporary;
use std::io;

/// The ways to fail, each with an exit status of its own.
///
/// ```
/// let error = ratchet::trim(b"p cnf 1 1\n1 0\n", b"0\n").err().unwrap();
/// assert_eq!(error.kind(), ratchet::ErrorKind::NotProved);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is well formed and does not prove the claim: exit status 1.
    NotProved,
    /// Wrong usage, or a file that is missing, malformed or past a limit: exit status 2.
    BadInput,
    /// Out of time, memory or disk: exit status 3.
    Exhausted,
    /// The program got this signal: exit status 128 plus its number.
    Interrupted(u8),
    /// The caller has used its [`Cancel`](crate::Cancel).
    Cancelled,
}

/// Where in an input something is.
///
/// ```
/// assert_eq!(ratchet::Place::Line(3).to_string(), "line 3");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Place {
    /// In text, counted from 1.
    Line(u64),
    /// In a binary file, counted from 0.
    Byte(u64),
    /// Among steps that were handed over in memory, counted from 1.
    Step(u64),
}

/// A failure. It displays as one message that names the file, the place and the cause.
///
/// ```
/// use ratchet::{Checker, ErrorKind, Input, Place};
///
/// let formula = Input::bytes("p cnf 2 3\n1 2 0\n-1 2 0\n-1 -2 0\n");
/// let error = Checker::default().check(formula, Input::bytes("1 0\n0\n")).unwrap_err();
/// assert_eq!((error.kind(), error.code(), error.exit_status()), (ErrorKind::NotProved, "not_proved", 1));
/// assert_eq!((error.file(), error.place()), (Some("proof"), Some(Place::Line(1))));
/// assert!(error.message().starts_with("lemma [1 0] is neither RUP nor RAT"));
/// assert_eq!(error.explanation().unwrap().lemma, [1]);
/// assert_eq!(error.model(), None);
/// ```
#[derive(Clone, Debug)]
pub struct Error(pub(crate) Box<Details>);

#[derive(Clone, Debug)]
pub(crate) struct Details {
    pub kind: ErrorKind,
    pub file: Option<String>,
    pub place: Option<Place>,
    pub cause: String,
    /// Whether a search could make up for what the proof lacks.
    pub is_repairable: bool,
    /// Whether a proof ends before its refutation, and no step was found wrong.
    pub lacks_only_refutation: bool,
    pub explanation: Option<Explanation>,
    pub model: Option<Vec<i32>>,
    pub culprit: Option<Culprit>,
}

/// What a solver has done wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Culprit {
    Proof,
    Model,
    /// It was killed, or ended with a status that is no answer.
    Crash,
    /// It ended in an orderly way, with neither a model nor a refutation.
    NoAnswer,
}

/// Why a lemma does not hold. Literals are numbered as in the inputs.
///
/// ```
/// use ratchet::{Checker, Input};
///
/// let formula = Input::bytes("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
/// let error = Checker::default().check(formula, Input::bytes("d 1 2 0\n1 0\n0\n")).unwrap_err();
/// let explanation = error.explanation().unwrap();
/// assert_eq!(explanation.lemma, [1]);
/// assert_eq!(explanation.deleted, [[1, 2]]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The lemma. It is empty if the proof ends without a conflict.
    pub lemma: Vec<i32>,
    /// The witness that was tried, from the pivot on.
    pub witness: Option<Vec<i32>>,
    /// The clause on which that witness fails.
    pub candidate: Option<Vec<i32>>,
    /// Deleted clauses with which the lemma would be RUP.
    pub deleted: Vec<Vec<i32>>,
    /// The literals that are true when propagation stops.
    pub assignment: Vec<i32>,
}

impl ErrorKind {
    /// The way to fail that an exit status of ours stands for.
    pub(crate) fn of_exit_status(status: i32) -> ErrorKind {
        match status {
            1 => ErrorKind::NotProved,
            2 => ErrorKind::BadInput,
            _ => ErrorKind::Exhausted,
        }
    }
}

impl Error {
    /// Which of the ways to fail this is.
    ///
    /// ```
    /// let error = ratchet::trim(b"p cnf 1 1\n1 0\n", b"0\n").err().unwrap();
    /// assert_eq!(error.kind(), ratchet::ErrorKind::NotProved);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The kind as the JSON report spells it: "not_proved", "bad_input", "exhausted" or "interrupted".
    ///
    /// ```
    /// let error = ratchet::trim(b"p cnf 1 1\n1 0\n", b"0\n").err().unwrap();
    /// assert_eq!(error.code(), "not_proved");
    /// ```
    pub fn code(&self) -> &'static str {
        match self.kind() {
            ErrorKind::NotProved => "not_proved",
            ErrorKind::BadInput => "bad_input",
            ErrorKind::Exhausted => "exhausted",
            ErrorKind::Interrupted(_) | ErrorKind::Cancelled => "interrupted",
        }
    }

    /// The name of the input, output or program at fault.
    ///
    /// ```
    /// let error = ratchet::trim(b"p cnf 1 1\n1 0\n", b"0\n").err().unwrap();
    /// assert_eq!(error.file(), Some("proof"));
    /// ```
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Where in that file the fault is.
    ///
    /// ```
    /// let error = ratchet::trim(b"p cnf 1 1\n1 0\n", b"0\n").err().unwrap();
    /// assert_eq!(error.place(), Some(ratchet::Place::Line(1)));
    /// ```
    pub fn place(&self) -> Option<Place> {
        self.0.place
    }

    /// The cause, for people, without the file and the place. Further lines hold details and advice.
    ///
    /// ```
    /// let error = ratchet::trim(b"p cnf 1 1\n1 0\n", b"0\n").err().unwrap();
    /// assert!(error.to_string().ends_with(error.message()));
    /// ```
    pub fn message(&self) -> &str {
        &self.0.cause
    }

    /// The facts about a lemma that does not hold.
    ///
    /// ```
    /// # use ratchet::{Checker, Input};
    /// let checked = Checker::default().check(Input::bytes("p cnf 1 1\n1 0\n"), Input::bytes("0\n"));
    /// assert_eq!(checked.unwrap_err().explanation().unwrap().assignment, [1]);
    /// ```
    pub fn explanation(&self) -> Option<&Explanation> {
        self.0.explanation.as_ref()
    }

    /// A verified model, if the search of [`Options::repair`](crate::Options::repair) found one.
    ///
    /// ```
    /// # use ratchet::{Checker, Input, Options};
    /// let checker = Checker::new(Options::default().repair(true))?;
    /// let checked = checker.check(Input::bytes("p cnf 1 1\n1 0\n"), Input::bytes("0\n"));
    /// assert_eq!(checked.unwrap_err().model(), Some(&[1][..]));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn model(&self) -> Option<&[i32]> {
        self.0.model.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Error {
        let cause = cause.into();
        Error(Box::new(Details {
            kind,
            file: None,
            place: None,
            cause,
            is_repairable: false,
            lacks_only_refutation: false,
            explanation: None,
            model: None,
            culprit: None,
        }))
    }

    pub(crate) fn bad_input(cause: impl Into<String>) -> Error {
        Error::new(ErrorKind::BadInput, cause)
    }

    pub(crate) fn not_proved(cause: impl Into<String>) -> Error {
        Error::new(ErrorKind::NotProved, cause)
    }

    pub(crate) fn io(file: &str, error: &io::Error) -> Error {
        use io::ErrorKind::{FileTooLarge, OutOfMemory, QuotaExceeded, StorageFull};
        if let Some(ours) = error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
            return ours.clone();
        }
        let kind = match error.kind() {
            StorageFull | QuotaExceeded | FileTooLarge | OutOfMemory => ErrorKind::Exhausted,
            _ => ErrorKind::BadInput,
        };
        Error::new(kind, error.to_string()).in_file(file)
    }

    /// Trouble with a temporary file, which the user knows only by its folder.
    pub(crate) fn in_temporary_folder(error: &io::Error) -> Error {
        let folder = temporary::folder();
        Error::io(&format!("a temporary file in {}", folder.display()), error)
            .note("TMPDIR chooses the folder for temporary files")
    }

    /// A panic, as it is to be `shown`, and its own `message`.
    pub(crate) fn of_panic(shown: &str, message: &str) -> Error {
        // The system refuses a thread when memory is short.
        let kind =
            if message.contains("thread") { ErrorKind::Exhausted } else { ErrorKind::BadInput };
        Error::new(kind, format!("internal error: {shown}"))
    }

    pub(crate) fn explained(mut self, explanation: Explanation) -> Error {
        self.0.explanation = Some(explanation);
        self
    }

    pub(crate) fn with_model(mut self, model: Vec<i32>) -> Error {
        self.0.model = Some(model);
        self
    }

    /// Nobody is to blame for a lack of time, memory or disk.
    pub(crate) fn blaming(mut self, culprit: Culprit) -> Error {
        if matches!(self.kind(), ErrorKind::NotProved | ErrorKind::BadInput) {
            self.0.culprit = Some(culprit);
        }
        self
    }

    /// The message with its notes, for a comment.
    pub(crate) fn one_line(&self) -> String {
        printable(&self.to_string().replace("\n  ", "; "))
    }

    pub(crate) fn repairable(mut self) -> Error {
        self.0.is_repairable = true;
        self
    }

    pub(crate) fn without_refutation(mut self) -> Error {
        self.0.lacks_only_refutation = true;
        self
    }

    pub(crate) fn lacks_only_refutation(&self) -> bool {
        self.0.lacks_only_refutation
    }

    pub(crate) fn in_file(mut self, file: &str) -> Error {
        self.0.file = Some(file.into());
        self
    }

    pub(crate) fn at(mut self, place: Place) -> Error {
        self.0.place = Some(place);
        self
    }

    /// Adds advice or a likely cause.
    pub(crate) fn note(mut self, note: &str) -> Error {
        self.0.cause = format!("{}\n  {note}", self.0.cause);
        self
    }

    /// The status that the command exits with after this error.
    ///
    /// ```
    /// let error = ratchet::trim(b"p cnf 1 1\n1 0\n", b"0\n").err().unwrap();
    /// assert_eq!(error.exit_status(), 1);
    /// ```
    pub fn exit_status(&self) -> u8 {
        match self.kind() {
            ErrorKind::NotProved => 1,
            ErrorKind::BadInput => 2,
            ErrorKind::Exhausted => 3,
            ErrorKind::Interrupted(signal) => 128 + signal,
            // As after Ctrl-C.
            ErrorKind::Cancelled => 130,
        }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Place::Line(line) => write!(out, "line {line}"),
            Place::Step(number) => write!(out, "step {number}"),
            Place::Byte(offset) => write!(out, "byte {offset}"),
        }
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        if let Some(file) = &self.0.file {
            write!(out, "{}: ", printable(file))?;
        }
        if let Some(place) = self.0.place {
            write!(out, "{place}: ")?;
        }
        out.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}

/// A user's text without control characters, so that it cannot start a line of its own.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}
