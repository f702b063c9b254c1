//! The hints of one lemma. They are most of the trimmer's memory, so they are packed.

use crate::base::prefetch::prefetch;
use crate::base::types::ClauseId;

/// A lemma of a hard formula has about this many bytes of hints.
const PREFETCHED_BYTES: usize = 384;

/// A clause to propagate, or the candidate that heads a group.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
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

    pub fn with_id(self, id: ClauseId) -> Hint {
        Hint(2 * id.0 + self.0 % 2)
    }

    /// As a binary certificate writes it.
    pub fn code(self) -> u64 {
        self.0 + 2
    }

    pub fn of_code(code: u64) -> Hint {
        Hint(code - 2)
    }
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

    /// Takes out the hints at these rising places.
    pub fn remove(&mut self, places: impl Iterator<Item = usize>) {
        let width = self.iter().width;
        let mut bytes = Vec::from(std::mem::take(&mut self.0));
        let (mut read, mut written) = (0, 0);
        for start in places.map(|place| 1 + width * place) {
            if read > written {
                bytes.copy_within(read..start, written);
            }
            written += start - read;
            read = start + width;
        }
        bytes.drain(written..read);
        self.0 = bytes.into();
    }

    pub fn from_packed(bytes: Box<[u8]>) -> Hints {
        Hints(bytes)
    }

    pub fn into_packed(self) -> Box<[u8]> {
        self.0
    }

    #[inline]
    pub fn prefetch(&self) {
        (0..PREFETCHED_BYTES).step_by(64).for_each(|at| prefetch(&self.0, at));
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    /// The same as extending the list by `iter`, but faster, since the count is known.
    #[inline]
    pub fn unpack_into(&self, list: &mut Vec<Hint>) {
        let hints = self.iter();
        let word = |at: usize| hints.bytes[at..].first_chunk().copied().unwrap_or_default();
        let hint = |at: usize| Hint(u64::from_le_bytes(word(at * hints.width)) & hints.mask);
        list.extend((0..hints.len()).map(hint));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removing_hints_leaves_the_others_in_order() {
        for lemma in [100, 1 << 20, 1 << 40].map(ClauseId) {
            for removed in 0..1 << 6 {
                let all = (0..6).map(|place| Hint::clause(ClauseId(lemma.0 - 7 * place as u64)));
                let is_removed = |place: &usize| removed >> place & 1 == 1;
                let kept = all.clone().enumerate().filter(|(place, _)| !is_removed(place));
                let mut hints = Hints::pack(lemma, Vec::from_iter(all).into_iter());
                hints.remove((0..6).filter(is_removed));
                assert!(hints.iter().eq(kept.map(|(_, hint)| hint)));
            }
        }
    }
}
