//! The input clauses of a proof in memory, for the outputs that spell them out.

use super::Inputs;
use super::fingerprint::without_repeats;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};

/// The formula's clauses, and then one for each assumption. None has a literal twice.
pub struct InputClauses {
    literals: Vec<Lit>,
    /// Clause `c` is `literals[starts[c]..starts[c + 1]]`.
    starts: Vec<usize>,
    is_tautology: Vec<bool>,
}

impl InputClauses {
    /// Runs on the current thread pool.
    pub fn read(inputs: &Inputs) -> Result<InputClauses, Error> {
        let (literals, is_tautology) = Default::default();
        let mut clauses = InputClauses { literals, starts: vec![0], is_tautology };
        inputs.read_clauses(|chunk| {
            for step in chunk.steps() {
                if step.hash.irregular {
                    let (distinct, is_tautology) = without_repeats(step.clause);
                    clauses.push(&distinct, is_tautology);
                } else {
                    clauses.push(step.clause, false);
                }
            }
        })?;
        Ok(clauses)
    }

    fn push(&mut self, clause: &[Lit], is_tautology: bool) {
        self.literals.extend_from_slice(clause);
        self.starts.push(self.literals.len());
        self.is_tautology.push(is_tautology);
    }

    pub fn ids(&self) -> impl Iterator<Item = ClauseId> + Clone {
        (0..self.is_tautology.len()).map(ClauseId::at)
    }

    pub fn clause(&self, id: ClauseId) -> &[Lit] {
        &self.literals[self.starts[id.index()]..self.starts[id.index() + 1]]
    }

    pub fn is_tautology(&self, id: ClauseId) -> bool {
        self.is_tautology[id.index()]
    }
}
