//! From a conflict to hints. They are collected last first.

use super::{Conflict, Seen, TRUE, WatchEngine, assume_false};
use crate::base::types::{ClauseId, Lit};
use crate::engine::bits::ClauseSet;
use crate::proof::hints::Hint;
use crate::propagate::arena::ClauseRef;

impl WatchEngine<'_> {
    #[inline]
    fn see(&mut self, lit: Lit) {
        let seen = &mut self.seen[lit.var().index()];
        if *seen == Seen::No {
            *seen = Seen::Yes;
            if self.intake.set.unit(!lit) < self.core.time {
                self.cited_roots.push(!lit);
            }
        }
    }

    fn cite(&mut self, clause: ClauseRef, hints: &mut Vec<Hint>) {
        hints.push(Hint::clause(self.core.arena.id(clause)));
        if self.core.arena.stamp(clause) == 0 {
            self.promotions.push(clause);
        }
        self.core.arena.set_stamp(clause, self.intake.set.now);
        for at in 0..self.core.arena.literals(clause).len() {
            self.see(self.core.arena.literals(clause)[at]);
        }
    }

    /// Starts the analysis of the lemma's own conflict.
    pub(super) fn blame(&mut self, conflict: Conflict, hints: &mut Vec<Hint>) {
        match conflict {
            Conflict::Clause(clause) => self.cite(clause, hints),
            Conflict::Assumption(lit) => hints.push(Hint::clause(self.intake.set.unit(lit))),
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
            hints.push(Hint::clause(self.intake.set.unit(lit)));
        }
    }

    /// On top of a lemma entered without conflict: assumes `image` false and propagates. On a
    /// conflict, appends the group's hints in order, and leaves to `explain_rest` what they share
    /// with other groups. The assumptions stay until `backtrack`.
    pub fn refute_image(
        &mut self,
        image: &[Lit],
        hints: &mut Vec<Hint>,
        needed: &ClauseSet,
    ) -> bool {
        self.core.work.candidates += 1;
        if self.cite_true_literal(image) {
            return true;
        }
        let level = self.level();
        let conflict = assume_false(&mut self.core, &self.image).or_else(|| self.propagate(needed));
        self.seen.resize(self.core.reasons.len(), Seen::No);
        if let Some(Conflict::Clause(clause)) = conflict {
            self.explain_group(clause, level, hints);
        }
        conflict.is_some()
    }

    /// Whether a literal of `image` is true. If so, `explain_rest` will derive one. Either way,
    /// `self.image` is then the image in the engine's own numbering.
    #[inline]
    pub fn cite_true_literal(&mut self, image: &[Lit]) -> bool {
        self.image.clear();
        self.image.extend(image.iter().map(|lit| self.intake.local(&mut self.core, *lit)));
        self.seen.resize(self.core.reasons.len(), Seen::No);
        let mut true_ones = self.image.iter().filter(|lit| self.core.values[**lit] == TRUE);
        if true_ones.clone().any(|lit| self.seen[lit.var().index()] != Seen::No) {
            return true;
        }
        let Some(&lit) = true_ones.next() else { return false };
        self.see(!lit);
        true
    }

    /// Whether a clause has a false literal that no hint so far rests on.
    #[inline]
    pub fn has_uncited_literal(&self, id: ClauseId) -> bool {
        let is_cited = |lit: Lit| {
            let seen =
                self.intake.set.find_local(lit).and_then(|it| self.seen.get(it.var().index()));
            seen.is_some_and(|seen| *seen != Seen::No)
        };
        self.proof.clause(id).iter().any(|lit| self.is_false(*lit) && !is_cited(*lit))
    }

    /// Each literal of the clause is in `image`, or false. `explain_rest` will derive the latter.
    pub fn cite_false_literals(&mut self, id: ClauseId, image: &[Lit]) {
        self.image.clear();
        self.image.extend(image);
        self.image.sort_unstable();
        for lit in self.proof.clause(id) {
            if self.is_false(*lit) && self.image.binary_search(lit).is_err() {
                let lit = self.intake.local(&mut self.core, *lit);
                self.seen.resize(self.core.reasons.len(), Seen::No);
                self.see(lit);
            }
        }
    }

    /// Appends, in order, the hints that lead from the image at `level` to the conflict.
    fn explain_group(&mut self, conflict: ClauseRef, level: usize, hints: &mut Vec<Hint>) {
        let start = hints.len();
        self.image.retain(|lit| self.seen[lit.var().index()] == Seen::No);
        self.image.iter().for_each(|lit| self.seen[lit.var().index()] = Seen::Given);
        self.cite(conflict, hints);
        self.explain(level, hints);
        self.image.iter().for_each(|lit| self.seen[lit.var().index()] = Seen::No);
        hints[start..].reverse();
    }
}
