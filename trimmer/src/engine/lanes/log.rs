//! Which clause made which literal true in which lanes, in order.

use crate::base::types::Lit;
use crate::propagate::arena::ClauseRef;

#[derive(Clone, Copy)]
pub struct Firing {
    pub clause: ClauseRef,
    /// FALSE for a conflict.
    pub unit: Lit,
}

#[derive(Default)]
pub struct Log<M> {
    pub firings: Vec<Firing>,
    pub lanes: Vec<M>,
    /// The clauses that ended lanes in this round.
    pub conflicts: Vec<(ClauseRef, M)>,
}

impl<M> Log<M> {
    #[inline(always)]
    pub fn push(&mut self, clause: ClauseRef, unit: Lit, lanes: M) {
        self.firings.push(Firing { clause, unit });
        self.lanes.push(lanes);
    }
}

/// Up to 64 choices, collected without a branch and without a store.
///
/// Appending to a list without a branch would do, but its address depends on the choice before.
/// Where speculative store bypass is off, as on many cloud machines, every load waits for that.
#[derive(Clone, Copy, Default)]
pub struct Picks {
    bits: u64,
    count: u32,
}

impl Picks {
    #[inline(always)]
    pub fn push(&mut self, picked: bool) {
        self.bits = self.bits.wrapping_add(self.bits) + u64::from(picked);
        self.count += 1;
    }

    /// Takes back the choice at a position, unless it `stays`.
    #[inline(always)]
    pub fn keep_if(&mut self, at: usize, stays: bool) {
        self.bits &= !(u64::from(!stays) << (self.count - 1 - at as u32));
    }

    /// The positions picked, in rising order.
    #[inline(always)]
    pub fn indices(self) -> impl Iterator<Item = usize> + Clone {
        let mut bits = self.bits.reverse_bits().unbounded_shr(64 - self.count);
        std::iter::from_fn(move || {
            let at = (bits != 0).then_some(bits.trailing_zeros() as usize % 64)?;
            bits &= bits - 1;
            Some(at)
        })
    }
}
