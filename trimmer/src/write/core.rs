//! The unsatisfiable core, as a DIMACS formula.

use super::Sink;
use super::dimacs::write_clauses;
use super::hinted::Hinted;
use crate::base::types::ClauseId;
use crate::read::clauses::InputClauses;
use crate::read::fingerprint::Fingerprint;
use foldhash::HashSet;
use std::io;

/// Writes the needed input clauses, under a header that declares at least `variables`.
///
/// The trimmed proof deletes the unused copies of a needed clause. So it suits the core only if that
/// is written `with_copies`.
pub fn write_core(
    inputs: &InputClauses,
    hinted: &dyn Hinted,
    out: Sink,
    variables: u64,
    with_copies: bool,
) -> io::Result<()> {
    let needed = hinted.needed_inputs()?;
    let is_needed = |id: &ClauseId| needed[id.index()];
    let fingerprint = |id: ClauseId| Fingerprint::of_distinct(inputs.clause(id));
    let mut copied = HashSet::default();
    if with_copies {
        copied.extend(inputs.ids().filter(is_needed).map(fingerprint));
    }
    let is_copy = |id: &ClauseId| with_copies && copied.contains(&fingerprint(*id));
    let chosen = inputs.ids().filter(|id| is_needed(id) || is_copy(id));
    let clauses = chosen.map(|id| inputs.clause(id).iter().copied());
    let largest = clauses.clone().flatten().map(|lit| lit.var().0.into()).fold(variables, u64::max);
    writeln!(out, "p cnf {largest} {}", clauses.clone().count())?;
    write_clauses(out, clauses)
}
