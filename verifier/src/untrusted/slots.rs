//! Which slot holds the clause with a given id, at each step of a batch.
//!
//! Slots are dense, so memory follows the live clauses whatever the ids. A deleted clause keeps its
//! slot and its id until the batch ends, since earlier steps of the batch may still cite it.

use super::id_map::UNKNOWN;
use super::id_window::IdWindow;
use ratchet_kernel::step::Slot;
use std::collections::HashMap;

#[derive(Default)]
pub struct Slots {
    /// Each id's newest slot.
    newest: IdWindow,
    /// For an id that this batch uses again, its slots before the newest, in order.
    former: HashMap<u64, Vec<FormerSlot>>,
    /// By slot.
    ids: Vec<u64>,
    is_live: Vec<bool>,
    /// The slots whose clauses this batch has deleted, and those that are free.
    retired: Vec<Slot>,
    free: Vec<Slot>,
}

struct FormerSlot {
    slot: Slot,
    /// The first step for which the id no longer means this slot.
    until: usize,
}

pub struct Inserted {
    pub slot: Slot,
    /// The live clause that had the id, which goes once the step is made.
    pub replaced: Option<Slot>,
}

impl Slots {
    /// The slots that these ids mean in this step of the batch. Their clauses need not be live then.
    pub fn find_all(&self, ids: impl Iterator<Item = u64>, step: usize, slots: &mut Vec<Slot>) {
        slots.clear();
        if self.former.is_empty() {
            slots.extend(ids.map(|id| self.newest.get(id)));
        } else {
            slots.extend(ids.map(|id| self.find_former(id, step).unwrap_or(self.newest.get(id))));
        }
    }

    pub fn id_of(&self, slot: Slot) -> u64 {
        self.ids[slot.0 as usize]
    }

    /// How many slots there are, free ones included.
    pub fn count(&self) -> usize {
        self.ids.len()
    }

    /// Frees the slots of the clauses that the last batch deleted.
    pub fn start_batch(&mut self) {
        self.former.clear();
        for slot in self.retired.drain(..) {
            self.newest.remove(self.ids[slot.0 as usize], slot);
            self.free.push(slot);
        }
    }

    pub fn insert(&mut self, id: u64, step: usize) -> Inserted {
        let slot = self.free.pop().unwrap_or_else(|| self.new_slot());
        self.ids[slot.0 as usize] = id;
        self.is_live[slot.0 as usize] = true;
        let old = self.newest.insert(id, slot);
        let replaced = self.retire(old);
        if old != UNKNOWN {
            // A step may cite the clause that it replaces.
            let until = if replaced.is_some() { step + 1 } else { step };
            self.former.entry(id).or_default().push(FormerSlot { slot: old, until });
        }
        Inserted { slot, replaced }
    }

    /// Returns the slot, if the id was live.
    pub fn delete(&mut self, id: u64) -> Option<Slot> {
        self.retire(self.newest.get(id))
    }

    fn retire(&mut self, slot: Slot) -> Option<Slot> {
        let was_live = std::mem::take(self.is_live.get_mut(slot.0 as usize)?);
        was_live.then_some(slot).inspect(|slot| self.retired.push(*slot))
    }

    fn new_slot(&mut self) -> Slot {
        let slot = u32::try_from(self.ids.len()).map(Slot).ok().filter(|slot| *slot != UNKNOWN);
        self.ids.push(0);
        self.is_live.push(false);
        slot.expect("fewer than 2^32 - 1 clauses are live")
    }

    fn find_former(&self, id: u64, step: usize) -> Option<Slot> {
        let former = self.former.get(&id)?;
        let current = former.partition_point(|former| former.until <= step);
        former.get(current).map(|former| former.slot)
    }
}
