//! Sets of clauses as DIMACS formulas.

use super::Sink;
use super::encode::{Encoder, Encoding};
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::read::Inputs;
use std::io;

pub fn write_clauses<C: IntoIterator<Item = Lit>>(
    out: Sink,
    clauses: impl Iterator<Item = C>,
) -> io::Result<()> {
    let mut encoder = Encoder::new(Encoding::Text);
    for clause in clauses {
        encoder.literals(clause);
        encoder.end();
        encoder.drain_into(out)?;
    }
    Ok(())
}

/// The formula with a unit clause for each assumption, under a true header.
pub fn write_formula(inputs: &Inputs, out: Sink) -> io::Result<()> {
    let mut clauses = 0;
    let largest = inputs.read_clauses(|chunk| clauses += chunk.steps().count());
    let mut written = writeln!(out, "p cnf {} {clauses}", largest.map_err(io::Error::other)?.0);
    let read = inputs.read_clauses(|chunk| {
        if written.is_ok() {
            written = write_clauses(out, chunk.steps().map(|step| step.clause.iter().copied()));
        }
    });
    read.map_err(io::Error::other).and(written)
}

/// The clauses that are live when the proof ends, without a header.
pub fn write_live_clauses(proof: &Proof, out: Sink) -> io::Result<()> {
    let live = (0..proof.len()).map(ClauseId::at).filter(|id| proof.is_live(*id, proof.goal()));
    write_clauses(out, live.map(|id| proof.external(id)))
}

/// A model as a solver prints it.
pub fn write_model(out: Sink, literals: &[Lit]) -> io::Result<()> {
    for line in literals.chunks(12) {
        let words: Vec<String> = line.iter().map(Lit::to_string).collect();
        writeln!(out, "v {}", words.join(" "))?;
    }
    writeln!(out, "v 0")
}
