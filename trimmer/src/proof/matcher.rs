//! Matches a proof's deletions with its clauses, ahead of the thread that stores them.
//!
//! The ids of the store are not known yet, so each live clause gets a *slot*, and its deletion names
//! that. A slot is used again once it is free, which keeps the store's table of them small.

use super::deletions::{Deletions, ENTRY_AHEAD};
use crate::read::chunk::{Action, Chunk, Slot};
use crate::read::fingerprint::Fingerprint;
use crate::read::syntax::Format;

#[derive(Clone)]
pub struct Matcher {
    format: Format,
    live: Deletions<Slot>,
    free: Vec<Slot>,
    /// How many slots there are, free or not.
    slots: u32,
}

impl Matcher {
    pub fn new(format: Format) -> Matcher {
        Matcher { format, live: Deletions::new(), free: Vec::new(), slots: 0 }
    }

    /// Gives slots to input clauses, unless the proof knows them by their ids.
    pub fn match_inputs(&mut self, chunk: &mut Chunk) {
        if self.format != Format::Lrat {
            self.fill_slots(chunk, |matcher, _, fingerprint| matcher.add(fingerprint));
        }
    }

    pub fn match_steps(&mut self, chunk: &mut Chunk) {
        let format = self.format;
        if format != Format::Lrat {
            self.fill_slots(chunk, |matcher, action, fingerprint| match (format, action) {
                (Format::Drat, Action::Add) => matcher.add(fingerprint),
                (Format::Drat, Action::Delete) | (_, Action::Original) => {
                    matcher.remove(fingerprint)
                }
                _ => Slot::NONE,
            });
        }
    }

    #[inline]
    fn fill_slots(
        &mut self,
        chunk: &mut Chunk,
        slot: impl Fn(&mut Matcher, Action, Fingerprint) -> Slot,
    ) {
        while let Some((action, fingerprint)) = chunk.peek(chunk.slots.len()) {
            if let Some((_, later)) = chunk.peek(chunk.slots.len() + ENTRY_AHEAD) {
                self.live.prefetch(later);
            }
            chunk.slots.push(slot(self, action, fingerprint));
        }
    }

    /// With no slot left, the clause gets none. The store refuses that many clauses anyway.
    #[inline]
    fn add(&mut self, fingerprint: Fingerprint) -> Slot {
        let slot = self.free.pop().unwrap_or(Slot(self.slots));
        if slot != Slot::NONE {
            self.slots = self.slots.max(slot.0 + 1);
            self.live.add(fingerprint, slot);
        }
        slot
    }

    #[inline]
    fn remove(&mut self, fingerprint: Fingerprint) -> Slot {
        let found = self.live.remove(fingerprint);
        self.free.extend(found);
        found.unwrap_or(Slot::NONE)
    }
}
