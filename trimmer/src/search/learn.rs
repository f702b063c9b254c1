//! From a conflict to a clause at its first unique implication point, and to that clause's hints.

use super::analysis::Mark;
use super::info::{ClauseInfo, Kind};
use super::solver::Solver;
use crate::base::types::{ClauseId, Lit, Var};
use crate::propagate::{ClauseRef, Tier};

/// Minimisation looks no further back than this many reasons.
const DEEPEST: u32 = 200;

impl Solver<'_> {
    /// Learns from a conflict on a level with one decision, jumps back, and assigns the literal
    /// that the new clause forces. Returns its glue.
    pub fn learn(&mut self, conflict: ClauseRef) -> usize {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        self.resolve(conflict, &mut clause);
        self.analysis.glue(&clause, &self.levels);
        let asserted = clause[0];
        clause.retain(|lit| *lit == asserted || !self.follows_from_clause(lit.var(), 0));
        self.analysis.unmark();
        let (glue, id) = (self.analysis.glue(&clause, &self.levels), self.log.fresh_id());
        self.log_implied(id, &clause, conflict);

        let level = |at: &usize| self.levels[clause[*at].var().index()] as usize;
        let latest = (1..clause.len()).max_by_key(level);
        self.backtrack(latest.as_ref().map_or(0, level));
        let reason = latest.map_or(ClauseRef::NONE, |latest| {
            clause.swap(1, latest);
            self.attach(id, &clause, ClauseInfo::learned(glue))
        });
        self.propagator.assign(asserted, reason);
        self.order.decay();
        self.analysis.clause = clause;
        glue
    }

    /// Resolves until one literal of the last level is left, which comes first in `clause`.
    fn resolve(&mut self, mut reason: ClauseRef, clause: &mut Vec<Lit>) {
        clause.clear();
        clause.push(Lit::FALSE);
        let (last_level, mut open, mut at) =
            (self.level() as u32, 0, self.propagator.trail().len());
        loop {
            self.update_glue(reason);
            for lit in self.propagator.clauses().literals(reason) {
                let (var, level) = (lit.var(), self.levels[lit.var().index()]);
                if level > 0 && self.analysis.marks[var.index()] == Mark::None {
                    self.analysis.mark(var, Mark::Seen);
                    self.order.bump(var);
                    if level == last_level { open += 1 } else { clause.push(*lit) }
                }
            }
            let is_seen = |lit: &Lit| self.analysis.marks[lit.var().index()] == Mark::Seen;
            at =
                self.propagator.trail()[..at].iter().rposition(is_seen).expect("a literal is open");
            let lit = self.propagator.trail()[at];
            open -= 1;
            if open == 0 {
                clause[0] = !lit;
                return;
            }
            reason = self.propagator.reason(lit.var());
        }
    }

    #[inline]
    fn update_glue(&mut self, clause: ClauseRef) {
        let info = self.info(clause);
        if info.glue > 2 {
            let glue = self.analysis.glue(self.propagator.clauses().literals(clause), &self.levels);
            self.propagator
                .set_stamp(clause, ClauseInfo { glue: info.glue.min(glue as u32), ..info }.pack());
        }
    }

    /// Whether the rest of the clause being learned implies this variable's value.
    fn follows_from_clause(&mut self, var: Var, depth: u32) -> bool {
        let (level, mark) = (self.levels[var.index()], self.analysis.marks[var.index()]);
        if level == 0 || (depth > 0 && mark != Mark::None) {
            return mark != Mark::NotImplied;
        }
        let reason = self.propagator.reason(var);
        let is_clause_level = self.analysis.level_rounds[level as usize] == self.analysis.rounds;
        if reason == ClauseRef::NONE || !is_clause_level || depth > DEEPEST {
            return false;
        }
        let follows = (0..self.literals(reason).len()).all(|at| {
            let other = self.literals(reason)[at].var();
            other == var || self.follows_from_clause(other, depth + 1)
        });
        if depth > 0 {
            self.analysis.mark(var, if follows { Mark::Seen } else { Mark::NotImplied });
        }
        follows
    }

    /// Logs a false clause with the reasons that lead from it to `conflict`, and counts them used.
    pub fn log_implied(&mut self, id: ClauseId, clause: &[Lit], conflict: ClauseRef) {
        for lit in clause {
            self.analysis.mark(lit.var(), Mark::Seen);
        }
        self.analysis.hints.clear();
        let (mut reason, mut from) = (conflict, 0);
        loop {
            let is_new = |lit: &Lit| {
                let var = lit.var().index();
                self.analysis.marks[var] == Mark::None && self.levels[var] > 0
            };
            if let Some(skipped) = self.literals(reason)[from..].iter().position(is_new) {
                let var = self.literals(reason)[from + skipped].var();
                self.analysis.mark(var, Mark::Seen);
                self.analysis.stack.push((reason, from + skipped + 1));
                (reason, from) = (self.propagator.reason(var), 0);
                continue;
            }
            self.cite(reason);
            let Some(above) = self.analysis.stack.pop() else { break };
            (reason, from) = above;
        }
        self.analysis.unmark();
        self.log.add(id, clause, &self.analysis.hints);
    }

    /// An inactive clause that is of use once tends to be of use again.
    #[inline]
    fn cite(&mut self, clause: ClauseRef) {
        let mut info = ClauseInfo { used: true, ..self.info(clause) };
        if info.kind == Kind::Inactive {
            info.kind = Kind::Irredundant;
            self.propagator.rewatch(clause, Tier::Second, Some(Tier::First));
        }
        self.propagator.set_stamp(clause, info.pack());
        self.analysis.hints.push(self.propagator.clauses().id(clause));
    }
}
