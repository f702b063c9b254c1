//! The error for a verifier's process that has not confirmed its claim.

use super::Verdict;
use crate::base::error::{Error, ErrorKind, printable};
use std::process::ExitStatus;

/// How many of a refusing verifier's last lines are repeated, and how much of each.
const MOST_LINES: usize = 10;
const MOST_CHARACTERS: usize = 1000;

pub fn kind_of_refusal(status: Option<ExitStatus>) -> ErrorKind {
    match status.and_then(|status| status.code()) {
        Some(2) => ErrorKind::BadInput,
        Some(3) | None => ErrorKind::Exhausted,
        _ => ErrorKind::NotProved,
    }
}

pub fn last_words(said: &str) -> String {
    let lines = said.trim().trim_start_matches("ratchet-verify: ").lines();
    let shorten = |line: &str| printable(&String::from_iter(line.chars().take(MOST_CHARACTERS)));
    let lines: Vec<String> = lines.map(shorten).collect();
    lines[lines.len().saturating_sub(MOST_LINES)..].join("\n  ")
}

/// For a verifier called `name` whose last words blame no file.
pub fn unconfirmed(name: &str, wanted: Verdict, status: Option<ExitStatus>, said: &str) -> Error {
    let kind = kind_of_refusal(status);
    let Some(code) = status.and_then(|status| status.code()) else {
        let how = status.map_or(String::new(), |status| format!(" ({status})"));
        let cause = format!("the verifier was killed{how}, perhaps for want of memory");
        return Error::new(kind, cause);
    };
    let cause = format!(
        "did not confirm the claim, and ended with exit status {code}; it takes 's {wanted}' and \
         0\n  {said}"
    );
    Error::new(kind, cause.trim_end()).in_file(name)
}
