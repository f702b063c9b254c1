//! The part of a proof that was not checked while it arrived.

use super::{Destination, Follower};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::proof::Snapshot;
use crate::read::{Inputs, xor};
use crate::trim::trim;
use crate::write::certificate::Layout;
use crate::write::encode::{Encoder, Encoding};
use crate::write::numbering::Continuation;
use std::io;

impl Follower<'_> {
    /// Waits for the proof's end, and trims what is left on the current thread pool. The inner error
    /// is that of `out`.
    pub(super) fn write_rest(
        &mut self,
        out: &mut dyn Destination,
    ) -> Result<io::Result<()>, Error> {
        let (Some(syntax), Some(snapshot), Some(numbers)) =
            (self.syntax, &self.plan.start, &mut self.numbers)
        else {
            unreachable!("a stretch has been written");
        };
        let proof = self.arriving.proof.rest()?.starting_at(self.position);
        self.bytes_left = proof.bytes().len() as u64;
        let with_xors = xor::recognise(&proof, syntax);
        let trim = if with_xors.is_some() { self.arriving.trim_with_xors } else { trim };
        let syntax = with_xors.unwrap_or(syntax);
        self.syntax = Some(syntax);
        let inputs = Inputs {
            ignore_header: self.arriving.ignore_header,
            cancel: self.plan.settings.cancel.clone(),
            ..Inputs::new(self.arriving.formula.borrowed(), proof, syntax)
        };
        let wrong_before = std::mem::take(&mut self.tally.wrong_hints);
        let trimmed = trim(&inputs, &self.plan, &mut self.tally);
        self.tally.wrong_hints += wrong_before;
        let trimmed = trimmed?;
        let part = trimmed.layout();
        let restored = restore(&part, snapshot, numbers);
        let part = part.continuing(numbers);
        out.note(&part);
        Ok(out.write_all(&restored).and_then(|()| part.write_certificate(out, Encoding::Binary)))
    }
}

/// The certificate so far lacks the clauses that a root unit satisfies. A reading without root units
/// may need some of them, and each follows from its unit. Returns the steps that add them.
fn restore(part: &Layout, snapshot: &Snapshot, numbers: &mut Continuation) -> Vec<u8> {
    let mut steps = Encoder::new(Encoding::Binary);
    let is_lacking = |id: &ClauseId| part.core.is_needed(*id) && !numbers.has(*id);
    for id in part.inputs().filter(is_lacking).collect::<Vec<ClauseId>>() {
        let Some(unit) = snapshot.unit_in(id) else { continue };
        steps.start_addition(numbers.add_again(id));
        steps.literals(part.proof.external(id));
        steps.code(0);
        steps.code(2 * numbers.of_input(unit));
        steps.end();
    }
    steps.bytes
}
