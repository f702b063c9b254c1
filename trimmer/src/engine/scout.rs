//! A guess at what the core needs of a segment that the frontier has not reached yet.
//!
//! A scout takes the last lemmas of its segment to be needed, and follows hints backward as the
//! ledger would. With what the other threads post, that soon leads to nearly the real core.

use super::agenda::Agenda;
use super::bits::ClauseSet;
use super::board::{Board, Segment};
use super::verdict::{Outcome, Verdict};
use crate::base::types::ClauseId;
use crate::proof::{Origin, Proof};
use foldhash::HashMap;

/// Of this many lemmas at the top of a segment, those that outlive it are taken to be needed.
const SEEDS: usize = 500;

pub struct Scout<'p> {
    proof: &'p Proof,
    pub agenda: Agenda,
    needed: ClauseSet,
    /// How many of our needed clauses have been followed and posted, and how many of the board's
    /// have been read.
    followed: usize,
    told: usize,
    heard: usize,
    /// Lemmas that are fresh, or with our worker.
    unchecked: ClauseSet,
    /// What was found on speculation below our frontier.
    spare: HashMap<ClauseId, Outcome>,
    /// Verdicts that we are done with.
    found: Vec<Verdict>,
}

impl<'p> Scout<'p> {
    pub fn new(proof: &'p Proof, board: &Board, segment: Segment, every_lemma: bool) -> Scout<'p> {
        let unchecked = board.unchecked.clone();
        let needed = if every_lemma { unchecked.clone() } else { ClauseSet::new(proof.len()) };
        let mut agenda =
            Agenda::new(unchecked.clone(), needed.clone(), Vec::new(), ClauseId(segment.top.0 - 1));
        (agenda.floor, agenda.scouted) = (segment.floor, board.second_pass);
        let mut scout = Scout {
            proof,
            agenda,
            needed,
            followed: 0,
            told: 0,
            heard: 0,
            unchecked,
            spare: HashMap::default(),
            found: Vec::new(),
        };
        scout.listen(board);
        let seeds = if board.second_pass { 0 } else { SEEDS };
        for id in (segment.floor.0..segment.top.0).rev().take(seeds).map(ClauseId) {
            if proof.is_live(id, segment.top) {
                scout.need(id);
            }
        }
        scout
    }

    /// `None` once the segment is done.
    pub fn frontier(&self) -> Option<ClauseId> {
        Some(self.agenda.frontier).filter(|frontier| *frontier >= self.agenda.floor)
    }

    pub fn exchange(&mut self, board: &mut Board) {
        board.post_needed(&self.agenda.needed[self.told..]);
        board.post_verdicts(std::mem::take(&mut self.found));
        self.listen(board);
    }

    /// Takes in the needed clauses that are live somewhere in the rest of our segment.
    fn listen(&mut self, board: &Board) {
        for id in board.needed[self.heard..].iter().copied() {
            if id <= self.agenda.frontier && self.proof.death(id) > self.agenda.floor {
                self.need(id);
            }
        }
        (self.told, self.heard) = (self.agenda.needed.len(), board.needed.len());
    }

    /// The verdicts that are not posted yet.
    pub fn leave(mut self) -> Vec<Verdict> {
        self.found
            .extend(self.spare.into_iter().map(|(lemma, outcome)| Verdict { lemma, outcome }));
        self.found.sort_unstable_by_key(|verdict| verdict.lemma);
        self.found
    }

    #[inline]
    fn need(&mut self, id: ClauseId) {
        if !self.needed.contains(id) {
            self.needed.insert(id);
            self.agenda.needed.push(id);
        }
    }

    /// Follows the hints of needed lemmas, and moves our frontier as far as it can go.
    pub fn absorb(&mut self, verdicts: Vec<Verdict>) {
        for Verdict { lemma, outcome } in verdicts {
            self.unchecked.remove(lemma);
            if self.needed.contains(lemma) {
                self.follow(lemma, outcome);
            } else if lemma > self.agenda.frontier {
                self.found.push(Verdict { lemma, outcome });
            } else {
                self.spare.insert(lemma, outcome);
            }
        }
        while let Some(&id) = self.agenda.needed.get(self.followed) {
            self.followed += 1;
            if let Some(outcome) = self.spare.remove(&id) {
                self.follow(id, outcome);
            } else if self.proof.origin(id) == Origin::Derived {
                self.proof.derivation(id).for_each(|hint| self.need(hint));
            } else {
                self.agenda.want(id);
            }
        }
        while let Some(lemma) = self.frontier() {
            if self.needed.contains(lemma) {
                if self.unchecked.contains(lemma) {
                    return;
                }
                self.agenda.count_check(true);
            } else if let Some(outcome) = self.spare.remove(&lemma) {
                self.agenda.count_check(false);
                self.found.push(Verdict { lemma, outcome });
            }
            self.agenda.frontier = ClauseId(lemma.0 - 1);
        }
    }

    fn follow(&mut self, lemma: ClauseId, outcome: Outcome) {
        if let Some(hints) = outcome.hints() {
            hints.before_groups(|hint| self.need(hint));
        }
        self.found.push(Verdict { lemma, outcome });
    }
}
