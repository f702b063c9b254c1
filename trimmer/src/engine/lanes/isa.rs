//! Chooses the lane engine's instructions at run time.

use super::mask::{Mask, Narrow, Wide};
use super::vector;
use super::{LaneEngine, Lanes};
use crate::engine::cold::ColdClauses;
use crate::engine::index::Window;
use crate::proof::Proof;
use crate::propagate::table::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isa {
    Avx512,
    Avx2,
    Portable,
    /// The lanes of AVX-512 without its instructions, so that any machine can test them.
    PortableWide,
}

impl Isa {
    pub fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => pulp::x86::V4::is_available(),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => pulp::x86::V3::is_available(),
            other => matches!(other, Isa::Portable | Isa::PortableWide),
        }
    }

    /// Twice the lanes take twice the cache, and are more often filled in vain. So they are only for
    /// long proofs over few variables.
    pub fn best(proof: &Proof) -> Isa {
        let mut choices = proof.is_dense().then_some(Isa::Avx512).into_iter().chain([Isa::Avx2]);
        choices.find(|isa| isa.is_available()).unwrap_or(Isa::Portable)
    }

    pub fn lanes(self) -> usize {
        if matches!(self, Isa::Avx512 | Isa::PortableWide) { Wide::LANES } else { Narrow::LANES }
    }

    /// Whether a proof's variables fit the engine's tables.
    pub fn fits(proof: &Proof) -> bool {
        proof.literal_count() <= Cell::<Wide>::LIMIT
    }

    pub fn engine<'p>(self, cold: &'p ColdClauses<'p>, window: Window) -> Box<dyn Lanes + 'p> {
        #[cfg(target_arch = "x86_64")]
        match (self, pulp::x86::V4::try_new(), pulp::x86::V3::try_new()) {
            (Isa::Avx512, Some(isa), _) => {
                return Box::new(LaneEngine::new(cold, window, vector::Avx512::new(isa)));
            }
            (Isa::Avx2, _, Some(isa)) => {
                return Box::new(LaneEngine::new(cold, window, vector::Avx2::new(isa)));
            }
            _ => {}
        }
        match self {
            Isa::PortableWide => {
                Box::new(LaneEngine::new(cold, window, vector::PortableWide::new(())))
            }
            _ => Box::new(LaneEngine::new(cold, window, vector::Portable::new(()))),
        }
    }
}
