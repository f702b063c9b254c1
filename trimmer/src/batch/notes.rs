//! Tells a note or an old log from a solver's output that has something to verify.

use crate::read::decode::Decoder;
use crate::read::source::open_stream;
use std::io::{self, Read};
use std::path::Path;

/// No more than so many bytes are read. A file of this length counts as a solver's output.
const LONGEST_NOTE: usize = 16 << 20;

/// Whether a file holds neither a model nor steps. One that cannot be read is left to the check,
/// which says why.
pub fn is_note(file: &Path) -> bool {
    let is_prose = |text: Vec<u8>| {
        let mut lines = text.split(|byte| matches!(byte, b'\n' | b'\r'));
        text.len() < LONGEST_NOTE && !text.contains(&0) && !lines.any(has_literals)
    };
    file.is_file() && start_of(file).is_ok_and(is_prose)
}

fn start_of(file: &Path) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    Decoder::new(open_stream(file)?, None)?.take(LONGEST_NOTE as u64).read_to_end(&mut start)?;
    Ok(start)
}

/// Whether this is a `v` line, a step, or a model's bare numbers.
fn has_literals(line: &[u8]) -> bool {
    let line = String::from_utf8_lossy(line);
    let is_number = |word: &&str| word.parse::<i64>().is_ok();
    match &Vec::from_iter(line.split_ascii_whitespace())[..] {
        ["v", first, ..] => is_number(first),
        ["a" | "d" | "o", numbers @ ..] | numbers => {
            !numbers.is_empty() && numbers.iter().all(is_number)
        }
    }
}
