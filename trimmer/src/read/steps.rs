//! Steps that are made in memory: by the search, by a refinement, or by the library's caller.
//!
//! They reach the store the same way as a file's, through `Source::from_steps` and `scan`, and are
//! never encoded. All literals are numbered as in the files.

use super::header::Header;
use crate::base::error::{Error, Place};
use crate::base::types::{ClauseId, Lit};
use sha2::{Digest, Sha256};

/// Takes a proof's steps in order, or a formula's clauses.
///
/// One proof uses either `add` and `delete`, like DRAT, or `add_hinted` and `delete_id`, like LRAT.
/// A witness is empty, or is written as in a file and so starts with the clause's first literal.
pub trait StepSink {
    fn add(&mut self, clause: &[Lit], witness: &[Lit]);

    fn delete(&mut self, clause: &[Lit]);

    /// The formula's clauses have the ids from 0 on. Hints that are missing or wrong cost only time.
    fn add_hinted(&mut self, id: ClauseId, clause: &[Lit], witness: &[Lit], hints: &[ClauseId]);

    fn delete_id(&mut self, id: ClauseId);

    /// Whether further steps are thrown away, after an error that the sink's owner will report.
    fn has_failed(&self) -> bool;
}

/// Steps that can be gone through again, since a proof is read once for each way to understand it.
pub trait StepSource: Sync {
    /// Hands over the same steps at every call.
    fn replay(&self, sink: &mut dyn StepSink) -> Result<(), Error>;

    /// About how many bytes the literals take. For a formula, this sizes the table of variables.
    fn size(&self) -> usize {
        0
    }

    /// For a formula that stands for a DIMACS text: the header of that text.
    fn header(&self) -> Option<Header> {
        None
    }

    /// Where the user finds the steps with these rising numbers, which count from 0.
    fn places(&self, steps: &[usize]) -> Vec<Place> {
        steps.iter().map(|step| Place::Step(*step as u64 + 1)).collect()
    }
}

impl<Replay: Fn(&mut dyn StepSink) -> Result<(), Error> + Sync> StepSource for Replay {
    fn replay(&self, sink: &mut dyn StepSink) -> Result<(), Error> {
        self(sink)
    }
}

/// How many steps there are. After an error, it counts those that came before it.
pub fn count(steps: &dyn StepSource) -> usize {
    let mut counter = Counter::default();
    drop(steps.replay(&mut counter));
    counter.0
}

/// Counts steps, and keeps none.
#[derive(Default)]
pub struct Counter(usize);

impl StepSink for Counter {
    fn add(&mut self, _: &[Lit], _: &[Lit]) {
        self.0 += 1;
    }

    fn delete(&mut self, _: &[Lit]) {
        self.0 += 1;
    }

    fn add_hinted(&mut self, _: ClauseId, _: &[Lit], _: &[Lit], _: &[ClauseId]) {
        self.0 += 1;
    }

    fn delete_id(&mut self, _: ClauseId) {
        self.0 += 1;
    }

    fn has_failed(&self) -> bool {
        false
    }
}

/// Feeds the steps to a digest, so that different steps give different digests. After an error, it
/// has those that came before it.
pub fn hash(steps: &dyn StepSource, state: &mut Sha256) {
    drop(steps.replay(&mut StepHasher(state)));
}

struct StepHasher<'a>(&'a mut Sha256);

impl StepHasher<'_> {
    /// A letter for the list's role, its length, and its literals.
    fn list(&mut self, role: u8, literals: &[Lit]) {
        self.number(role, literals.len() as u64);
        for lit in literals {
            self.0.update(lit.0.to_le_bytes());
        }
    }

    fn number(&mut self, role: u8, number: u64) {
        self.0.update([role]);
        self.0.update(number.to_le_bytes());
    }
}

impl StepSink for StepHasher<'_> {
    fn add(&mut self, clause: &[Lit], witness: &[Lit]) {
        self.list(b'a', clause);
        self.list(b'w', witness);
    }

    fn delete(&mut self, clause: &[Lit]) {
        self.list(b'd', clause);
    }

    fn add_hinted(&mut self, id: ClauseId, clause: &[Lit], witness: &[Lit], hints: &[ClauseId]) {
        self.number(b'i', id.0);
        self.add(clause, witness);
        for hint in hints {
            self.number(b'h', hint.0);
        }
    }

    fn delete_id(&mut self, id: ClauseId) {
        self.number(b'x', id.0);
    }

    fn has_failed(&self) -> bool {
        false
    }
}
