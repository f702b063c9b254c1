//! The hints of one lemma. They are most of the trimmer's memory, so they are packed.

use crate::base::types::ClauseId;

/// A clause to propagate, or the candidate that heads a group.
#[derive(Clone, Copy, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Hint(u64);

impl Hint {
    pub fn clause(id: ClauseId) -> Hint {
        Hint(2 * id.0)
    }

    pub fn candidate(id: ClauseId) -> Hint {
        Hint(2 * id.0 + 1)
    }

    pub fn id(self) -> ClauseId {
        ClauseId(self.0 / 2)
    }

    pub fn is_candidate(self) -> bool {
        self.0 % 2 == 1
    }

    /// A certificate's hints, whose ids are then its numbers.
    pub fn of_codes(codes: &[u64]) -> &[Hint] {
        bytemuck::cast_slice(codes)
    }

    pub fn code(self) -> u64 {
        self.0
    }
}

/// Which clauses are needed by the steps from some step on.
pub trait Uses {
    fn is_needed(&self, id: ClauseId) -> bool;
    fn need(&mut self, id: ClauseId, user: ClauseId);
}

/// Needs the hints in the groups of the candidates that are needed, which can make more candidates
/// needed. Says whether that was every group.
pub fn follow_groups(
    hints: impl Iterator<Item = Hint>,
    lemma: ClauseId,
    uses: &mut impl Uses,
) -> bool {
    let mut waiting =
        follow_groups_once(hints.skip_while(|hint| !hint.is_candidate()), lemma, uses);
    while !waiting.is_empty() {
        let before = waiting.len();
        waiting = follow_groups_once(waiting.into_iter(), lemma, uses);
        if waiting.len() == before {
            return false;
        }
    }
    true
}

/// Returns the groups that it has not followed.
#[inline]
fn follow_groups_once(
    groups: impl Iterator<Item = Hint>,
    lemma: ClauseId,
    uses: &mut impl Uses,
) -> Vec<Hint> {
    let (mut waiting, mut is_needed) = (Vec::new(), false);
    for hint in groups {
        if hint.is_candidate() {
            is_needed = uses.is_needed(hint.id());
        }
        if !is_needed {
            waiting.push(hint);
        } else if !hint.is_candidate() {
            uses.need(hint.id(), lemma);
        }
    }
    waiting
}

/// A width in bytes, then every hint in that many bytes, then padding for the last 8-byte load.
#[derive(Clone, Default)]
pub struct Hints(Box<[u8]>);

impl Hints {
    /// No hint may be later than `lemma`.
    #[inline]
    pub fn pack(lemma: ClauseId, hints: impl ExactSizeIterator<Item = Hint>) -> Hints {
        let width = Hint::candidate(lemma).0.ilog2() as usize / 8 + 1;
        let mut bytes = vec![0; 1 + width * hints.len() + (8 - width)];
        bytes[0] = width as u8;
        let mut at = 1;
        hints.for_each(|hint| {
            bytes[at..at + 8].copy_from_slice(&hint.0.to_le_bytes());
            at += width;
        });
        Hints(bytes.into())
    }

    pub fn from_packed(bytes: Box<[u8]>) -> Hints {
        Hints(bytes)
    }

    pub fn into_packed(self) -> Box<[u8]> {
        self.0
    }

    #[inline]
    pub fn prefetch(&self) {
        [0, 64, 128].into_iter().for_each(|at| crate::base::prefetch::prefetch(&self.0, at));
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    /// Visits the clauses that are cited ahead of any candidate.
    #[inline(always)]
    pub fn before_groups(&self, mut visit: impl FnMut(ClauseId)) {
        for hint in self.iter() {
            if hint.is_candidate() {
                return;
            }
            visit(hint.id());
        }
    }

    #[inline(always)]
    pub fn iter(&self) -> Iter<'_> {
        let (width, bytes) =
            self.0.split_first().map_or((8, &[][..]), |(width, rest)| (*width as usize, rest));
        Iter { bytes, width: width.min(8), mask: u64::MAX >> (64 - 8 * width) }
    }
}

pub struct Iter<'a> {
    bytes: &'a [u8],
    width: usize,
    mask: u64,
}

impl Iterator for Iter<'_> {
    type Item = Hint;

    #[inline(always)]
    fn next(&mut self) -> Option<Hint> {
        let word = u64::from_le_bytes(*self.bytes.first_chunk()?);
        self.bytes = &self.bytes[self.width..];
        Some(Hint(word & self.mask))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = (self.bytes.len() + self.width - 8) / self.width;
        (count, Some(count))
    }
}

impl ExactSizeIterator for Iter<'_> {}
