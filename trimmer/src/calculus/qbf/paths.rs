//! Extended universal reduction.
//!
//! To expand a variable, a proof drops it from every clause in turn, and the resolution paths are
//! the same each time. So a run of such steps on one variable makes two batches, one for each sign,
//! and the paths are followed once. Both batches hold for the formula before the run.

use super::Reduction;
use super::redundancy::Clauses;
use crate::base::types::{ClauseId, Lit};

#[derive(Default)]
pub struct Batch {
    pub pivot: Lit,
    pub reductions: Vec<Reduction>,
    /// The inner existential literals that paths from these clauses reach.
    pub reached: Vec<Lit>,
}

pub struct Paths {
    /// By the pivot's sign.
    open: [OpenBatch; 2],
}

struct OpenBatch {
    batch: Batch,
    /// By literal.
    is_reached: Vec<bool>,
}

impl Paths {
    pub fn new(literals: usize) -> Paths {
        Paths {
            open: [(); 2]
                .map(|()| OpenBatch { batch: Batch::default(), is_reached: vec![false; literals] }),
        }
    }

    /// Whether there is a run that this reduction may join. It may not if the paths of the other
    /// sign lead to its clause, since those were followed when the clause had lost the pivot.
    pub fn continues(&self, pivot: Lit, clause: &[Lit]) -> bool {
        let is_run = |OpenBatch { batch, .. }: &OpenBatch| {
            !batch.reductions.is_empty() && batch.pivot.var() == pivot.var()
        };
        let others = &self.open[usize::from(!pivot.is_negative())].is_reached;
        self.open.iter().any(is_run) && !clause.iter().any(|lit| others[(!*lit).index()])
    }

    /// Adds a reduction to the run, or starts one. The error is a clause with the pivot's negation
    /// that a path leads to.
    pub fn join(
        &mut self,
        clauses: &mut Clauses,
        reduction: Reduction,
        pivot: Lit,
    ) -> Result<(), ClauseId> {
        let OpenBatch { batch, is_reached } = &mut self.open[usize::from(pivot.is_negative())];
        let (formula, prefix, known) = (clauses.formula, clauses.prefix, batch.reached.len());
        let leads_on =
            |lit: Lit| prefix.level(lit) > prefix.level(pivot) && !prefix.is_universal(lit);
        let mut pass = |reached: &mut Vec<Lit>, id: ClauseId, entry: Lit| {
            for lit in formula.clause(id).iter().copied().filter(|lit| *lit != entry) {
                if lit == !pivot {
                    return Err(id);
                } else if leads_on(lit) && !std::mem::replace(&mut is_reached[lit.index()], true) {
                    reached.push(lit);
                }
            }
            Ok(())
        };
        let mut follow = || {
            pass(&mut batch.reached, reduction.old, pivot)?;
            for next in known.. {
                let Some(entry) = batch.reached.get(next).map(|lit| !*lit) else { break };
                for id in (0..).map_while(|at| clauses.with(entry, at)) {
                    pass(&mut batch.reached, id, entry)?;
                }
            }
            Ok(())
        };
        let outcome = follow();
        if outcome.is_ok() {
            batch.pivot = pivot;
            batch.reductions.push(reduction);
        } else {
            batch.reached.drain(known..).for_each(|lit| is_reached[lit.index()] = false);
        }
        outcome
    }

    /// Ends the run.
    pub fn close(&mut self) -> impl Iterator<Item = Batch> {
        let open = self.open.iter_mut().filter(|open| !open.batch.reductions.is_empty());
        open.map(|OpenBatch { batch, is_reached }| {
            batch.reached.iter().for_each(|lit| is_reached[lit.index()] = false);
            std::mem::take(batch)
        })
    }
}
