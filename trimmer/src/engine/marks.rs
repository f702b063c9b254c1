//! The one marker: which clauses are needed, found by going from the last step to the first.

use super::bits::ClauseSet;
use crate::base::types::ClauseId;
use crate::proof::hints::Hint;

/// The clauses that the steps marked so far need.
pub struct Marks {
    pub(super) needed: ClauseSet,
    /// By clause: the last step that cites it, or 0 if none does.
    last_uses: Vec<ClauseId>,
}

impl Marks {
    /// Goes on from the uses by later steps.
    pub fn new(last_uses: Vec<ClauseId>) -> Marks {
        let mut needed = ClauseSet::new(last_uses.len());
        for (id, _) in last_uses.iter().enumerate().filter(|(_, last)| **last != ClauseId(0)) {
            needed.insert(ClauseId::at(id));
        }
        Marks { needed, last_uses }
    }

    pub fn into_last_uses(self) -> Vec<ClauseId> {
        self.last_uses
    }

    #[inline]
    pub fn is_needed(&self, id: ClauseId) -> bool {
        self.needed.contains(id)
    }

    #[inline]
    fn need(&mut self, id: ClauseId, user: ClauseId) {
        if self.needed.insert(id) {
            self.last_uses[id.index()] = user;
        }
    }

    /// Needs the clauses that a lemma cites ahead of its first candidate.
    #[inline(always)]
    pub fn follow_hints(&mut self, hints: impl Iterator<Item = Hint>, lemma: ClauseId) {
        for hint in hints.take_while(|hint| !hint.is_candidate()) {
            self.need(hint.id(), lemma);
        }
    }

    /// Needs the hints in the groups of the candidates that are needed, which can make more
    /// candidates needed. Returns the hints of the other groups, with their places.
    pub fn follow_groups(
        &mut self,
        hints: impl Iterator<Item = Hint>,
        lemma: ClauseId,
    ) -> Vec<(usize, Hint)> {
        let mut groups = hints.enumerate();
        let Some(first) = groups.find(|(_, hint)| hint.is_candidate()) else { return Vec::new() };
        let mut waiting = self.follow_groups_once(first, groups, lemma);
        while let [first, rest @ ..] = &waiting[..] {
            let still_waiting = self.follow_groups_once(*first, rest.iter().copied(), lemma);
            if still_waiting.len() == waiting.len() {
                break;
            }
            waiting = still_waiting;
        }
        waiting
    }

    /// Starts at a candidate, and returns the groups that it has not followed.
    #[inline]
    fn follow_groups_once(
        &mut self,
        first: (usize, Hint),
        mut rest: impl Iterator<Item = (usize, Hint)>,
        lemma: ClauseId,
    ) -> Vec<(usize, Hint)> {
        let (mut waiting, mut next, mut is_needed) = (Vec::new(), Some(first), false);
        while let Some((place, hint)) = next {
            if hint.is_candidate() {
                is_needed = self.is_needed(hint.id());
            }
            if is_needed {
                self.need(hint.id(), lemma);
                // Nearly all hints of a long step are needed already, candidates or not.
                next = rest.find(|(_, hint)| !self.is_needed(hint.id()));
            } else {
                waiting.push((place, hint));
                next = rest.next();
            }
        }
        waiting
    }
}
