//! Opens and reads files, and names them in messages.

use crate::untrusted::recognise;
use crate::{BAD_INPUT, EXHAUSTED, Failure, Options, Refusal, dimacs};
use std::ffi::OsStr;
use std::io::{Error, ErrorKind, Read};

pub fn read_formula(path: &OsStr, options: &Options) -> Result<dimacs::Formula, Failure> {
    let bytes = read(path)?;
    let parsed = dimacs::parse(&bytes, options.ignore_header);
    if (parsed.is_err() || options.ignore_header)
        && let Some(line) = recognise::line_with_hidden_clauses(&bytes)
    {
        return Err(about(path, BAD_INPUT, &format!("line {line}: {}", recognise::CR_IN_COMMENT)));
    }
    parsed.map_err(|malformed| {
        let line = bytes[..malformed.at].split(|byte| *byte == b'\n').count();
        let cause = recognise::packaging(&bytes);
        about(path, BAD_INPUT, &cause.unwrap_or(format!("line {line}: {}", malformed.cause)))
    })
}

pub fn read(path: &OsStr) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    Ok(bytes)
}

pub fn refused(path: &OsStr, refusal: &Refusal) -> Failure {
    about(path, refusal.kind().exit_status(), &refusal.to_string())
}

pub fn open(path: &OsStr) -> Result<Box<dyn Read + Send>, Failure> {
    if path == "-" {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(|error| unreadable(path, &error))?))
}

pub fn unreadable(path: &OsStr, error: &Error) -> Failure {
    let status = if error.kind() == ErrorKind::OutOfMemory { EXHAUSTED } else { BAD_INPUT };
    about(path, status, &error.to_string())
}

/// Puts the file's name, with no control characters, before a message.
pub fn about(path: &OsStr, status: u8, message: &str) -> Failure {
    let name = if path == "-" { "standard input".into() } else { path.to_string_lossy() };
    // No file has a name this long, so it is some other text.
    let shown = if name.len() > 4096 { 80 } else { name.len() };
    let name: String = name.chars().take(shown).collect();
    Failure(status, format!("{}: {message}", name.replace(char::is_control, "?")))
}
