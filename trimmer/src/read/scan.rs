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
use crate::base::conveyor::{self, Station};
use crate::base::error::Error;
use std::ops::Range;

const CHUNK_BYTES: usize = 1 << 16;
/// The file's memory is given back in pieces of this size.
const RELEASED_BYTES: usize = 1 << 19;
/// A guess is kept if its last step ends within this many bytes after its chunk. It sees twice as
/// many, since the parser looks ahead.
const OVERHANG: usize = 1 << 16;

/// A chunk, and the bytes in which its steps are to start.
#[derive(Default)]
struct Piece {
    chunk: Chunk,
    range: Range<usize>,
}

/// Calls `consume` on every chunk from byte `start` on, while the next ones are being parsed.
pub fn scan(
    source: &Source,
    start: usize,
    dialect: Dialect,
    consume: impl FnMut(&mut Chunk) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    scan_in_two_stages(source, start, dialect, |_| {}, consume)
}

/// The same, where `prepare` sees the chunks first, in order. It can be some chunks ahead of
/// `consume`, on another thread.
pub fn scan_in_two_stages(
    source: &Source,
    start: usize,
    dialect: Dialect,
    mut prepare: impl FnMut(&mut Chunk) + Send,
    mut consume: impl FnMut(&mut Chunk) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    if let Some(steps) = source.steps() {
        return super::gather::gather(source, steps, dialect, &mut |chunk| {
            prepare(chunk);
            consume(chunk)
        });
    }
    let bytes = source.bytes();
    let parse = |number: usize, piece: &mut Piece| {
        piece.range = chunk_range(bytes, start, number, dialect.syntax.binary);
        guess(&mut piece.chunk, bytes, &piece.range, dialect);
    };
    let mut aligner = Aligner { source, dialect, start, expected: start, released: start };
    let mut first = |piece: &mut Piece| {
        aligner.align(piece);
        prepare(&mut piece.chunk);
        Ok(())
    };
    let mut second = |Piece { chunk, .. }: &mut Piece| {
        consume(chunk)?;
        let Some(malformed) = chunk.malformed.take() else { return Ok(()) };
        Err(describe(source, dialect.syntax, chunk.last_start, malformed))
    };
    let count = bytes.len().saturating_sub(start).div_ceil(CHUNK_BYTES);
    let outcome = conveyor::run(count, parse, [&mut first as Station<Piece>, &mut second]);
    source.release(aligner.released..aligner.expected);
    outcome
}

/// Sees to it that each chunk starts where the one before it has ended.
struct Aligner<'a> {
    source: &'a Source<'a>,
    dialect: Dialect,
    start: usize,
    /// Where the next step starts.
    expected: usize,
    /// The memory of the bytes before this one has been given back.
    released: usize,
}

impl Aligner<'_> {
    fn align(&mut self, Piece { chunk, range }: &mut Piece) {
        let (bytes, expected) = (self.source.bytes(), self.expected);
        let is_aligned = range.start == self.start || chunk.span.start == expected;
        if !is_aligned || chunk.span.end > range.end + OVERHANG {
            chunk.refill(bytes, expected..range.end.max(expected), self.dialect);
        }
        // The scan ends at a malformed step, and the chunks after it come out empty.
        self.expected = if chunk.malformed.is_some() { bytes.len() } else { chunk.span.end };
        if self.expected - self.released >= RELEASED_BYTES {
            self.source.release(self.released..self.expected);
            self.released = self.expected;
        }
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

/// The bytes in which the steps of the chunk with this number are to start. A chunk that lies inside
/// a long step has none, since the chunk in which that step starts takes all of it.
fn chunk_range(bytes: &[u8], start: usize, number: usize, binary: bool) -> Range<usize> {
    let from = start + number * CHUNK_BYTES;
    let to = bytes.len().min(from + CHUNK_BYTES);
    let first = if number == 0 { Some(start) } else { likely_step(bytes, from..to, binary) };
    let Some(first) = first else { return from..from };
    first..likely_step(bytes, to..bytes.len(), binary).unwrap_or(bytes.len())
}

/// Where the first step probably starts that follows an end in `range`.
fn likely_step(bytes: &[u8], range: Range<usize>, binary: bool) -> Option<usize> {
    let (part, after) = (&bytes[range.clone()], |at: usize| range.start + at + 1);
    if !binary {
        return memchr::memchr2(b'\n', b'\r', part).map(after);
    }
    let starts_step =
        |at: &usize| matches!(bytes.get(*at), Some(b'a' | b'o' | b'f' | b'd' | 1..=4));
    memchr::memchr_iter(0, part).map(after).find(starts_step)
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
    fn a_long_step_is_parsed_by_the_chunk_that_it_starts_in() {
        let text = format!("1 0\n{}0\n2 0\n", "12345 ".repeat(CHUNK_BYTES));
        let numbers = 0..text.len().div_ceil(CHUNK_BYTES);
        let ranges = numbers.map(|number| chunk_range(text.as_bytes(), 0, number, false));
        let last_step = text.len() - 4;
        let filled = Vec::from_iter(ranges.filter(|range| !range.is_empty()));
        assert_eq!(filled, [0..last_step, last_step..text.len()]);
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
