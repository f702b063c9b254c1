//! A solver's messages inside binary steps.
//!
//! Told to write its proof to `/dev/stdout`, a solver has two buffers for one pipe, and its messages
//! land wherever the proof's buffer was last flushed. Any text reads as binary literals, so they
//! must come out before the steps are parsed.

use super::decode::Stream;
use super::source::Source;
use super::syntax::{first_step, is_binary};
use crate::base::error::Error;
use memchr::{memchr_iter, memmem};
use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;

/// A space is the literal 16, and no step repeats a literal this often.
const FEWEST_SPACES: usize = 4;
const LONGEST_LINE: usize = 1 << 10;
/// A stream's opening messages are passed on once they have this many bytes, so that they are not
/// searched for the first step again and again.
const HELD_OPENING: usize = 1 << 14;
/// No solver writes a line this long.
const LONGEST_OPENING: usize = 1 << 20;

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
        end = start + run_length(&bytes[start..]);
        is_message(&bytes[start..end]).then_some(start..end)
    })
}

/// The length of the lines like a message's that these bytes start with.
fn run_length(bytes: &[u8]) -> usize {
    let mut end = 0;
    while let Some(length) = line_length(&bytes[end..]) {
        end += length;
    }
    end
}

fn is_message(run: &[u8]) -> bool {
    memchr_iter(b' ', run).count() >= FEWEST_SPACES
}

/// The length of the message line that these bytes start with, if they do.
fn line_length(bytes: &[u8]) -> Option<usize> {
    let [b'c', b' ' | b'\n', ..] = bytes else { return None };
    let end = bytes.iter().take(LONGEST_LINE).position(|byte| !matches!(byte, b' '..=b'~'))?;
    (bytes[end] == b'\n').then_some(end + 1)
}

/// The same for a stream, as its bytes arrive. Any other stream passes unchanged.
pub struct WithoutMessages {
    stream: Stream,
    /// `None` until the first step has shown whether there can be such messages.
    has_messages: Option<bool>,
    /// The bytes that may yet turn out to be a message, and those that are known to be none.
    unsure: Vec<u8>,
    clean: VecDeque<u8>,
    /// Whether `unsure` goes on from a message that has been dropped.
    is_in_message: bool,
}

impl WithoutMessages {
    pub fn new(stream: Stream) -> WithoutMessages {
        let (unsure, clean) = Default::default();
        WithoutMessages { stream, has_messages: None, unsure, clean, is_in_message: false }
    }

    fn look_at_start(&mut self, has_ended: bool) {
        let (bytes, first) = (&self.unsure, first_step(&self.unsure));
        let is_text = matches!(bytes.get(first), Some(b'0'..=b'9' | b'-'));
        if !bytes.starts_with(b"c") || is_text {
            self.has_messages = Some(false);
        } else if has_ended || bytes.len() > first + LONGEST_LINE {
            self.has_messages = Some(is_binary(bytes));
            self.clean.extend(self.unsure.drain(..first));
        } else if first > HELD_OPENING {
            match memmem::rfind(&bytes[..first], b"\nc") {
                Some(line_end) => self.clean.extend(self.unsure.drain(..=line_end)),
                None if first > LONGEST_OPENING => self.has_messages = Some(false),
                None => {}
            }
        }
    }

    /// Moves on the bytes that are no message, up to a run that may not have ended.
    fn sort(&mut self, has_ended: bool) {
        let (bytes, mut at) = (&self.unsure[..], 0);
        while at < bytes.len() {
            let start = memchr::memchr(b'c', &bytes[at..]).map_or(bytes.len(), |found| at + found);
            self.clean.extend(&bytes[at..start]);
            let end = start + run_length(&bytes[start..]);
            let goes_on = std::mem::take(&mut self.is_in_message) && start == 0;
            let is_dropped = (goes_on && end > start) || is_message(&bytes[start..end]);
            if start == bytes.len() || (!has_ended && may_start_line(&bytes[end..])) {
                self.is_in_message = goes_on || is_dropped;
                at = if is_dropped { end } else { start };
                break;
            }
            at = end.max(start + 1);
            if !is_dropped {
                self.clean.extend(&bytes[start..at]);
            }
        }
        self.unsure.drain(..at);
    }
}

impl Read for WithoutMessages {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.clean.is_empty() {
            let count = self.stream.read(buffer)?;
            if self.unsure.is_empty() && (count == 0 || self.has_messages == Some(false)) {
                return Ok(count);
            }
            self.unsure.extend_from_slice(&buffer[..count]);
            if self.has_messages.is_none() {
                self.look_at_start(count == 0);
            }
            match self.has_messages {
                Some(true) => self.sort(count == 0 || self.unsure.len() > LONGEST_OPENING),
                Some(false) => self.clean.extend(self.unsure.drain(..)),
                None => {}
            }
        }
        self.clean.read(buffer)
    }
}

/// Whether more bytes could make a message line of these.
fn may_start_line(bytes: &[u8]) -> bool {
    let is_printable = |byte: &u8| matches!(byte, b' '..=b'~');
    matches!(bytes, [] | [b'c'] | [b'c', b' ', ..])
        && bytes.len() < LONGEST_LINE
        && bytes.iter().all(is_printable)
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Trickle(io::Cursor<Vec<u8>>, usize);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let most = buffer.len().min(self.1);
            self.0.read(&mut buffer[..most])
        }
    }

    #[test]
    fn long_runs_of_messages_are_not_held() {
        let (noise, steps) = (b"c - 0.01 5 12 0\n".repeat(80_000), b"a\x82\x01\0".repeat(400));
        let mixed = [&noise, &steps[..1202], &noise, &steps[1202..]].concat();
        let mut reader = WithoutMessages::new(Box::new(Trickle(io::Cursor::new(mixed), 1001)));
        let (mut clean, mut block) = (Vec::<u8>::new(), [0; 4096]);
        while let count @ 1.. = reader.read(&mut block).unwrap() {
            clean.extend(&block[..count]);
        }
        assert!(reader.unsure.capacity() <= 4 * HELD_OPENING);
        assert!(clean == [noise, steps].concat());
    }

    #[test]
    fn a_stream_loses_its_messages_however_it_is_cut() {
        let (opening, message) = (b"c a solver\n", b"c\nc - 0.01 5 12 0\nc\n");
        let steps = b"ac\n\x82\x01\0dc \0".repeat(150);
        for (place, most) in [(4, 1), (704, 3), (1400, 7), (1500, 4096)] {
            let mixed = [opening, &steps[..place], message, &steps[place..]].concat();
            let mut clean = Vec::new();
            let stream = Box::new(Trickle(io::Cursor::new(mixed), most));
            WithoutMessages::new(stream).read_to_end(&mut clean).unwrap();
            assert_eq!(clean, [opening, &steps[..]].concat());
        }
    }
}
