//! A solver's messages inside binary steps.
//!
//! Told to write its proof to `/dev/stdout`, a solver has two buffers for one pipe, and its messages
//! land wherever the proof's buffer was last flushed. Any text reads as binary literals, so they
//! must come out before the steps are parsed.

use super::source::Source;
use super::syntax::{first_step, is_binary};
use crate::base::error::Error;
use memchr::memchr_iter;
use std::ops::Range;

/// A space is the literal 16, and no step repeats a literal this often.
const FEWEST_SPACES: usize = 4;
const LONGEST_LINE: usize = 1 << 10;

/// Whether this is a binary proof that opens with messages, and has more inside its steps.
pub fn interrupt_steps(source: &Source) -> bool {
    let bytes = source.bytes();
    let is_inside_step = |run: Range<usize>| !matches!(bytes[run.start - 1], 0 | b'\n');
    bytes.starts_with(b"c") && is_binary(bytes) && runs(source).any(is_inside_step)
}

/// The same proof without its messages.
pub fn remove(source: &Source) -> Result<Source<'static>, Error> {
    let bytes = source.bytes();
    let mut proof = Source::written(&source.name, |out| {
        let mut start = first_step(bytes);
        for run in runs(source).chain(std::iter::once(bytes.len()..bytes.len())) {
            source.pieces(start..run.start).try_for_each(|piece| out.write_all(&bytes[piece]))?;
            start = run.end;
        }
        Ok(())
    })?;
    proof.layers = [&source.layers[..], &["messages"]].concat();
    proof.damage = source.damage.clone();
    Ok(proof)
}

/// The runs of message lines after the first step, in order.
fn runs(source: &Source) -> impl Iterator<Item = Range<usize>> {
    let bytes = source.bytes();
    let letters = |piece: Range<usize>| {
        memchr_iter(b'c', &bytes[piece.clone()]).map(move |at| piece.start + at)
    };
    let mut end = 0;
    source.pieces(first_step(bytes)..bytes.len()).flat_map(letters).filter_map(move |start| {
        if start < end {
            return None;
        }
        end = start;
        while let Some(length) = line_length(&bytes[end..]) {
            end += length;
        }
        (memchr_iter(b' ', &bytes[start..end]).count() >= FEWEST_SPACES).then_some(start..end)
    })
}

/// The length of the message line that these bytes start with, if they do.
fn line_length(bytes: &[u8]) -> Option<usize> {
    let [b'c', b' ' | b'\n', ..] = bytes else { return None };
    let end = bytes.iter().take(LONGEST_LINE).position(|byte| !matches!(byte, b' '..=b'~'))?;
    (bytes[end] == b'\n').then_some(end + 1)
}
