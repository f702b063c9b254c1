//! An engine's own copies of clauses, in one flat array.

use crate::base::error::{Error, ErrorKind};
use crate::base::prefetch::prefetch;
use crate::base::types::{ClauseId, Lit};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Where a clause's header starts in an `Arena`. The top bit is clear.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseRef(pub u32);

impl ClauseRef {
    /// No clause: the reason of a root literal or an assumption.
    pub const NONE: ClauseRef = ClauseRef(u32::MAX);
}

const LENGTH: usize = 0;
const STAMP: usize = 1;
const ID: usize = 2;
const DEATH: usize = 4;
const HEADER: usize = 6;
/// A watch has 31 bits for a clause's place. Unit tests have a limit that they can reach.
const MOST_WORDS: usize = if cfg!(test) { 1 << 24 } else { 1 << 31 };

/// What a full arena or a full array of watches unwinds with. Both grow in the midst of propagation,
/// where a result to test would slow every step.
struct Overflow;

#[cold]
pub(super) fn overflow() -> ! {
    resume_unwind(Box::new(Overflow))
}

/// Runs `work`, on any threads, and makes an error of an arena that becomes full. The array of watches
/// may be four times as large, so it is seldom the first to be.
pub fn refuse_overflow<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        if !payload.is::<Overflow>() {
            resume_unwind(payload);
        }
        let cause = "the clauses in use at one time are above the limit of 8 GB for a thread";
        Err(Error::new(ErrorKind::Exhausted, cause))
    })
}

#[derive(Default)]
pub struct Arena {
    words: Vec<u32>,
}

impl Arena {
    pub fn push(&mut self, id: ClauseId, death: ClauseId, literals: &[Lit]) -> ClauseRef {
        let at = self.words.len();
        if at >= MOST_WORDS {
            overflow();
        }
        let [id, death] = [id, death].map(|time| [time.0 as u32, (time.0 >> 32) as u32]);
        self.words.extend([literals.len() as u32, 0, id[0], id[1], death[0], death[1]]);
        self.words.extend_from_slice(bytemuck::cast_slice(literals));
        ClauseRef(at as u32)
    }

    /// Asks `keep` about each clause in order, and drops those that it refuses. Before the others
    /// move, `forward` may ask where each will be.
    pub fn compact(
        &mut self,
        mut keep: impl FnMut(ClauseId) -> bool,
        forward: impl FnOnce(&dyn Fn(ClauseRef) -> Option<ClauseRef>),
    ) {
        let end = |words: &[u32], at: usize| at + HEADER + words[at + LENGTH] as usize;
        let (mut at, mut place, mut stamps) = (0, 0, Vec::new());
        while at < self.words.len() {
            let (next, kept) = (end(&self.words, at), keep(self.id(ClauseRef(at as u32))));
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

    /// Asks for one cache line, which mostly has the first literals too.
    #[inline(always)]
    pub fn prefetch_lifetime(&self, clause: ClauseRef) {
        prefetch(&self.words, clause.0 as usize + DEATH);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_arena_is_an_error_on_any_thread() {
        let fill = || {
            let (mut arena, clause) = (Arena::default(), vec![Lit(2); 1 << 20]);
            (0..20).for_each(|id| _ = arena.push(ClauseId(id), ClauseId::NEVER, &clause));
        };
        let error = refuse_overflow(|| Ok(rayon::join(|| (), fill))).unwrap_err();
        assert!(error.to_string().contains("above the limit of 8 GB"));
    }
}
