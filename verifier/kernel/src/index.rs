//! Occurrence lists, which find the candidates of a witness.

use super::entry::Entry;
use super::literal::{FALSE, Lit};
use super::step::Slot;

/// A clause with literal l is listed in the bucket of l. Literals may share a bucket, and a slot
/// stays listed after its clause is gone.
pub struct Index {
    pub buckets: Vec<Vec<Slot>>,
}

impl Index {
    /// With no bucket, there is no index.
    pub fn new(size: usize) -> Index {
        Index { buckets: vec![Vec::new(); size] }
    }

    pub fn is_built(&self) -> bool {
        !self.buckets.is_empty()
    }

    pub fn bucket_of(&self, lit: Lit) -> usize {
        lit.0 as usize % self.buckets.len()
    }

    pub fn list_entry(&mut self, entry: &Entry, slot: Slot) {
        self.list(&entry.head, slot);
        self.list(&entry.tail, slot);
    }

    fn list(&mut self, literals: &[Lit], slot: Slot) {
        for lit in literals {
            if *lit != FALSE {
                let bucket = self.bucket_of(*lit);
                self.buckets[bucket].push(slot);
            }
        }
    }
}
