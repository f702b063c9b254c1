//! What the search derives, as binary LRAT for the trimmer to read.
//!
//! The trimmer derives root units itself and finds the hints that a step lacks, so neither is
//! written. For the same reason the log needs no empty clause.

use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::write::Sink;
use crate::write::encode::{Encoder, Encoding};
use std::io;

const BUFFER: usize = 1 << 16;

pub struct Log<'a> {
    proof: &'a Proof,
    out: Sink<'a>,
    encoder: Encoder,
    next: ClauseId,
    /// The first error, after which nothing is written.
    written: io::Result<()>,
}

fn name(id: ClauseId) -> u64 {
    2 * (id.0 + 1)
}

impl<'a> Log<'a> {
    /// The clauses of `proof` keep their ids.
    pub fn new(proof: &'a Proof, out: Sink<'a>) -> Log<'a> {
        let (encoder, next) = (Encoder::new(Encoding::Binary), ClauseId::at(proof.len()));
        Log { proof, out, encoder, next, written: Ok(()) }
    }

    pub fn fresh_id(&mut self) -> ClauseId {
        self.next = self.next.next();
        ClauseId(self.next.0 - 1)
    }

    /// `literals` may go on with a witness.
    pub fn add(&mut self, id: ClauseId, literals: &[Lit], hints: &[ClauseId]) {
        self.encoder.letter(b'a');
        self.encoder.code(name(id));
        self.encoder.literals(literals.iter().map(|lit| self.proof.variables.external(*lit)));
        self.encoder.code(0);
        self.encoder.codes(hints.iter().copied().map(name));
        self.end_step();
    }

    /// Passes on one of the proof's own lemmas, with its witness.
    pub fn copy(&mut self, lemma: ClauseId) {
        let witness = self.proof.witness(lemma).unwrap_or_default();
        self.add(lemma, &[self.proof.clause(lemma), witness].concat(), &[]);
    }

    pub fn delete(&mut self, id: ClauseId) {
        self.encoder.letter(b'd');
        self.encoder.code(name(id));
        self.end_step();
    }

    fn end_step(&mut self) {
        self.encoder.end();
        if self.encoder.bytes.len() >= BUFFER {
            self.flush();
        }
    }

    fn flush(&mut self) {
        if self.written.is_ok() {
            self.written = self.out.write_all(&self.encoder.bytes);
        }
        self.encoder.bytes.clear();
    }

    pub fn has_failed(&self) -> bool {
        self.written.is_err()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.written
    }
}
