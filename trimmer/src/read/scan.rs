//! Parses a file's chunks in parallel, and hands them over in order.
//!
//! A chunk is cut where a step probably starts. If the chunk before it turns out to end
//! elsewhere, it is parsed again from there, so a wrong guess costs only time.

use super::chunk::{Chunk, Dialect};
use super::cursor::Malformed;
use super::faults::{describe, only_zeros_from};
use super::source::Source;
use super::syntax::Syntax;
use crate::base::error::Error;
use rayon::prelude::*;
use std::ops::Range;

const CHUNK_BYTES: usize = 1 << 16;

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
                if expected != start && chunk.span.start != expected {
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
        let parse = |(chunk, range): &mut (Chunk, Range<usize>)| {
            chunk.refill(bytes, range.clone(), dialect)
        };
        rayon::join(hand_over, || next.par_iter_mut().with_max_len(1).for_each(parse)).0?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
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
