//! The clause table, which holds F at every step of a batch at once.
//!
//! Time counts the additions. The one at time t is checked against the clauses that are live at t,
//! and its own clause is born at t + 1. So a batch can be entered unchecked, and its steps then be
//! checked in any order, by threads that change nothing.

use super::entry::Entry;
use super::formula::Formula;
use super::index::Index;
use super::literal::{Lit, literal_count};
use super::step::Slot;

pub struct Table {
    pub entries: Vec<Entry>,
    /// All additions before this time have been checked.
    pub time: usize,
    /// The slots of the additions since, in order.
    pub pending: Vec<Slot>,
    /// If it is built, it lists every clause that is live at `time` or later.
    pub index: Index,
    /// Threads make room for the variables up to this one.
    pub declared: u32,
}

/// What a certificate may do to the table. None of these needs a check at once.
#[derive(Clone, Copy)]
pub enum Change<'a> {
    /// Puts a clause in a slot, in place of whatever that held.
    Add(Slot, &'a [Lit]),
    Delete(Slot),
    /// Allows the variables up to this one.
    Declare(u32),
    BuildIndex,
    DropIndex,
}

impl Table {
    /// F := the formula. Clause i takes slot i - 1.
    pub fn new(formula: &Formula) -> Table {
        let mut entries = Vec::with_capacity(formula.clauses.len());
        for clause in &formula.clauses {
            let mut entry = Entry::vacant();
            entry.refill(clause, 0);
            entries.push(entry);
        }
        let index = Index::new(0);
        Table { entries, time: 0, pending: Vec::new(), index, declared: formula.variables }
    }

    pub fn apply(&mut self, change: Change) {
        match change {
            Change::Add(slot, clause) => self.add(slot, clause),
            Change::Delete(slot) => self.delete(slot),
            Change::Declare(variables) => self.declared = variables,
            Change::BuildIndex => self.build_index(),
            Change::DropIndex => self.index = Index::new(0),
        }
    }

    /// Moves past the pending additions, all of which have been checked.
    pub fn accept_pending(&mut self) {
        self.time = self.next_time();
        self.pending.clear();
    }

    pub fn has_live(&self, slot: Slot, time: usize) -> bool {
        (slot.0 as usize) < self.entries.len() && self.entries[slot.0 as usize].is_live(time)
    }

    pub fn has_empty_clause(&self) -> bool {
        for entry in &self.entries {
            if entry.is_live(self.time) && entry.is_empty_clause() {
                return true;
            }
        }
        false
    }

    /// The time of the next addition.
    fn next_time(&self) -> usize {
        self.time.strict_add(self.pending.len())
    }

    fn add(&mut self, slot: Slot, clause: &[Lit]) {
        while self.entries.len() <= slot.0 as usize {
            self.entries.push(Entry::vacant());
        }
        let born = self.next_time().strict_add(1);
        self.entries[slot.0 as usize].refill(clause, born);
        self.pending.push(slot);
        if self.index.is_built() {
            self.index.list_entry(&self.entries[slot.0 as usize], slot);
        }
    }

    /// DELETE: F := F - {the clause in `slot`}, for the additions that follow.
    fn delete(&mut self, slot: Slot) {
        let dies = usize::min(self.entries[slot.0 as usize].dies, self.next_time());
        self.entries[slot.0 as usize].dies = dies;
    }

    pub fn build_index(&mut self) {
        // A small formula with one huge variable gets few buckets.
        let enough = self.entries.len().strict_add(1024).strict_mul(4);
        let mut index = Index::new(usize::min(literal_count(self.declared), enough));
        let mut slot: u32 = 0;
        while (slot as usize) < self.entries.len() {
            let entry = &self.entries[slot as usize];
            if entry.dies > self.time {
                index.list_entry(entry, Slot(slot));
            }
            slot = slot.strict_add(1);
        }
        self.index = index;
    }
}
