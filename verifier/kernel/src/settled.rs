//! The clauses whose images are known to be implied, under the current witness or symmetry.

use super::step::Slot;

pub struct Settled {
    /// By slot. A clause is settled if it has the current stamp. They are allocated at first use.
    stamps: Vec<u32>,
    current: u32,
}

impl Settled {
    pub fn new() -> Settled {
        Settled { stamps: Vec::new(), current: 0 }
    }

    pub fn forget_all(&mut self, slots: usize) {
        if self.stamps.is_empty() {
            self.stamps = vec![0; slots];
        }
        self.current = self.current.strict_add(1);
    }

    pub fn settle(&mut self, slot: Slot) {
        self.stamps[slot.0 as usize] = self.current;
    }

    pub fn is_settled(&self, slot: Slot) -> bool {
        self.stamps[slot.0 as usize] == self.current
    }
}
