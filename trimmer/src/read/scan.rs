//! Parses a file's chunks in parallel, and hands them over in order.
//!
//! A chunk is cut where a step probably starts. If the chunk before it turns out to end
//! elsewhere, it is parsed again from there, so a wrong guess costs only time. A guess reads only
//! a little past its chunk, or every chunk in a long run of comments would read to the run's end.

use super::chunk::{Chunk, Dialect};
use super::cursor::Malformed;
use super::faults::{describe, only_zeros_from};
use super::source::Source;
use super::syntax::Syntax;
use crate::base::error::Error;
use rayon::prelude::*;
use std::ops::Range;

const CHUNK_BYTES: usize = 1 << 16;
/// A guess is kept if its last step ends within this many bytes after its chunk. It sees twice as
/// many, since the parser looks ahead.
const OVERHANG: usize = 1 << 16;

/// Calls `consume` on every chunk from byte `start` on, while the next ones are being parsed.
pub fn scan(
    source: &Source,
    start: usize,
    dialect: Dialect,
    mut consume: impl FnMut(&mut Chunk) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    if let Some(steps) = source.steps() {
        return super::gather::gather(source, steps, dialect, &mut consume);
    }
    let (bytes, binary) = (source.bytes(), dialect.syntax.binary);
    let (mut cut, mut expected) = (start, start);
    let mut ready: Vec<(Chunk, Range<usize>)> = Vec::new();
    let mut next: Vec<(Chunk, Range<usize>)> = Vec::new();
    while expected < bytes.len() {
        let mut spent = std::mem::take(&mut next).into_iter().map(|(chunk, _)| chunk);
        while cut < bytes.len() && next.len() < 4 * rayon::current_num_threads() {
            let end = likely_step(bytes, cut + CHUNK_BYTES, binary);
            next.push((spent.next().unwrap_or_default(), std::mem::replace(&mut cut, end)..end));
        }
        let hand_over = || {
            let before = expected;
            for (chunk, range) in &mut ready {
                let is_aligned = range.start == start || chunk.span.start == expected;
                if !is_aligned || chunk.span.end > range.end + OVERHANG {
                    chunk.refill(bytes, expected..range.end.max(expected), dialect);
                }
                consume(chunk)?;
                if let Some(malformed) = chunk.malformed.take() {
                    return Err(describe(source, dialect.syntax, chunk.last_start, malformed));
                }
                expected = chunk.span.end;
            }
            source.release(before..expected);
            Ok(())
        };
        let parse =
            |(chunk, range): &mut (Chunk, Range<usize>)| guess(chunk, bytes, range, dialect);
        rayon::join(hand_over, || next.par_iter_mut().with_max_len(1).for_each(parse)).0?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
}

/// Parses the steps in `range`, on the guess that one starts there.
fn guess(chunk: &mut Chunk, bytes: &[u8], range: &Range<usize>, dialect: Dialect) {
    let horizon = bytes.len().min(range.end + 2 * OVERHANG);
    chunk.refill(&bytes[..horizon], range.clone(), dialect);
}

/// Where a proof's first malformed step starts, if all that is wrong with it is that the file ends
/// there, or goes on with the zero bytes that a crash can leave.
pub fn last_step_cut_short(proof: &Source, syntax: Syntax) -> Option<usize> {
    let mut start = None;
    let scanned = scan(proof, 0, Dialect { syntax, witnesses: false }, |chunk| {
        let ends_there = |wrong: &&Malformed| only_zeros_from(proof.bytes(), wrong.at);
        start = chunk.malformed.as_ref().filter(ends_there).map(|_| chunk.last_start);
        Ok(())
    });
    scanned.err().and(start)
}

fn likely_step(bytes: &[u8], from: usize, binary: bool) -> usize {
    let rest = bytes.get(from..).unwrap_or_default();
    let found = if binary {
        memchr::memchr_iter(0, rest)
            .find(|at| matches!(rest.get(at + 1), Some(b'a' | b'o' | b'f' | b'd' | 1..=4)))
    } else {
        memchr::memchr2(b'\n', b'\r', rest)
    };
    found.map_or(bytes.len(), |at| from + at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::syntax::Format;

    fn dialect(format: Format) -> Dialect {
        Dialect { syntax: Syntax::new(format, false), witnesses: false }
    }

    #[test]
    fn a_guess_in_a_run_of_comments_reads_a_bounded_number_of_bytes() {
        let (comments, mut chunk) = ("c noise\n".repeat(1 << 18), Chunk::default());
        for format in [Format::Cnf, Format::Xnf, Format::Drat, Format::Lrat, Format::Frat] {
            guess(&mut chunk, comments.as_bytes(), &(0..CHUNK_BYTES), dialect(format));
            assert!(chunk.span.end <= CHUNK_BYTES + 2 * OVERHANG);
        }
    }

    #[test]
    fn no_step_is_lost_around_a_long_run_of_comments() {
        for lines in [8_191, 16_384, 24_575, 24_576, 70_000] {
            let noise = "c noise\n".repeat(lines);
            let text = format!("{noise}1 0\n{noise}2\n{noise}3 0\n4 0\n{noise}");
            let (source, mut lengths) = (Source::from_bytes("proof", text.as_bytes()), Vec::new());
            let scanned = scan(&source, 0, dialect(Format::Drat), |chunk| {
                lengths.extend(chunk.steps().map(|step| step.clause.len()));
                Ok(())
            });
            assert!(scanned.is_ok());
            assert_eq!(lengths, [1, 2, 1]);
        }
    }
}
