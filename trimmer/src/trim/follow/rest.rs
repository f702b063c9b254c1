//! The part of a proof that was not checked while it arrived.

use super::{Destination, Follower};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::ClauseId;
use crate::proof::Snapshot;
use crate::read::source::Source;
use crate::read::syntax::Format;
use crate::read::{Inputs, xor};
use crate::trim::{DeletionMode, Plan, Tally, revival, trim};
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
        let syntax = self.syntax.expect("a stretch has been written");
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
        if trimmed.is_err()
            && with_xors.is_none()
            && let Some(whole) = self.needs_rereading(&inputs, &self.tally)?
        {
            self.arriving.proof.rewind(whole);
        }
        let trimmed = trimmed?;
        if self.plan.settings.every_lemma && syntax.format == Format::Lrat {
            self.hinted_proof = self.history.followed_by(&inputs.proof)?;
        }
        let (Some(snapshot), Some(numbers)) = (&self.plan.start, &mut self.numbers) else {
            unreachable!("a stretch has been written");
        };
        let part = trimmed.layout();
        let restored = restore(&part, snapshot, numbers);
        let part = part.continuing(numbers);
        out.note(&part);
        Ok(out.write_all(&restored).and_then(|()| part.write_certificate(out, Encoding::Binary)))
    }

    /// Where every lemma must hold, one that fails under every reading settles the matter at once.
    pub(super) fn refuse_bad_lemma(&mut self, inputs: Inputs, plan: &Plan) -> Result<(), Error> {
        let nothing = Source::from_bytes("no target", &b"p cnf 0 0\n"[..]);
        let (inputs, mut tally) = (Inputs { target: Some(nothing), ..inputs }, self.tally.clone());
        let Err(error) = trim(&inputs, plan, &mut tally) else { return Ok(()) };
        if error.kind() == ErrorKind::Cancelled {
            return Err(error);
        } else if self.needs_rereading(&inputs, &tally)?.is_some() {
            return Ok(());
        }
        self.tally = tally;
        Err(error)
    }

    /// The proof from its start, if the lemma that has failed in `rest` may hold without deletions.
    fn needs_rereading(
        &self,
        rest: &Inputs,
        tally: &Tally,
    ) -> Result<Option<Source<'static>>, Error> {
        let is_allowed = self.plan.start.is_some() && self.plan.deletions == DeletionMode::Either;
        let Some(explanation) = tally.explanation.as_ref().filter(|_| is_allowed) else {
            return Ok(None);
        };
        let Some(whole) = self.history.followed_by(&rest.proof)? else { return Ok(None) };
        let offset = explanation.offset.map(|offset| self.position.bytes as usize + offset);
        let cause =
            revival::examine_whole(&rest.with_proof(whole.borrowed(), rest.syntax), offset)?;
        Ok(cause.map(|_| whole))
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
