//! A set of clause ids, one bit each.

use crate::base::types::ClauseId;

#[derive(Clone)]
pub struct ClauseSet(Vec<u64>);

impl ClauseSet {
    pub fn new(clauses: usize) -> ClauseSet {
        ClauseSet(vec![0; clauses / 64 + 1])
    }

    #[inline]
    pub fn contains(&self, id: ClauseId) -> bool {
        self.0[id.index() / 64] >> (id.0 % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, id: ClauseId) {
        self.0[id.index() / 64] |= 1 << (id.0 % 64);
    }

    #[inline]
    pub fn remove(&mut self, id: ClauseId) {
        self.0[id.index() / 64] &= !(1 << (id.0 % 64));
    }

    /// The members from `top` down to `bottom`, both included.
    pub fn descending(&self, top: ClauseId, bottom: ClauseId) -> impl Iterator<Item = ClauseId> {
        let words = (bottom.index() / 64..=top.index() / 64).rev();
        let members = words.flat_map(|at| {
            let mut word = self.0[at];
            std::iter::from_fn(move || {
                let bit = word.checked_ilog2()?;
                word ^= 1 << bit;
                Some(ClauseId::at(64 * at + bit as usize))
            })
        });
        members.skip_while(move |id| *id > top).take_while(move |id| *id >= bottom)
    }
}
