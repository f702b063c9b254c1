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
use crate::base::pipeline::{self, Planner};
use std::ops::Range;

const CHUNK_BYTES: usize = 1 << 16;
/// Each further thread may parse this many chunks ahead, so that it need not wait for a slow one.
const CHUNKS_PER_THREAD: usize = 12;
/// The file's memory is given back in pieces of this size.
const RELEASED_BYTES: usize = 1 << 19;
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
    let mut scanner = Scanner {
        source,
        dialect,
        consume,
        start,
        cut: start,
        expected: start,
        released: start,
        spare: Vec::new(),
        outcome: Ok(()),
    };
    pipeline::run(&mut scanner, |(mut chunk, range)| {
        guess(&mut chunk, source.bytes(), &range, dialect);
        (chunk, range)
    });
    source.release(scanner.released..scanner.expected);
    scanner.outcome
}

/// The serial part of a scan: it cuts the file into ranges, and hands over their chunks in order.
struct Scanner<'a, Consume> {
    source: &'a Source<'a>,
    dialect: Dialect,
    consume: Consume,
    start: usize,
    /// Where the next range starts.
    cut: usize,
    /// Where the next step to hand over starts.
    expected: usize,
    /// The memory of the bytes before this one has been given back.
    released: usize,
    spare: Vec<Chunk>,
    outcome: Result<(), Error>,
}

impl<Consume: FnMut(&mut Chunk) -> Result<(), Error>> Scanner<'_, Consume> {
    fn hand_over(&mut self, chunk: &mut Chunk, range: Range<usize>) -> Result<(), Error> {
        let (source, dialect, expected) = (self.source, self.dialect, self.expected);
        let is_aligned = range.start == self.start || chunk.span.start == expected;
        if !is_aligned || chunk.span.end > range.end + OVERHANG {
            chunk.refill(source.bytes(), expected..range.end.max(expected), dialect);
        }
        (self.consume)(chunk)?;
        if let Some(malformed) = chunk.malformed.take() {
            return Err(describe(source, dialect.syntax, chunk.last_start, malformed));
        }
        self.expected = chunk.span.end;
        if self.expected - self.released >= RELEASED_BYTES {
            source.release(self.released..self.expected);
            self.released = self.expected;
        }
        Ok(())
    }
}

impl<Consume: FnMut(&mut Chunk) -> Result<(), Error> + Send> Planner for Scanner<'_, Consume> {
    type Task = (Chunk, Range<usize>);
    type Output = (Chunk, Range<usize>);

    fn plan(&mut self, running: usize) -> Option<Self::Task> {
        let bytes = self.source.bytes();
        let is_full = running > CHUNKS_PER_THREAD * (rayon::current_num_threads() - 1);
        if is_full || self.cut >= bytes.len() || self.outcome.is_err() {
            return None;
        }
        let end = likely_step(bytes, self.cut + CHUNK_BYTES, self.dialect.syntax.binary);
        let range = std::mem::replace(&mut self.cut, end)..end;
        Some((self.spare.pop().unwrap_or_default(), range))
    }

    fn merge(&mut self, (mut chunk, range): Self::Output) {
        if self.outcome.is_ok() {
            self.outcome = self.hand_over(&mut chunk, range);
        }
        self.spare.push(chunk);
    }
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
