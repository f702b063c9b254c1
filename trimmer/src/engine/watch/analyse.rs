//! From a conflict to hints. They are collected last first.

use super::{Conflict, Seen, TRUE, WatchEngine};
use crate::base::types::{ClauseId, Lit};
use crate::engine::arena::ClauseRef;
use crate::proof::hints::Hint;

impl WatchEngine<'_> {
    #[inline]
    fn see(&mut self, lit: Lit) {
        let seen = &mut self.seen[lit.var().index()];
        if *seen == Seen::No {
            *seen = Seen::Yes;
            if self.proof.unit(!lit) < self.core.time {
                self.cited_roots.push(!lit);
            }
        }
    }

    fn cite(&mut self, clause: ClauseRef, hints: &mut Vec<Hint>) {
        hints.push(Hint::clause(self.core.arena.id(clause)));
        if self.core.arena.stamp(clause) == 0 {
            self.promotions.push(clause);
        }
        self.core.arena.set_stamp(clause, self.clock);
        for at in 0..self.core.arena.literals(clause).len() {
            self.see(self.core.arena.literals(clause)[at]);
        }
    }

    /// Starts the analysis of the lemma's own conflict.
    pub(super) fn blame(&mut self, conflict: Conflict, hints: &mut Vec<Hint>) {
        match conflict {
            Conflict::Clause(clause) => self.cite(clause, hints),
            Conflict::Assumption(lit) => hints.push(Hint::clause(self.proof.unit(lit))),
        }
    }

    /// Cites the reasons of the seen variables that were assigned from `level` on.
    fn explain(&mut self, level: usize, hints: &mut Vec<Hint>) {
        for at in (level..self.core.trail.len()).rev() {
            let var = self.core.trail[at].var().index();
            if self.seen[var] == Seen::Yes && self.core.reasons[var] != ClauseRef::NONE {
                self.cite(self.core.reasons[var], hints);
                self.seen[var] = Seen::No;
            }
        }
    }

    /// Cites whatever else the conflicts since `enter` rest on: the lemma's first hints.
    pub fn explain_rest(&mut self, hints: &mut Vec<Hint>) {
        self.explain(0, hints);
        while let Some(lit) = self.cited_roots.pop() {
            self.seen[lit.var().index()] = Seen::No;
            hints.push(Hint::clause(self.proof.unit(lit)));
        }
    }

    /// On top of a lemma entered without conflict: assumes `image` false and propagates. On a
    /// conflict, appends the group's hints in order, and leaves to `explain_rest` what they share
    /// with other groups. The assumptions stay until `backtrack`. `shortcut` may know a clause
    /// that is false at once.
    pub fn refute_image(
        &mut self,
        image: &[Lit],
        shortcut: impl FnOnce(&Self) -> Option<ClauseId>,
        hints: &mut Vec<Hint>,
    ) -> bool {
        let level = self.level();
        let is_free = |lit: &&Lit| {
            self.core.values[**lit] == TRUE && self.seen[lit.var().index()] != Seen::No
        };
        if image.iter().any(|lit| is_free(&lit)) {
            return true;
        }
        if image.iter().all(|lit| self.core.values[*lit] != TRUE)
            && let Some(id) = shortcut(self)
        {
            hints.push(Hint::clause(id));
            self.proof
                .clause(id)
                .iter()
                .filter(|lit| !image.contains(lit))
                .for_each(|lit| self.see(*lit));
            return true;
        }
        match self.assume_false(image).or_else(|| self.propagate()) {
            None => return false,
            Some(Conflict::Assumption(lit)) => self.see(!lit),
            Some(Conflict::Clause(clause)) => {
                let (start, mut given) = (hints.len(), std::mem::take(&mut self.given));
                given.extend(image.iter().filter(|lit| self.seen[lit.var().index()] == Seen::No));
                given.iter().for_each(|lit| self.seen[lit.var().index()] = Seen::Given);
                self.cite(clause, hints);
                self.explain(level, hints);
                given.drain(..).for_each(|lit| self.seen[lit.var().index()] = Seen::No);
                self.given = given;
                hints[start..].reverse();
            }
        }
        true
    }
}
