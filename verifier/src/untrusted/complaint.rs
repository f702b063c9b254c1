//! What the program says when there is no verdict.

use super::refusal::{Input, Refusal, RefusalKind};
use super::text::{quote, shorten};
use std::ffi::OsStr;
use std::fmt::Display;

const MOST_THREADS: usize = 1024;
/// No system has longer names for its files, so anything longer is some other text.
const LONGEST_PATH: usize = 4096;

pub struct Complaint {
    pub status: u8,
    pub message: String,
}

impl Complaint {
    /// Puts the file's name before the refusal.
    pub fn about(path: &OsStr, refusal: &Refusal) -> Complaint {
        let name = match path.to_string_lossy() {
            name if name == "-" => "standard input".into(),
            name if name.len() > LONGEST_PATH => shorten(&name),
            name => name.into_owned(),
        };
        Complaint { status: refusal.kind().exit_status(), message: format!("{name}: {refusal}") }
    }

    pub fn unreadable(path: &OsStr, error: &std::io::Error) -> Complaint {
        Complaint::about(path, &Refusal::unreadable(Input::Formula, error))
    }

    pub fn usage(cause: impl Display) -> Complaint {
        let status = RefusalKind::BadInput.exit_status();
        Complaint { status, message: format!("{cause}; see --help") }
    }

    pub fn no_value(flag: &OsStr) -> Complaint {
        Complaint::usage(format_args!("{} needs a value", quote(&flag.to_string_lossy())))
    }

    pub fn unknown_flag(flag: &OsStr) -> Complaint {
        Complaint::usage(format_args!("{} is unknown here", quote(&flag.to_string_lossy())))
    }

    pub fn misplaced_flag(flag: &str) -> Complaint {
        Complaint::usage(format_args!("{flag} does not go with these files"))
    }

    pub fn other_claim(flag: &str) -> Complaint {
        Complaint::usage(format_args!("{flag} does not go with this --claim"))
    }

    pub fn no_interaction(path: &OsStr) -> Complaint {
        let cause = "the claim `answers` needs an interaction file ('p icnf' or 'p inccnf')";
        Complaint::about(path, &Refusal::bad_input(Input::Formula, cause))
    }

    pub fn internal() -> Complaint {
        Complaint { status: RefusalKind::BadInput.exit_status(), message: "internal error".into() }
    }
}

pub fn thread_count(word: &OsStr) -> Result<usize, Complaint> {
    let count = word.to_str().and_then(|word| word.parse().ok());
    let count = count.filter(|count| (1..=MOST_THREADS).contains(count));
    count.ok_or_else(|| Complaint::usage(format_args!("--threads takes 1 to {MOST_THREADS}")))
}
