//! Gathers steps that are made in memory into chunks, as a parser does with a file's.

use super::chunk::{Action, Chunk, Dialect, Head};
use super::fingerprint::ClauseHasher;
use super::source::Source;
use super::steps::{StepSink, StepSource};
use super::syntax::Format;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit, Var};

/// A chunk is handed over once it has this many steps, literals and hints.
const CHUNK_WEIGHT: usize = 1 << 15;

/// Calls `consume` on the steps of `source`, in order. A step's offset is its number, from 0.
pub fn gather(
    source: &Source,
    steps: &dyn StepSource,
    dialect: Dialect,
    consume: &mut dyn FnMut(&mut Chunk) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut gatherer = Gatherer {
        source,
        dialect,
        consume,
        chunk: Chunk::default(),
        hasher: ClauseHasher::new(),
        offset: 0,
        outcome: Ok(()),
    };
    steps.replay(&mut gatherer)?;
    gatherer.hand_over();
    gatherer.outcome
}

struct Gatherer<'a> {
    source: &'a Source<'a>,
    dialect: Dialect,
    consume: &'a mut dyn FnMut(&mut Chunk) -> Result<(), Error>,
    chunk: Chunk,
    hasher: ClauseHasher,
    offset: usize,
    /// After the first error, no step is taken.
    outcome: Result<(), Error>,
}

/// The id that LRAT would give a clause. One that is too large becomes an id that names none.
fn name(id: ClauseId) -> u64 {
    id.0.saturating_add(1).min(u64::MAX / 2)
}

impl Gatherer<'_> {
    fn take(
        &mut self,
        action: Action,
        id: Option<ClauseId>,
        clause: &[Lit],
        witness: &[Lit],
        hints: &[ClauseId],
    ) {
        if self.outcome.is_err() {
            return;
        }
        if let Some(cause) = self.fault(id, clause, witness) {
            self.outcome = Err(self.source.malformed(self.offset, false, cause));
            return;
        }
        let head = Head { action, offset: self.offset, name: id.map_or(0, name) };
        let codes = hints.iter().map(|hint| 2 * name(*hint));
        if self.dialect.witnesses || witness.is_empty() {
            self.chunk.push(head, clause, witness, codes, &mut self.hasher);
        } else {
            self.chunk.push(head, &[clause, witness].concat(), &[], codes, &mut self.hasher);
        }
        self.offset += 1;
        if self.chunk.weight() >= CHUNK_WEIGHT {
            self.hand_over();
        }
    }

    /// Refuses what no parser lets through, since the store relies on that.
    fn fault(&self, id: Option<ClauseId>, clause: &[Lit], witness: &[Lit]) -> Option<String> {
        let is_valid = |lit: &Lit| (Var(1)..=Var::MAX).contains(&lit.var());
        if let Some(lit) = clause.iter().chain(witness).find(|lit| !is_valid(lit)) {
            Some(format!("variable {} is not between 1 and {}", lit.var().0, Var::MAX.0))
        } else if !witness.is_empty() && witness.first() != clause.first() {
            Some("the witness does not start with the lemma's first literal".into())
        } else if id.is_some() != (self.dialect.syntax.format == Format::Lrat) {
            Some("steps with ids and steps without them cannot be mixed".into())
        } else {
            None
        }
    }

    fn hand_over(&mut self) {
        if self.outcome.is_ok() {
            self.outcome = (self.consume)(&mut self.chunk);
        }
        self.chunk.clear();
    }
}

impl StepSink for Gatherer<'_> {
    fn add(&mut self, clause: &[Lit], witness: &[Lit]) {
        self.take(Action::Add, None, clause, witness, &[]);
    }

    fn delete(&mut self, clause: &[Lit]) {
        self.take(Action::Delete, None, clause, &[], &[]);
    }

    fn add_hinted(&mut self, id: ClauseId, clause: &[Lit], witness: &[Lit], hints: &[ClauseId]) {
        self.take(Action::Add, Some(id), clause, witness, hints);
    }

    fn delete_id(&mut self, id: ClauseId) {
        self.take(Action::DeleteMany, Some(id), &[], &[], &[id]);
    }

    fn has_failed(&self) -> bool {
        self.outcome.is_err()
    }
}
