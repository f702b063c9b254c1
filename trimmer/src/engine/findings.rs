//! What is known of the lemmas that are not final yet. It changes only between epochs.
//!
//! A clause is *wanted* if the refutation may need it: the hints of every wanted lemma are wanted
//! too, those of all its groups included. Some wanted lemmas are mere guesses, so marking has the
//! last word. A lemma is *open* if it is wanted and has no verdict.

use crate::base::types::ClauseId;
use crate::engine::bits::ClauseSet;
use crate::engine::lemma_check::{Exception, LemmaCheck};
use crate::proof::hints::Hints;
use crate::proof::{Origin, Proof};
use std::collections::BTreeMap;

pub struct Findings<'a> {
    pub proof: &'a Proof,
    /// Whether every lemma without a verdict is open, wanted or not.
    pub every_lemma: bool,
    /// By clause, up to the first that is final.
    pub hints: &'a mut [Hints],
    pub exceptions: BTreeMap<ClauseId, Exception>,
    /// The lemmas that could be needed, and have no verdict.
    pub unchecked: ClauseSet,
    pub wanted: ClauseSet,
}

/// The last clauses of the findings, none of which is open or can become so.
pub struct Finished<'a> {
    pub first: ClauseId,
    pub hints: &'a mut [Hints],
    pub exceptions: BTreeMap<ClauseId, Exception>,
}

impl<'a> Findings<'a> {
    /// `hints` has an empty entry for each clause that is not final.
    pub fn new(proof: &'a Proof, every_lemma: bool, hints: &'a mut [Hints]) -> Findings<'a> {
        let mut unchecked = ClauseSet::new(proof.len());
        for id in (proof.inputs..hints.len()).map(ClauseId::at) {
            let matters = match proof.origin(id) {
                Origin::Lemma if every_lemma => !proof.is_trivial(id),
                Origin::Lemma => proof.death(id) > id.next(),
                Origin::Target => !proof.is_tautology(id),
                Origin::Input | Origin::Derived => false,
            };
            if matters {
                unchecked.insert(id);
            }
        }
        let (exceptions, wanted) = (BTreeMap::new(), ClauseSet::new(proof.len()));
        Findings { proof, every_lemma, hints, exceptions, unchecked, wanted }
    }

    /// The first clause that is final.
    pub fn end(&self) -> ClauseId {
        ClauseId::at(self.hints.len())
    }

    /// A word of the set of open lemmas, if these are the wanted ones.
    #[inline]
    pub fn open_word(&self, wanted: &ClauseSet, at: usize) -> u64 {
        self.unchecked.word(at) & if self.every_lemma { u64::MAX } else { wanted.word(at) }
    }

    /// Keeps a lemma's first verdict, and says whether this is it.
    pub fn record(&mut self, verdict: LemmaCheck) -> bool {
        let is_first = self.unchecked.remove(verdict.lemma);
        if is_first {
            self.hints[verdict.lemma.index()] = verdict.hints;
            self.exceptions.extend(verdict.exception.map(|exception| (verdict.lemma, *exception)));
        }
        is_first
    }

    /// Adds what a clause is known to cite to `wanted`, and the new members to `news`.
    #[inline]
    pub fn follow(&self, id: ClauseId, wanted: &mut ClauseSet, news: &mut Vec<ClauseId>) -> u64 {
        match self.proof.origin(id) {
            Origin::Input => 0,
            _ if id.index() < self.proof.inputs || id >= self.end() => 0,
            Origin::Derived => {
                news.extend(self.proof.derivation(id).filter(|cited| wanted.insert(*cited)));
                0
            }
            Origin::Lemma | Origin::Target => want_cited(&self.hints[id.index()], wanted, news),
        }
    }

    /// Wants all that these wanted clauses rest on. Returns how many hints that took.
    pub fn follow_all(&mut self, mut stack: Vec<ClauseId>) -> u64 {
        let (mut wanted, mut hints) = (std::mem::replace(&mut self.wanted, ClauseSet::new(0)), 0);
        while let Some(id) = stack.pop() {
            hints += self.follow(id, &mut wanted, &mut stack);
        }
        self.wanted = wanted;
        hints
    }

    pub fn split_off(&mut self, first: ClauseId) -> Finished<'a> {
        let hints = self.hints.split_off_mut(first.index()..).unwrap_or_default();
        Finished { first, hints, exceptions: self.exceptions.split_off(&first) }
    }
}

/// Adds the clauses that `hints` propagate to `wanted`, and the new members to `news`. Returns how
/// many hints there are.
#[inline]
pub fn want_cited(hints: &Hints, wanted: &mut ClauseSet, news: &mut Vec<ClauseId>) -> u64 {
    for hint in hints.iter() {
        if !wanted.contains(hint.id()) && !hint.is_candidate() {
            wanted.insert(hint.id());
            news.push(hint.id());
        }
    }
    hints.iter().len() as u64
}
