//! For each literal, the clauses with it that are live around the frontier.

use super::arena::arrivals;
use super::table::LitTable;
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::Proof;

pub struct Occurrences<'p> {
    proof: &'p Proof,
    lists: LitTable<Vec<ClauseId>>,
    unsorted: LitTable<bool>,
    /// Only the variables above this one are listed. A solver's RAT steps are all on variables of
    /// its own, so the formula's are left out until one is asked for.
    floor: Var,
    admitted: usize,
    bottom: ClauseId,
    top: ClauseId,
    /// Entries in all lists, and the number at which those born too late are swept out.
    entries: usize,
    sweep_at: usize,
}

impl<'p> Occurrences<'p> {
    pub fn new(proof: &'p Proof) -> Occurrences<'p> {
        let lists = LitTable::new(proof, Vec::new());
        Occurrences {
            proof,
            lists,
            unsorted: LitTable::new(proof, false),
            floor: proof.formula_variables,
            admitted: 0,
            bottom: ClauseId::NEVER,
            top: ClauseId::NEVER,
            entries: 0,
            sweep_at: 0,
        }
    }

    /// Prepares for times from `top` down to `bottom`. No later call may have a higher `top`.
    pub fn cover(&mut self, top: ClauseId, bottom: ClauseId) {
        (self.top, self.bottom) = (top, bottom.min(self.bottom));
        if self.entries > self.sweep_at {
            let literals = (0..self.proof.literal_count() as u32).map(Lit);
            self.entries = literals.map(|lit| self.purged(lit).len()).sum();
            self.sweep_at = 2 * self.entries + self.proof.literal_count();
        }
        let ids: Vec<ClauseId> =
            arrivals(self.proof, &mut self.admitted, top, self.bottom).collect();
        for id in self.proof.walk(&ids) {
            for lit in self.proof.clause(id).iter().filter(|lit| lit.var() > self.floor) {
                self.lists[*lit].push(id);
                self.unsorted[*lit] = true;
                self.entries += 1;
            }
        }
    }

    fn purged(&mut self, lit: Lit) -> &[ClauseId] {
        let list = &mut self.lists[lit];
        if std::mem::take(&mut self.unsorted[lit]) {
            list.sort();
        }
        while list.pop_if(|id| *id >= self.top).is_some() {}
        list
    }

    /// The clauses with `lit` that are live at `time`, in rising order.
    pub fn live(&mut self, lit: Lit, time: ClauseId) -> impl Iterator<Item = ClauseId> {
        let (proof, top, bottom) = (self.proof, self.top, self.bottom);
        if lit.var() <= self.floor {
            *self = Occurrences { floor: Var(0), ..Occurrences::new(proof) };
            self.cover(top, bottom);
        }
        self.purged(lit).iter().copied().filter(move |id| proof.is_live(*id, time))
    }
}
