//! Sets of lanes, in memory.

use bytemuck::{Pod, Zeroable};

pub trait Mask: Pod + Send + Default + PartialEq {
    const LANES: usize = 8 * size_of::<Self>();
    const NONE: Self;
    const ALL: Self;

    #[inline(always)]
    fn words(&self) -> &[u64] {
        bytemuck::cast_slice(std::slice::from_ref(self))
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [u64] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }

    #[inline(always)]
    fn insert(&mut self, lane: usize) {
        self.words_mut()[lane % Self::LANES / 64] |= 1 << (lane % 64);
    }

    #[inline(always)]
    fn remove(&mut self, lane: usize) {
        self.words_mut()[lane % Self::LANES / 64] &= !(1 << (lane % 64));
    }

    #[inline(always)]
    fn minus(mut self, other: &Self) -> Self {
        self.words_mut().iter_mut().zip(other.words()).for_each(|(word, other)| *word &= !other);
        self
    }

    /// In `lanes`, becomes as `other` is.
    #[inline(always)]
    fn copy_lanes(&mut self, other: &Self, lanes: &Self) {
        for ((word, other), lanes) in
            self.words_mut().iter_mut().zip(other.words()).zip(lanes.words())
        {
            *word = (*word & !lanes) | (other & lanes);
        }
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        // Most masks have few lanes: skipping empty words by a summary saves mispredictions.
        let words = self.words();
        let mut summary =
            (0..words.len()).fold(0_u32, |summary, at| summary | u32::from(words[at] != 0) << at);
        while summary != 0 {
            let at = summary.trailing_zeros() as usize % words.len();
            let mut word = words[at];
            while word != 0 {
                visit(64 * at + word.trailing_zeros() as usize);
                word &= word - 1;
            }
            summary &= summary - 1;
        }
    }
}

/// 256 lanes: a literal and its negation share a cache line.
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Narrow([u64; 4]);

/// 512 lanes. They pay only in one register: in two, the doubled tables cost more than they gain.
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Wide([u64; 8]);

impl Mask for Narrow {
    const NONE: Narrow = Narrow([0; 4]);
    const ALL: Narrow = Narrow([u64::MAX; 4]);
}

impl Mask for Wide {
    const NONE: Wide = Wide([0; 8]);
    const ALL: Wide = Wide([u64::MAX; 8]);
}
