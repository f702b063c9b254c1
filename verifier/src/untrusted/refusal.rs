//! Why there is no verdict.

use ratchet_kernel::claim::Failure;
use std::fmt::{self, Display};
use std::io::ErrorKind;

/// The class of a refusal, which decides the program's exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RefusalKind {
    /// The inputs are well formed, and do not show the claim.
    NotProved,
    /// An input breaks its grammar or a limit, or cannot be read.
    BadInput,
    /// An input does not fit in memory.
    OutOfMemory,
}

/// The input that a refusal is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The DIMACS or QDIMACS formula, or the interaction file.
    Formula,
    /// The certificate.
    Certificate,
    /// The solver's output that holds a model.
    Model,
    /// The target of a derivation.
    Target,
    /// The symmetry file.
    Symmetries,
    /// The cube file.
    Cubes,
    /// The list of parts and their certificates.
    Parts,
    /// The AIGER circuit.
    Circuit,
    /// No input, but the writer that a formula goes to.
    Output,
    /// The list of assumptions.
    Assumptions,
}

/// Why a claim is not verified. It displays as the place in the input, and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    kind: RefusalKind,
    input: Input,
    message: String,
}

impl RefusalKind {
    /// The exit status of `ratchet-verify`.
    pub fn exit_status(self) -> u8 {
        match self {
            RefusalKind::NotProved => 1,
            RefusalKind::BadInput => 2,
            RefusalKind::OutOfMemory => 3,
        }
    }
}

impl Refusal {
    /// The class of this refusal.
    pub fn kind(&self) -> RefusalKind {
        self.kind
    }

    /// The input that is at fault.
    pub fn input(&self) -> Input {
        self.input
    }

    pub(crate) fn not_proved(input: Input, message: impl Into<String>) -> Refusal {
        Refusal { kind: RefusalKind::NotProved, input, message: message.into() }
    }

    pub(crate) fn bad_input(input: Input, message: impl Into<String>) -> Refusal {
        Refusal { kind: RefusalKind::BadInput, input, message: message.into() }
    }

    /// Stands in where the proved code refuses what a reader took to be right.
    pub(crate) fn internal(input: Input) -> Refusal {
        Refusal::bad_input(input, "internal error")
    }

    pub(crate) fn unreadable(input: Input, error: &std::io::Error) -> Refusal {
        let kind = match error.kind() {
            ErrorKind::OutOfMemory => RefusalKind::OutOfMemory,
            _ => RefusalKind::BadInput,
        };
        Refusal { kind, input, message: error.to_string() }
    }

    /// A reader keeps its refusal for later, and tells the proved code only that there is one.
    pub(crate) fn keep_in(self, kept: &mut Option<Refusal>) -> Failure {
        *kept = Some(self);
        Failure::Rejected
    }

    /// Puts a place, such as "line 3", before the message.
    pub(crate) fn at(self, place: impl Display) -> Refusal {
        Refusal { message: format!("{place}: {}", self.message), ..self }
    }

    pub(crate) fn at_line(self, line: usize) -> Refusal {
        self.at(format_args!("line {line}"))
    }

    /// Adds the likely cause, if one is known.
    pub(crate) fn with_note(self, note: Option<&str>) -> Refusal {
        match note {
            Some(note) => Refusal { message: format!("{}; {note}", self.message), ..self },
            None => self,
        }
    }
}

impl Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}
