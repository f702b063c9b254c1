//! A valid certificate is accepted however a pipe splits its bytes.

use crate::{CERTIFICATE, SMALL};
use ratchet_verify::{Refusal, Verifier};
use std::io::{self, Read};

/// Yields the first `first` bytes in one read, and then `later` bytes in each.
struct Pipe<'a> {
    bytes: &'a [u8],
    first: usize,
    later: usize,
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = std::mem::replace(&mut self.first, self.later).min(buffer.len());
        self.bytes.read(&mut buffer[..count])
    }
}

#[track_caller]
fn at_every_split<T>(bytes: &[u8], verify: impl Fn(Pipe) -> Result<T, Refusal>) {
    for first in 1..=bytes.len() {
        for later in [1, 3, usize::MAX] {
            if let Err(refusal) = verify(Pipe { bytes, first, later }) {
                panic!("split at {first}, then every {later}: {refusal}");
            }
        }
    }
}

#[test]
fn lrat_in_text_and_binary() {
    let marked = format!("\u{FEFF}c hello\r\n{}", CERTIFICATE.replace('\n', "\r\n"));
    let binary = b"a\x0e\x02\x04\0\x02\x04\0d\x02\x04\0a\x90\x01\x02\0\x0e\x06\x08\0\
                   a\x92\x01\0\x90\x01\x0a\x0c\0";
    for certificate in [CERTIFICATE.as_bytes(), marked.as_bytes(), binary] {
        at_every_split(certificate, |pipe| Verifier::new().unsat(SMALL.as_bytes(), pipe));
        at_every_split(certificate, |pipe| Verifier::new().core(SMALL.as_bytes(), b"", pipe));
    }
}

#[test]
fn lidrup_in_text_and_binary() {
    let interaction = b"i 24 5 0\nq -24 -5 0\ns UNSATISFIABLE\nu -24 -5 0\n";
    let certificates: [&[u8]; 4] = [
        b"p lidrup\ni 1 24 5 0\nq -24 -5 0\ns UNSATISFIABLE\nu -24 -5 0 1 0\n",
        b"i\x02\x30\x0a\0q\x31\x0b\0sUNSATISFIABLEu\x31\x0b\0\x02\0",
        // This starts as the line "i 0" would.
        b"i\x20\x30\x0a\0q\x31\x0b\0sUNSATISFIABLEu\x31\x0b\0\x20\0",
        b"i\x01\x30\x0a\0w\x01\0r\x01\0q\x31\x0b\0sUNSATISFIABLEu\x31\x0b\0\x01\0",
    ];
    for certificate in certificates {
        at_every_split(certificate, |pipe| Verifier::new().answers(interaction, pipe));
    }
    let refutation = b"i\x20\x02\0i\x22\x03\0l\x24\0\x20\x22\0";
    at_every_split(refutation, |pipe| Verifier::new().unsat(b"p cnf 1 2 1 0 -1 0", pipe));
}

#[test]
fn a_model() {
    let output = b"\xEF\xBB\xBFc hello\r\ns SATISFIABLE\r\nv -1\r\nv 2 0\r\n";
    at_every_split(output, |pipe| Verifier::new().model(b"p cnf 2 2 -1 0 2 0", pipe));
}
