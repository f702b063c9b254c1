//! The marks and buffers of conflict analysis.

use crate::base::types::{ClauseId, Lit, Var};
use crate::propagate::ClauseRef;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    None,
    /// In the clause, or implied by its literals.
    Seen,
    NotImplied,
}

/// Buffers. No variable is marked between calls.
pub struct Analysis {
    pub clause: Vec<Lit>,
    pub marks: Vec<Mark>,
    marked: Vec<Var>,
    /// By level: the last count of `rounds` at which a clause had a literal there.
    pub level_rounds: Vec<u64>,
    pub rounds: u64,
    pub hints: Vec<ClauseId>,
    pub stack: Vec<(ClauseRef, usize)>,
}

impl Analysis {
    pub fn new(variables: usize) -> Analysis {
        Analysis {
            clause: Vec::new(),
            marks: vec![Mark::None; variables],
            marked: Vec::new(),
            level_rounds: vec![0; variables + 2],
            rounds: 0,
            hints: Vec::new(),
            stack: Vec::new(),
        }
    }

    #[inline]
    pub fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }

    pub fn unmark(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = Mark::None);
    }

    /// Counts the levels of a clause, and notes them.
    pub fn glue(&mut self, clause: &[Lit], levels: &[u32]) -> usize {
        self.rounds += 1;
        let is_new = |lit: &&Lit| {
            let round = &mut self.level_rounds[levels[lit.var().index()] as usize];
            std::mem::replace(round, self.rounds) != self.rounds
        };
        clause.iter().filter(is_new).count()
    }
}
