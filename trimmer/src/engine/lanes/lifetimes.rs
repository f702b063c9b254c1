//! In which lanes a clause is live. Each lane has its own time: that of its lemma.

use super::mask::Mask;
use crate::base::types::ClauseId;

/// A lemma often uses one of this many before it.
const YOUTH: u64 = 5;

/// Names a set of lanes until the next `Lifetimes::reset`.
#[derive(Clone, Copy)]
pub struct Life(u32);

impl Life {
    pub const ALWAYS: Life = Life(0);
}

#[derive(Default)]
pub struct Lifetimes<M> {
    bottom: ClauseId,
    top: ClauseId,
    /// By time less `bottom`: how many lanes are earlier.
    ranks: Vec<u16>,
    /// First by rank, the lanes of that rank or later; then a mask for each life that ends.
    masks: Vec<M>,
}

impl<M: Mask> Lifetimes<M> {
    /// `occupied` has at least one lane.
    pub fn reset(&mut self, lemmas: &[ClauseId], occupied: M) {
        let mut lanes = Vec::with_capacity(M::LANES);
        occupied.for_each(|lane| lanes.push((lemmas[lane], lane)));
        lanes.sort_unstable();
        (self.bottom, self.top) = (lanes[0].0, lanes[lanes.len() - 1].0);
        self.ranks.clear();
        self.masks.clear();
        let mut later = occupied;
        for (rank, (time, lane)) in lanes.iter().enumerate() {
            self.ranks.resize(time.index() - self.bottom.index() + 1, rank as u16);
            self.masks.push(later);
            later.remove(*lane);
        }
        self.ranks.push(lanes.len() as u16);
        self.masks.push(later);
    }

    /// The earliest and the latest time of a lane.
    pub fn span(&self) -> (ClauseId, ClauseId) {
        (self.bottom, self.top)
    }

    #[inline]
    fn rank(&self, time: ClauseId) -> usize {
        self.ranks[(time.0.saturating_sub(self.bottom.0) as usize).min(self.ranks.len() - 1)].into()
    }

    /// The lanes whose lemmas come after a clause.
    #[inline]
    pub fn after(&self, birth: ClauseId) -> M {
        self.masks[self.rank(birth.next())]
    }

    #[inline(always)]
    pub fn life(&mut self, birth: ClauseId, death: ClauseId) -> Life {
        let born = self.rank(birth.next());
        if death > self.top {
            return Life(born as u32);
        }
        self.masks.push(self.masks[born].minus(&self.masks[self.rank(death)]));
        Life(self.masks.len() as u32 - 1)
    }

    /// Whether some lane's lemma comes soon after a clause's birth.
    #[inline]
    pub fn is_young(&self, birth: ClauseId) -> bool {
        self.rank(birth.next()) < self.rank(ClauseId(birth.0 + 1 + YOUTH))
    }

    /// Whether a clause is born well before every lane's lemma.
    #[inline]
    pub fn is_old(&self, birth: ClauseId) -> bool {
        birth.0 + YOUTH < self.bottom.0
    }

    #[inline(always)]
    pub fn lives(&self) -> Lives<'_, M> {
        Lives(&self.masks)
    }
}

/// The lanes of each life, as a value that can stay in registers.
pub struct Lives<'a, M>(&'a [M]);

impl<M> Lives<'_, M> {
    #[inline(always)]
    pub fn lanes(&self, life: Life) -> &M {
        &self.0[life.0 as usize]
    }
}
