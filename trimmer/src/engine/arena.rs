//! An engine's own copy of the clauses that are live around the frontier, in one flat array.

use crate::base::prefetch::prefetch;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;

/// Where a clause's header starts in an `Arena`. The top bit is clear.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseRef(pub(super) u32);

impl ClauseRef {
    /// No clause: the reason of a root literal or an assumption.
    pub const NONE: ClauseRef = ClauseRef(u32::MAX);
}

const LENGTH: usize = 0;
const STAMP: usize = 1;
const ID: usize = 2;
const DEATH: usize = 4;
const HEADER: usize = 6;

/// Clauses come in as the earliest time of interest passes their death, and are dropped some time
/// after the latest one has passed their birth.
#[derive(Default)]
pub struct Arena {
    words: Vec<u32>,
    /// How much of `Proof::by_death` has been looked at.
    admitted: usize,
}

/// The clauses of `by_death`, from `admitted` on, that are live at some time in `bottom..=top`.
pub fn arrivals<'p>(
    proof: &'p Proof,
    admitted: &mut usize,
    top: ClauseId,
    bottom: ClauseId,
) -> impl Iterator<Item = ClauseId> + use<'p> {
    let rest = &proof.by_death[*admitted..];
    let count = rest.iter().take_while(|id| proof.death(**id) > bottom).count();
    *admitted += count;
    rest[..count].iter().copied().filter(move |id| *id < top)
}

impl Arena {
    /// Copies in the clauses that have become relevant, root units aside, and returns them.
    pub fn admit(&mut self, proof: &Proof, top: ClauseId, bottom: ClauseId) -> Vec<ClauseRef> {
        let ids: Vec<ClauseId> = arrivals(proof, &mut self.admitted, top, bottom).collect();
        let copy = |id: ClauseId| self.push(id, proof.death(id), proof.clause(id));
        proof.walk(&ids).filter(|id| !proof.is_root_unit(*id)).map(copy).collect()
    }

    pub(super) fn push(&mut self, id: ClauseId, death: ClauseId, literals: &[Lit]) -> ClauseRef {
        let at = self.words.len();
        assert!(at < 1 << 31, "more than 2^31 words of live clauses");
        let halves = |id: ClauseId| [id.0 as u32, (id.0 >> 32) as u32];
        self.words
            .extend([literals.len() as u32, 0].iter().chain(&halves(id)).chain(&halves(death)));
        self.words.extend(literals.iter().map(|lit| lit.0));
        ClauseRef(at as u32)
    }

    /// Drops the clauses born at `top` or later. Before the others move, `forward` may ask where
    /// each will be.
    pub fn compact(
        &mut self,
        top: ClauseId,
        forward: impl FnOnce(&dyn Fn(ClauseRef) -> Option<ClauseRef>),
    ) {
        let end = |words: &[u32], at: usize| at + HEADER + words[at + LENGTH] as usize;
        let (mut at, mut place, mut stamps) = (0, 0, Vec::new());
        while at < self.words.len() {
            let (next, kept) = (end(&self.words, at), self.id(ClauseRef(at as u32)) < top);
            let stamp = std::mem::replace(
                &mut self.words[at + STAMP],
                if kept { place as u32 } else { u32::MAX },
            );
            if kept {
                stamps.push(stamp);
                place += next - at;
            }
            at = next;
        }
        forward(&|clause| Some(ClauseRef(self.stamp(clause))).filter(|place| place.0 != u32::MAX));
        at = 0;
        for stamp in stamps {
            while self.words[at + STAMP] == u32::MAX {
                at = end(&self.words, at);
            }
            let (next, to) =
                (end(&self.words, at), std::mem::replace(&mut self.words[at + STAMP], stamp));
            if to as usize != at {
                self.words.copy_within(at..next, to as usize);
            }
            at = next;
        }
        self.words.truncate(place);
    }

    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let clause = ClauseRef(at as u32);
            at += HEADER + *self.words.get(at + LENGTH)? as usize;
            Some(clause)
        })
    }

    /// Asks for a clause's header and its first ten literals.
    #[inline(always)]
    pub fn prefetch(&self, clause: ClauseRef) {
        prefetch(&self.words, clause.0 as usize);
        prefetch(&self.words, clause.0 as usize + 16);
    }

    #[inline(always)]
    fn wide(&self, clause: ClauseRef, field: usize) -> ClauseId {
        let halves = &self.words[clause.0 as usize + field..][..2];
        ClauseId(u64::from(halves[0]) | u64::from(halves[1]) << 32)
    }

    #[inline(always)]
    pub fn id(&self, clause: ClauseRef) -> ClauseId {
        self.wide(clause, ID)
    }

    #[inline(always)]
    pub fn death(&self, clause: ClauseRef) -> ClauseId {
        self.wide(clause, DEATH)
    }

    /// A word for the engine's own use; 0 at first.
    #[inline(always)]
    pub fn stamp(&self, clause: ClauseRef) -> u32 {
        self.words[clause.0 as usize + STAMP]
    }

    #[inline(always)]
    pub fn set_stamp(&mut self, clause: ClauseRef, stamp: u32) {
        self.words[clause.0 as usize + STAMP] = stamp;
    }

    #[inline(always)]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        let length = self.words[clause.0 as usize + LENGTH] as usize;
        bytemuck::cast_slice(&self.words[clause.0 as usize + HEADER..][..length])
    }

    #[inline(always)]
    pub fn literals_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let length = self.words[clause.0 as usize + LENGTH] as usize;
        bytemuck::cast_slice_mut(&mut self.words[clause.0 as usize + HEADER..][..length])
    }
}
