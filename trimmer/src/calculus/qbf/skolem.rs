//! Skolem functions from a satisfaction proof, which is undone step by step from its end.
//!
//! Invariant: the functions satisfy the clauses that are live at the step reached, and each reads
//! only inputs that are outer to its variable. At the end no clause is live, so any functions do.
//! Only E1 brings back a clause that they may falsify, and it says how to update the pivot's.

use super::aig::{Aig, Circuit, Wire};
use super::formula::Level;
use super::{Rule, TrimmedQrat};
use crate::base::types::{ClauseId, Lit, Var};
use std::collections::BTreeSet;

struct Extractor<'t> {
    trimmed: &'t TrimmedQrat,
    aig: Aig,
    /// By existential variable.
    functions: Vec<Wire>,
    /// The levels of the inputs that the functions may read.
    read: BTreeSet<Level>,
}

pub fn extract(trimmed: &TrimmedQrat) -> Circuit {
    let TrimmedQrat { qrat, prefix, steps, .. } = trimmed;
    let functions = vec![Wire::FALSE; prefix.0.len()];
    let mut extractor = Extractor { trimmed, aig: Aig::new(), functions, read: BTreeSet::new() };
    for step in steps.list.iter().rev() {
        if let Rule::Existential { clause, pivot, barrier } = step.rule {
            let candidates = steps.hints(step).iter().filter(|hint| hint.is_candidate());
            let candidates = Vec::from_iter(candidates.map(|hint| hint.id()));
            let all = candidates.iter().chain([&clause]).flat_map(|id| qrat.formula.clause(*id));
            let levels = all.map(|lit| prefix.level(*lit));
            let deepest = levels.filter(|level| !level.is_universal() && *level < barrier).max();
            extractor.unmerge(prefix.level(pivot), deepest.unwrap_or(prefix.level(pivot)));
            extractor.update_function(clause, pivot, barrier, &candidates);
        }
    }
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for (var, level) in (0..).map(Var).zip(&qrat.formula.prefix.0) {
        match *level {
            Level::NONE => {}
            _ if level.is_universal() => inputs.push(extractor.external(var)),
            _ => outputs.push((extractor.external(var), extractor.functions[var.index()])),
        }
    }
    inputs.sort_unstable();
    outputs.sort_unstable();
    Circuit { aig: extractor.aig, inputs, outputs }
}

impl Extractor<'_> {
    fn external(&self, var: Var) -> Var {
        self.trimmed.qrat.formula.store.variables.external(var.positive()).var()
    }

    /// No live clause has the universals between two merged levels, so the functions still do
    /// their job with those false. Then the pivot may read the functions of the deeper level.
    fn unmerge(&mut self, level: Level, deeper: Level) {
        let skipped: Vec<Level> = self.read.range(level..deeper).copied().collect();
        if !skipped.is_empty() {
            let levels = (0..).map(Var).zip(&self.trimmed.prefix.0);
            let inputs = levels.filter(|(_, level)| skipped.binary_search(level).is_ok());
            let inputs: BTreeSet<Var> = inputs.map(|(var, _)| self.external(var)).collect();
            self.aig.restrict(&mut self.functions, |var| inputs.contains(&var));
            skipped.iter().for_each(|level| _ = self.read.remove(level));
        }
    }

    /// Makes the pivot true where the clause's outer part is false and every candidate's is true.
    /// The first implies the second for a candidate with no group, and for all of them where the
    /// clause is false: so if the pivot can see the whole clause, the candidates need no test.
    fn update_function(
        &mut self,
        id: ClauseId,
        pivot: Lit,
        barrier: Level,
        candidates: &[ClauseId],
    ) {
        let (clause_holds, is_whole) = self.outer_part(id, pivot, barrier);
        let mut condition = !clause_holds;
        for candidate in candidates.iter().filter(|_| !is_whole) {
            let (candidate_holds, _) = self.outer_part(*candidate, pivot, barrier);
            condition = self.aig.and(condition, candidate_holds);
        }
        let old = self.value(pivot);
        self.functions[pivot.var().index()] =
            self.aig.or(old, condition).negated_if(pivot.is_negative());
    }

    /// The disjunction of a clause's other literals that the pivot may read, and whether that is
    /// all of them.
    fn outer_part(&mut self, id: ClauseId, pivot: Lit, barrier: Level) -> (Wire, bool) {
        let TrimmedQrat { qrat, prefix, .. } = self.trimmed;
        let (mut part, mut is_whole) = (Wire::FALSE, true);
        for lit in qrat.formula.clause(id).iter().filter(|lit| lit.var() != pivot.var()) {
            let bound = if prefix.is_universal(*lit) { prefix.level(pivot) } else { barrier };
            if prefix.level(*lit) < bound {
                let value = self.value(*lit);
                part = self.aig.or(part, value);
            } else {
                is_whole = false;
            }
        }
        (part, is_whole)
    }

    fn value(&mut self, lit: Lit) -> Wire {
        let level = self.trimmed.prefix.level(lit);
        let positive = if level.is_universal() {
            self.read.insert(level);
            self.aig.input(self.external(lit.var()))
        } else {
            self.functions[lit.var().index()]
        };
        positive.negated_if(lit.is_negative())
    }
}
