//! Steps that are made in memory: by the search, by a refinement, or by the library's caller.
//!
//! They reach the store the same way as a file's, through `Source::from_steps` and `scan`, and are
//! never encoded. All literals are numbered as in the files.

use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};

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
}

impl<Replay: Fn(&mut dyn StepSink) + Sync> StepSource for Replay {
    fn replay(&self, sink: &mut dyn StepSink) -> Result<(), Error> {
        self(sink);
        Ok(())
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
