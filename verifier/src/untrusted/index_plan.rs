//! Decides when the table's index is built and dropped.
//!
//! The index is never cleaned, so it fills with stale slots. Building it grants credit in proportion
//! to what that cost, listing and scanning spend the credit, and then the index is dropped. So a
//! certificate with few witnesses mostly does without, and one with many rebuilds it now and then.

use super::batch::{Addition, Batch};
use ratchet_kernel::literal::{TRUE, negate};
use ratchet_kernel::step::Reason;
use ratchet_kernel::table::{Change, Table};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// What things cost, where looking at one slot of a bucket costs 1.
const COST_OF_LISTING: usize = 32;
const COST_OF_BUILDING_PER_SLOT: usize = 256;

#[derive(Default)]
pub struct IndexPlan {
    /// `None` while there is no index.
    credit: Option<usize>,
    /// How many slots the witnesses of the current batch have looked at.
    scanned: AtomicUsize,
}

impl IndexPlan {
    /// What should happen to the index before this batch is entered into a table of so many slots.
    pub fn before_batch(&mut self, batch: &Batch, slots: usize) -> Option<Change<'static>> {
        let scanned = std::mem::take(self.scanned.get_mut());
        let is_wanted = scanned > 0 || batch.additions.iter().any(Addition::suggests_witness);
        let spent = scanned + COST_OF_LISTING * batch.literals.len();
        let had_index = self.credit.is_some();
        self.credit = self.credit.and_then(|credit| credit.checked_sub(spent));
        match self.credit {
            None if is_wanted => Some(self.build(slots)),
            None if had_index => Some(Change::DropIndex),
            _ => None,
        }
    }

    pub fn build(&mut self, slots: usize) -> Change<'static> {
        self.credit = Some(COST_OF_BUILDING_PER_SLOT * slots);
        Change::BuildIndex
    }

    /// Counts the buckets that this step's witness will scan.
    pub fn charge(&self, table: &Table, reason: &Reason) {
        let index = &table.index;
        if index.is_built() {
            let length = |lit| index.buckets[index.bucket_of(lit)].len();
            let scanned = reason.witness.iter().map(|mapping| {
                let own = if mapping.to == TRUE { 0 } else { length(mapping.from) };
                own + length(negate(mapping.from))
            });
            self.scanned.fetch_add(1 + scanned.sum::<usize>(), Relaxed);
        }
    }
}
