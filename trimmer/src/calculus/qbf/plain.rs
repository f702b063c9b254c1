//! The core and the trimmed proof, in the formats that other tools read: QDIMACS and QRAT.

use super::{Claim, Reduction, Rule, Step, TrimmedQrat};
use crate::base::types::{ClauseId, Lit};
use crate::read::fingerprint::Fingerprint;
use crate::write::Sink;
use crate::write::dimacs::write_clauses;
use crate::write::encode::{Encoder, Encoding};
use foldhash::HashSet;
use std::io;

/// The needed input clauses under the whole prefix. Their unused copies stay, so that the trimmed
/// proof, which deletes those, suits the core as well as the formula.
pub fn write_core(trimmed: &TrimmedQrat, out: Sink) -> io::Result<()> {
    let formula = &trimmed.qrat.formula;
    let fingerprint = |id: ClauseId| Fingerprint::of_distinct(formula.clause(id));
    let needed = formula.proper_inputs().filter(|id| trimmed.steps.is_needed(*id));
    let needed: HashSet<Fingerprint> = needed.map(fingerprint).collect();
    let core = || formula.proper_inputs().filter(|id| needed.contains(&fingerprint(*id)));
    let mut prefix = Vec::from_iter(formula.quantifiers());
    let largest = prefix.last().map_or(0, |(var, _)| var.0);
    prefix.sort_by_key(|(_, level)| *level);
    writeln!(out, "p cnf {largest} {}", core().count())?;
    for block in prefix.chunk_by(|(_, a), (_, b)| a.is_universal() == b.is_universal()) {
        out.write_all(if block[0].1.is_universal() { b"a " } else { b"e " })?;
        write_clauses(out, [block.iter().map(|(var, _)| var.positive())].into_iter())?;
    }
    write_clauses(out, core().map(|id| formula.external(id)))
}

/// The certificate's steps without their hints.
pub fn write_lemmas(trimmed: &TrimmedQrat, out: Sink, encoding: Encoding) -> io::Result<()> {
    let (formula, mut encoder) = (&trimmed.qrat.formula, Encoder::new(encoding));
    let mut line = |letter: u8, id: ClauseId, pivot: Option<Lit>| {
        let rest = formula.clause(id).iter().copied().filter(|lit| Some(*lit) != pivot);
        encoder.letter(letter);
        encoder.literals(
            pivot.into_iter().chain(rest).map(|lit| formula.store.variables.external(lit)),
        );
        encoder.end();
        encoder.drain_into(out)
    };
    let steps = &trimmed.steps;
    if trimmed.claim == Claim::True {
        for step in &steps.list {
            steps.first_uses(step).iter().try_for_each(|id| line(b'a', *id, None))?;
            write_step(step, b'd', &mut line)?;
        }
        return Ok(());
    }
    let mut unused = formula.proper_inputs().filter(|id| !steps.is_needed(*id));
    unused.try_for_each(|id| line(b'd', id, None))?;
    for step in steps.list.iter().rev() {
        write_step(step, b'a', &mut line)?;
        steps.first_uses(step).iter().try_for_each(|id| line(b'd', *id, None))?;
    }
    Ok(())
}

/// `letter` is that of a line which needs a reason under the proof's claim.
fn write_step(
    step: &Step,
    letter: u8,
    line: &mut impl FnMut(u8, ClauseId, Option<Lit>) -> io::Result<()>,
) -> io::Result<()> {
    match step.rule {
        Rule::Implied(id) => line(letter, id, None),
        Rule::Existential { clause, pivot, .. } => line(letter, clause, Some(pivot)),
        Rule::Universal(Reduction { old, .. }, pivot) => line(b'u', old, Some(pivot)),
        Rule::Paths(ref batch) => {
            let mut reductions = batch.reductions.iter().rev();
            reductions.try_for_each(|reduction| line(b'u', reduction.old, Some(batch.pivot)))
        }
    }
}
