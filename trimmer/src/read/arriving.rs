//! Finds the whole steps among the bytes of a proof that is still being written.

use super::chunk::{Chunk, Dialect};
use super::faults::describe;
use super::lines::whole_lines;
use super::screen::is_final;
use super::source::Source;
use super::syntax::{Format, Syntax};
use crate::base::error::Error;

const WINDOW: usize = 1 << 16;

/// How many of the first bytes hold steps that mean the same however the proof goes on. That is 0
/// if there is no such step yet, and an error if there never will be.
pub fn whole_steps(arrived: &Source, syntax: Syntax) -> Result<usize, Error> {
    let bytes = match syntax.binary {
        true => arrived.bytes(),
        false => whole_lines(arrived.bytes()),
    };
    let dialect = Dialect { syntax, witnesses: false };
    let (mut chunk, mut steps) = (Chunk::default(), 0);
    while chunk.span.end < bytes.len() && chunk.malformed.is_none() {
        chunk.refill(bytes, chunk.span.end..bytes.len().min(chunk.span.end + WINDOW), dialect);
        steps += chunk.steps().count();
    }
    // A FRAT step may yet get hints, and a binary proof may end inside a solver's message.
    let may_go_on = syntax.format == Format::Frat || (syntax.binary && bytes.last() != Some(&0));
    match chunk.malformed {
        Some(wrong) if steps == 0 && is_final(&wrong, bytes) => {
            Err(describe(arrived, syntax, chunk.last_start, wrong))
        }
        _ if steps == 0 => Ok(0),
        Some(_) => Ok(chunk.last_start),
        None if may_go_on && steps == 1 => Ok(0),
        None if may_go_on => Ok(chunk.last_start),
        None => Ok(bytes.len()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each length of a prefix, where its whole steps end.
    fn ends(bytes: &[u8], format: Format, binary: bool) -> Vec<usize> {
        let end = |length: usize| {
            let arrived = Source::from_bytes("proof", &bytes[..length]);
            whole_steps(&arrived, Syntax::new(format, binary)).unwrap()
        };
        let mut ends: Vec<usize> = (0..=bytes.len()).map(end).collect();
        ends.dedup();
        ends
    }

    #[test]
    fn a_proof_is_cut_only_between_steps() {
        assert_eq!(ends(b"c x\n10 0\n1\n2 0\n", Format::Drat, false), [0, 9, 15]);
        assert_eq!(ends(b"a\x02\0d\x82\x01\0", Format::Drat, true), [0, 3, 7]);
        assert_eq!(ends(b"a\x06\x02\0\x02\0d\x02\0", Format::Lrat, true), [0, 6, 9]);
        assert_eq!(ends(b"a\x03\x02\0l\x02\0d\x03\x02\0", Format::Frat, true), [0, 7]);
    }

    #[test]
    fn a_fault_is_reported_once_the_steps_before_it_are_taken() {
        let text = b"1 0\n2 x 0\n1 2 3 4 5 6 7 8 9 10 11 12 0\n";
        let syntax = Syntax::new(Format::Drat, false);
        assert_eq!(whole_steps(&Source::from_bytes("proof", &text[..]), syntax).unwrap(), 4);
        assert!(whole_steps(&Source::from_bytes("proof", &text[4..]), syntax).is_err());
    }
}
