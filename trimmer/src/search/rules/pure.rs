//! Pure literals. Each is a RAT step with no candidates.

use crate::base::types::Lit;
use crate::search::info::{ClauseInfo, Kind};
use crate::search::solver::Solver;

impl Solver<'_> {
    /// Learned clauses do not count against a literal: those with its negation are deleted.
    pub(super) fn assign_pure_literals(&mut self) {
        let lists = self.occurrences();
        let mut waiting: Vec<Lit> = (2..lists.len() as u32).map(Lit).collect();
        while let Some(lit) = waiting.pop().filter(|_| !self.is_stopped()) {
            let counts = |clause: &_| {
                matches!(self.info(*clause).kind, Kind::Irredundant | Kind::Inactive)
                    && !self.literals(*clause).iter().any(|lit| self.propagator.is_true(*lit))
            };
            let occurs = |lit: Lit| lists[lit.index()].iter().any(counts);
            if self.refuted || !self.propagator.is_open(lit) || !occurs(lit) || occurs(!lit) {
                continue;
            }
            lists[(!lit).index()].iter().for_each(|clause| self.delete(*clause));
            let id = self.log.fresh_id();
            self.log.add(id, &[lit], &[]);
            self.store(id, &[lit], ClauseInfo::IRREDUNDANT);
            for clause in &lists[lit.index()] {
                waiting.extend(self.literals(*clause).iter().map(|other| !*other));
            }
        }
    }
}
