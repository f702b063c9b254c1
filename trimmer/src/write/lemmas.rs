//! The trimmed proof without hints: DRAT, DPR or DSR.
//!
//! Without hints, a clause with a repeated literal and its clean copy are one and the same.

use super::Sink;
use super::certificate::Layout;
use super::encode::{Encoder, Encoding};
use crate::base::types::ClauseId;
use std::io;

/// When a clause of the core is deleted.
#[derive(Clone, Copy)]
pub enum Deletions {
    /// After its last use.
    Earliest,
    /// When the proof deleted it, which leaves another trimming more to choose from.
    Original,
}

pub fn write_lemmas(
    layout: &Layout,
    out: Sink,
    encoding: Encoding,
    when: Deletions,
) -> io::Result<()> {
    let proof = layout.proof;
    // Checkers differ on what deleting a unit means, and keeping one does no harm.
    let delete = |out: &mut Encoder, id: ClauseId| {
        if !proof.is_root_unit(id) {
            write_deletion(layout, out, id);
        }
    };
    if layout.is_first {
        write_start(layout, out, encoding)?;
    }
    if let Deletions::Earliest = when {
        return layout.write_steps(out, encoding, |out, lemma| {
            write_addition(layout, out, lemma);
            layout.last_used_by(lemma).for_each(|id| delete(out, id));
        });
    }
    let dying: Vec<ClauseId> =
        proof.by_death.iter().rev().copied().filter(|id| layout.core.is_needed(*id)).collect();
    let dead_by = |time: ClauseId| dying.partition_point(|id| proof.death(*id) <= time);
    layout.write_steps(out, encoding, |out, lemma| {
        write_addition(layout, out, lemma);
        let later = layout.lemmas.partition_point(|other| *other <= lemma);
        if let Some(next) = layout.lemmas.get(later) {
            dying[dead_by(lemma)..dead_by(*next)].iter().for_each(|id| delete(out, *id));
        }
    })
}

/// Deletes the input clauses that the core does without.
pub(super) fn write_start(layout: &Layout, out: Sink, encoding: Encoding) -> io::Result<()> {
    let (proof, mut start) = (layout.proof, Encoder::new(encoding));
    let copies =
        (proof.inputs..proof.len()).map(ClauseId::at).take_while(|id| proof.is_clean_copy(*id));
    let unused = layout.unused_inputs().chain(copies.filter(|id| !layout.core.is_needed(*id)));
    unused
        .filter(|id| !proof.is_root_unit(*id))
        .for_each(|id| write_deletion(layout, &mut start, id));
    start.drain_into(out)
}

pub(super) fn write_addition(layout: &Layout, out: &mut Encoder, lemma: ClauseId) {
    if !layout.proof.is_clean_copy(lemma) {
        out.letter(b'a');
        layout.write_lemma(out, lemma);
        out.end();
    }
}

pub(super) fn write_deletion(layout: &Layout, out: &mut Encoder, id: ClauseId) {
    // A tautology, or an input clause that gave way to its copy, was never live.
    if layout.proof.death(id) > id.next() {
        out.letter(b'd');
        out.literals(layout.proof.external(id));
        out.end();
    }
}
