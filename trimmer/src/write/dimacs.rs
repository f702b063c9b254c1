//! Sets of clauses as DIMACS formulas.

use super::Sink;
use super::certificate::Layout;
use super::encode::{Encoder, Encoding};
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::read::fingerprint::Fingerprint;
use foldhash::HashSet;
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

/// The chosen clauses of a proof, under a header that declares at least `variables`.
fn write_formula(
    proof: &Proof,
    out: Sink,
    variables: u64,
    chosen: impl Fn(ClauseId) -> bool,
) -> io::Result<()> {
    let ids = || (0..proof.len()).map(ClauseId::at).filter(|id| chosen(*id));
    let largest = ids()
        .flat_map(|id| proof.external(id))
        .map(|lit| u64::from(lit.var().0))
        .fold(variables, u64::max);
    writeln!(out, "p cnf {largest} {}", ids().count())?;
    write_clauses(out, ids().map(|id| proof.external(id)))
}

/// The needed input clauses. The trimmed proof deletes their unused copies, and so suits the core only
/// `with_copies`.
pub fn write_core(layout: &Layout, out: Sink, variables: u64, with_copies: bool) -> io::Result<()> {
    let Layout { proof, core, .. } = *layout;
    let fingerprint = |id: ClauseId| Fingerprint::of_distinct(proof.clause(id));
    let copied = layout.inputs().filter(|id| with_copies && core.is_needed(*id));
    let copied: HashSet<Fingerprint> = copied.map(fingerprint).collect();
    write_formula(proof, out, variables, |id| {
        id.index() < proof.inputs
            && (core.is_needed(id) || (with_copies && copied.contains(&fingerprint(id))))
    })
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
