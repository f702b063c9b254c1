//! The slot of each clause id. Every hint is looked up here.
//!
//! Ids mostly count up, so the latest ones lie in a window, a plain vector. When that is full, or an
//! id jumps far ahead, its live ids move to a hash table and a new window starts.

use super::id_map::{IdMap, UNKNOWN};
use ratchet_kernel::step::Slot;

/// The window takes four bytes for each id, live or not, so its length has a limit.
const LONGEST_WINDOW: usize = 1 << 21;
/// One id makes the window longer by at most so much.
const LARGEST_GAP: usize = 1 << 8;

#[derive(Default)]
pub struct IdWindow {
    /// The slots of the ids from `first` up to the largest so far.
    window: Vec<Slot>,
    first: u64,
    /// The ids below `first`.
    earlier: IdMap,
}

impl IdWindow {
    #[inline]
    pub fn get(&self, id: u64) -> Slot {
        match self.window.get(self.offset(id)) {
            Some(slot) => *slot,
            None => self.earlier.get(id),
        }
    }

    /// Returns the slot that the id had.
    pub fn insert(&mut self, id: u64, slot: Slot) -> Slot {
        if id < self.first {
            return self.earlier.insert(id, slot);
        }
        if self.offset(id) >= LONGEST_WINDOW.min(self.window.len() + LARGEST_GAP) {
            self.start_window(id);
        }
        let offset = self.offset(id);
        if offset >= self.window.len() {
            self.window.resize(offset + 1, UNKNOWN);
        }
        std::mem::replace(&mut self.window[offset], slot)
    }

    /// Removes the id, if it has this slot.
    pub fn remove(&mut self, id: u64, slot: Slot) {
        let offset = self.offset(id);
        match self.window.get_mut(offset) {
            Some(own) if *own == slot => *own = UNKNOWN,
            Some(_) => {}
            None => self.earlier.remove(id, slot),
        }
    }

    /// An id below `first` gets an offset beyond any window.
    #[inline]
    fn offset(&self, id: u64) -> usize {
        usize::try_from(id.wrapping_sub(self.first)).unwrap_or(usize::MAX)
    }

    fn start_window(&mut self, first: u64) {
        for (id, slot) in (self.first..).zip(self.window.drain(..)) {
            if slot != UNKNOWN {
                self.earlier.insert(id, slot);
            }
        }
        self.first = first;
    }
}
