//! Why a run ends without a verdict.

use std::io;

/// The ways to fail, each with an exit status of its own.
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

/// Where in a file something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Place {
    Line(u64),
    Byte(u64),
    /// Among steps that were handed over in memory, counted from 1.
    Step(u64),
}

/// A failure. It displays as one message that names the file, the place and the cause.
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
}

impl Error {
    /// Which of the ways to fail this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Error {
        let cause = cause.into();
        Error(Box::new(Details { kind, file: None, place: None, cause, is_repairable: false }))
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
        let folder = std::env::temp_dir();
        Error::io(&format!("a temporary file in {}", folder.display()), error)
            .note("TMPDIR chooses the folder for temporary files")
    }

    pub(crate) fn repairable(mut self) -> Error {
        self.0.is_repairable = true;
        self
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

    pub(crate) fn exit_status(&self) -> u8 {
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
