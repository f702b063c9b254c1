//! Untrusted: which slot holds the clause with a given id.

use crate::kernel::Slot;
use std::collections::HashMap;

/// A slot that never holds a clause.
pub const UNKNOWN: Slot = Slot(u32::MAX - 1);

/// An id's entry is in `recent`, at its low bits, until another id pushes it out into `older`.
pub struct Slots {
    recent: Vec<(u64, Slot)>,
    older: HashMap<u64, Slot>,
    free: Vec<Slot>,
    used: u32,
}

impl Slots {
    /// Gives the ids from 1 to `inputs` the slots from 0 on.
    pub fn new(inputs: usize) -> Slots {
        let recent = vec![(0, UNKNOWN); (2 * inputs).next_power_of_two().max(1 << 16)];
        let mut slots = Slots { recent, older: HashMap::new(), free: Vec::new(), used: 0 };
        (1..=inputs as u64).for_each(|id| _ = slots.insert(id));
        slots
    }

    #[inline(always)]
    pub fn get(&mut self, id: u64) -> &mut Slot {
        let at = usize::try_from(id & (self.recent.len() as u64 - 1)).unwrap_or(0);
        if self.recent[at].0 != id {
            let entry = (id, self.older.remove(&id).unwrap_or(UNKNOWN));
            let other = std::mem::replace(&mut self.recent[at], entry);
            self.older.extend((other.1 != UNKNOWN).then_some(other));
        }
        &mut self.recent[at].1
    }

    pub fn remove(&mut self, id: u64) -> Slot {
        let slot = std::mem::replace(self.get(id), UNKNOWN);
        self.free.extend((slot != UNKNOWN).then_some(slot));
        slot
    }

    /// A slot for `id`, which is the one it has if it is live.
    pub fn insert(&mut self, id: u64) -> Slot {
        if 2 * self.used as usize > self.recent.len() {
            let larger = vec![(0, UNKNOWN); 2 * self.recent.len()];
            let entries = std::mem::replace(&mut self.recent, larger).into_iter();
            entries.filter(|entry| entry.1 != UNKNOWN).for_each(|(id, slot)| *self.get(id) = slot);
        }
        self.remove(id);
        let slot = self.free.pop().unwrap_or(Slot(self.used));
        (*self.get(id), self.used) = (slot, self.used.max(slot.0 + 1));
        slot
    }
}
