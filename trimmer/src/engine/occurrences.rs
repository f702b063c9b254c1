//! The live clauses with a given literal, which are a witness step's candidates.

use crate::base::types::{ClauseId, Lit, Var};
use crate::engine::index::{LiteralIndex, Window};
use crate::proof::Proof;
use crate::propagate::work::Work;
use std::ops::Range;
use std::sync::OnceLock;

/// The largest variable so far is noted once for this many clauses.
const BLOCK: usize = 8;
/// Reading this many clauses costs no more than an index would.
const SHORT_SCAN: usize = 256;

/// An index of all literals is twice the size of the clauses, and most proofs need none. So each
/// part is built when some thread first asks for it.
pub struct Occurrences<'p> {
    proof: &'p Proof,
    /// The clauses up to the last lemma with a witness, and those after it. A proof that breaks
    /// symmetries before a solver runs has few of the first kind and needs no index of the second.
    parts: [(Range<usize>, OnceLock<LiteralIndex<()>>); 2],
    /// For each block of clauses, the largest variable in it or before it.
    largest: OnceLock<Vec<Var>>,
}

impl<'p> Occurrences<'p> {
    pub fn new(proof: &'p Proof) -> Occurrences<'p> {
        let split = proof.with_witnesses().max().map_or(0, ClauseId::index);
        let parts = [0..split, split..proof.len()].map(|ids| (ids, OnceLock::new()));
        Occurrences { proof, parts, largest: OnceLock::new() }
    }

    /// How many entries the indexes built so far have.
    pub fn len(&self) -> usize {
        self.parts.iter().filter_map(|(_, index)| index.get()).map(LiteralIndex::len).sum()
    }

    /// No clause before this one has the variable.
    fn first_clause(&self, var: Var) -> usize {
        let largest = self.largest.get_or_init(|| {
            let blocks = (0..self.proof.len()).step_by(BLOCK);
            let blocks = blocks.map(|start| start..(start + BLOCK).min(self.proof.len()));
            let raise = |largest: &mut u32, block: Range<usize>| {
                let literals = self.proof.literals_of(block).iter();
                *largest = literals.fold(*largest, |largest, lit| lit.0.max(largest));
                Some(Lit(*largest).var())
            };
            blocks.scan(0, raise).collect()
        });
        BLOCK * largest.partition_point(|largest| *largest < var)
    }

    /// Whether the proof has brought in this variable only just before `time`.
    pub fn is_new(&self, var: Var, time: ClauseId) -> bool {
        var > self.proof.formula_variables && time.index() <= self.first_clause(var) + SHORT_SCAN
    }

    /// Appends the clauses with `lit` that are live at `time`, in rising order.
    ///
    /// A solver's RAT steps come right after it brings in a variable, so reading the clauses since
    /// then is enough. A thread turns to the indexes once its long scans have cost as much.
    pub fn find(&self, lit: Lit, time: ClauseId, found: &mut Vec<ClauseId>, work: &mut Work) {
        let proof = self.proof;
        if lit.var() > proof.formula_variables {
            let since = self.first_clause(lit.var())..time.index();
            let is_affordable = work.scanned_clauses + (since.len() as u64) < proof.len() as u64;
            if since.len() <= SHORT_SCAN || is_affordable {
                work.scanned_clauses += since.len().saturating_sub(SHORT_SCAN) as u64;
                work.index_entries += 4 * since.len() as u64;
                let has =
                    |id: &ClauseId| proof.is_live(*id, time) && proof.clause(*id).contains(&lit);
                return found.extend(since.map(ClauseId::at).filter(has));
            }
        }
        for (ids, index) in &self.parts {
            if ids.start < time.index() && !ids.is_empty() {
                let build =
                    || LiteralIndex::new(proof, ids.clone(), 1, |id| proof.clause(id), |_, _| ());
                work.index_entries +=
                    index
                        .get_or_init(build)
                        .find(lit, Window::at(time), |entry| found.push(entry.id()));
            }
        }
    }
}
