//! The part of a proof that was not checked while it arrived.

use super::history::History;
use crate::base::error::{Error, ErrorKind};
use crate::base::types::ClauseId;
use crate::proof::Snapshot;
use crate::proof::hints::Hint;
use crate::read::Inputs;
use crate::trim::{Statistics, TrimOptions, trim};
use crate::write::hinted::{Hinted, HintedStep, TakeBlock, Visitor};
use crate::write::numbering::Continuation;
use std::io;

/// Hands over the steps of a proof from `snapshot` on, as the end of the whole certificate.
///
/// The certificate so far lacks the clauses that a root unit satisfies. A reading without root units
/// may need some of them. Each follows from its unit, and so is added again first.
pub fn write(
    rest: &dyn Hinted,
    snapshot: &Snapshot,
    before: &mut Continuation,
    take: TakeBlock,
) -> io::Result<()> {
    let mut restored = Vec::new();
    for (id, is_needed) in (0..).map(ClauseId).zip(rest.needed_inputs()?) {
        if is_needed
            && !before.has(id)
            && let Some(unit) = snapshot.unit_in(id)
        {
            before.add_again(id);
            restored.push((before.id(id), snapshot.clause(id), Hint::clause(before.id(unit))));
        }
    }
    take(&|visitor: &mut dyn Visitor| {
        for (id, clause, unit) in &restored {
            visitor.add(HintedStep::rup(*id, clause, &[*unit]));
        }
    })?;
    rest.each_block(&mut |block| take(&before.of_block(block)))
}

/// Where every lemma must hold, one that fails under every reading settles the matter at once.
pub fn refuse_bad_lemma(
    steps: &Inputs,
    options: &TrimOptions,
    history: &History,
    statistics: &mut Statistics,
) -> Result<(), Error> {
    let (steps, mut own) = (steps.deriving_nothing(), statistics.clone());
    let Err(error) = trim(&steps, options, &mut own) else { return Ok(()) };
    if error.kind() == ErrorKind::Cancelled {
        return Err(error);
    } else if history.to_reread(&steps, options, &own)?.is_some() {
        return Ok(());
    }
    *statistics = own;
    Err(error)
}
