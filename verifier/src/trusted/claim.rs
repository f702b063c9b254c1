//! The choice of a claim. The command line and the formula make it, and a certificate never does.

use crate::untrusted::complaint::Complaint;
use std::ffi::OsStr;

/// What `--claim` asks for. Exit status 0 then means just this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Unsat,
    Sat,
    /// One of those two.
    Either,
    Answers,
    /// A quantified formula has this value.
    Value(bool),
}

impl Claim {
    pub fn parse(word: &OsStr) -> Result<Claim, Complaint> {
        match word.to_str() {
            Some("unsat") => Ok(Claim::Unsat),
            Some("sat") => Ok(Claim::Sat),
            Some("either") => Ok(Claim::Either),
            Some("answers") => Ok(Claim::Answers),
            Some("true") => Ok(Claim::Value(true)),
            Some("false") => Ok(Claim::Value(false)),
            _ => Err(Complaint::usage("--claim takes unsat, sat, either, answers, true or false")),
        }
    }

    /// The claim of a command line that names none.
    pub fn about(formula: &[u8]) -> Claim {
        if is_interaction(formula) { Claim::Answers } else { Claim::Unsat }
    }

    /// Whether this flag gives another kind of evidence for the same claim.
    pub fn goes_with(self, flag: &str) -> bool {
        match self {
            Claim::Unsat => flag == "--symmetries" || flag == "--cubes" || flag == "--parts",
            Claim::Sat | Claim::Either => flag == "--model",
            Claim::Value(true) => flag == "--circuit",
            Claim::Value(false) | Claim::Answers => false,
        }
    }
}

/// Whether a file in the formula's place is an interaction: by its header, or else by a line that
/// no formula has.
pub fn is_interaction(bytes: &[u8]) -> bool {
    let words = first_line(bytes).split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    match words.take(2).collect::<Vec<_>>()[..] {
        [b"p", b"icnf" | b"inccnf"] => true,
        [[b'p', ..], ..] => false,
        [b"i" | b"q", [b'-' | b'0'..=b'9', ..]] => true,
        _ => !bytes.contains(&0) && bytes.windows(3).any(|three| three == b"\nq "),
    }
}

/// The first line that is neither blank nor a comment.
pub fn first_line(bytes: &[u8]) -> &[u8] {
    let text = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let mut lines = text.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
    lines.find(|line| !line.is_empty() && !line.starts_with(b"c")).unwrap_or_default()
}
