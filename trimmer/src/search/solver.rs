//! The state that the search and its rules share: clauses, a trail with levels, and the log.
//!
//! Every stored clause is in the formula or in the log, perhaps with false root literals that the
//! stored copy lacks. Between calls the trail is at the root, and propagation there is complete.

use super::analysis::Analysis;
use super::info::{ClauseInfo, Kind};
use super::log::Log;
use super::order::Order;
use super::schedule::Schedule;
use crate::base::cancel::Cancel;
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::Proof;
use crate::propagate::{ClauseRef, Propagator, Tier};
use crate::read::steps::StepSink;

/// Why a clause holds.
#[derive(Clone, Copy)]
pub enum Justification {
    /// With the clause assumed false, this one is false too.
    Conflict(ClauseRef),
    /// A root literal satisfies it, or the root has a conflict.
    Root,
}

pub struct Solver<'a> {
    pub proof: &'a Proof,
    pub propagator: Propagator,
    pub log: Log<'a>,
    pub cancel: Cancel,
    /// Oldest first; and by variable, where among them it first occurs.
    pub clauses: Vec<ClauseRef>,
    pub first_occurrence: Vec<usize>,
    /// The trail's length at the start of each level above the root.
    pub starts: Vec<usize>,
    /// By variable: its level while it is assigned, and its value when it last was.
    pub levels: Vec<u32>,
    pub phases: Vec<Lit>,
    /// How much of the trail has its levels.
    levelled: usize,
    pub order: Order,
    pub analysis: Analysis,
    pub schedule: Schedule,
    /// Whether inactive clauses propagate above the root too.
    pub uses_inactive: bool,
    /// The lemma that a repair has come to.
    pub now: ClauseId,
    pub refuted: bool,
}

impl<'a> Solver<'a> {
    /// With no clauses, and room for the variables of `proof`.
    pub fn new(proof: &'a Proof, out: &'a mut dyn StepSink, cancel: &Cancel) -> Solver<'a> {
        let variables = proof.literal_count() / 2;
        Solver {
            proof,
            propagator: Propagator::new(proof.literal_count()),
            log: Log::new(proof, out),
            cancel: cancel.clone(),
            clauses: Vec::new(),
            first_occurrence: vec![usize::MAX; variables],
            starts: Vec::new(),
            levels: vec![0; variables],
            phases: (0..variables as u32).map(|var| !Var(var).positive()).collect(),
            levelled: 0,
            order: Order::new(variables),
            analysis: Analysis::new(variables),
            schedule: Schedule::default(),
            uses_inactive: false,
            now: ClauseId(0),
            refuted: false,
        }
    }

    /// Takes in the input clauses of the proof.
    pub fn store_inputs(&mut self) {
        let proof = self.proof;
        for id in (0..proof.inputs).map(ClauseId::at) {
            if self.is_stopped_at(id) {
                break;
            } else if !proof.is_tautology(id) {
                self.store(id, proof.clause(id), ClauseInfo::IRREDUNDANT);
            }
        }
    }

    /// Whether the call is cancelled or the log has failed. Both are for good, and whoever started
    /// the search reports them in place of its result.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.log.has_failed() || self.cancel.check().is_err()
    }

    /// The same for a loop that does little for each clause, and so looks only now and then.
    pub fn is_stopped_at(&self, id: ClauseId) -> bool {
        id.0.is_multiple_of(1024) && self.is_stopped()
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> + use<> {
        (1..self.levels.len() as u32).map(Var)
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        self.propagator.clauses().literals(clause)
    }

    #[inline]
    pub fn info(&self, clause: ClauseRef) -> ClauseInfo {
        ClauseInfo::unpack(self.propagator.clauses().stamp(clause))
    }

    #[inline]
    pub fn level(&self) -> usize {
        self.starts.len()
    }

    /// At the root: takes in a clause that the formula or the log has, and propagates.
    pub fn store(&mut self, id: ClauseId, literals: &[Lit], info: ClauseInfo) {
        debug_assert_eq!(self.level(), 0);
        if self.refuted || literals.iter().any(|lit| self.propagator.is_true(*lit)) {
            return;
        }
        let mut open = std::mem::take(&mut self.analysis.clause);
        open.clear();
        open.extend(literals.iter().filter(|lit| self.propagator.is_open(**lit)));
        match open[..] {
            [] => self.refuted = true,
            [unit] => {
                self.propagator.assign(unit, ClauseRef::NONE);
                self.refuted = self.propagate().is_some();
            }
            _ => _ = self.attach(id, &open, info),
        }
        self.analysis.clause = open;
    }

    /// Watches the first two literals that are not false, or else the first that are.
    pub fn attach(&mut self, id: ClauseId, literals: &[Lit], info: ClauseInfo) -> ClauseRef {
        let tier = if info.kind == Kind::Inactive { Tier::Second } else { Tier::First };
        let clause = self.propagator.add(id, ClauseId::NEVER, literals, tier);
        self.propagator.set_stamp(clause, info.pack());
        for lit in literals {
            let since = &mut self.first_occurrence[lit.var().index()];
            *since = self.clauses.len().min(*since);
        }
        self.clauses.push(clause);
        clause
    }

    pub fn delete(&mut self, clause: ClauseRef) {
        let info = self.info(clause);
        if info.kind != Kind::Deleted {
            let tier = if info.kind == Kind::Inactive { Tier::Second } else { Tier::First };
            self.propagator.rewatch(clause, tier, None);
            self.propagator.set_stamp(clause, ClauseInfo { kind: Kind::Deleted, ..info }.pack());
            self.log.delete(self.propagator.clauses().id(clause));
        }
    }

    /// At the root: stores every clause anew, as `update` says. No `ClauseRef` outlives this.
    pub fn collect(
        &mut self,
        mut update: impl FnMut(ClauseRef, ClauseId, ClauseInfo) -> ClauseInfo,
    ) {
        debug_assert_eq!(self.level(), 0);
        let arena = self.propagator.take_clauses();
        self.clauses.clear();
        self.first_occurrence.fill(usize::MAX);
        for clause in arena.clauses() {
            let (id, info) = (arena.id(clause), ClauseInfo::unpack(arena.stamp(clause)));
            if info.kind != Kind::Deleted {
                match update(clause, id, info) {
                    ClauseInfo { kind: Kind::Deleted, .. } => self.log.delete(id),
                    info => self.store(id, arena.literals(clause), info),
                }
            }
        }
    }

    /// By literal, the clauses with it that the root does not satisfy.
    pub fn occurrences(&self) -> Vec<Vec<ClauseRef>> {
        let mut lists = vec![Vec::new(); 2 * self.levels.len()];
        for clause in self.unsatisfied() {
            self.literals(clause).iter().for_each(|lit| lists[lit.index()].push(clause));
        }
        lists
    }

    pub fn unsatisfied(&self) -> impl Iterator<Item = ClauseRef> {
        self.clauses.iter().copied().filter(|clause| {
            self.info(*clause).kind != Kind::Deleted
                && !self.literals(*clause).iter().any(|lit| self.propagator.is_true(*lit))
        })
    }

    #[inline]
    pub fn propagate(&mut self) -> Option<ClauseRef> {
        let uses_inactive = self.uses_inactive || self.starts.is_empty();
        let conflict = if uses_inactive {
            self.propagator.propagate()
        } else {
            self.propagator.propagate_first_tier()
        };
        for lit in &self.propagator.trail()[self.levelled..] {
            self.levels[lit.var().index()] = self.starts.len() as u32;
            self.phases[lit.var().index()] = *lit;
        }
        self.levelled = self.propagator.trail().len();
        conflict
    }

    /// Opens a level with an open literal, and propagates.
    pub fn decide(&mut self, lit: Lit) -> Option<ClauseRef> {
        debug_assert!(self.propagator.is_open(lit));
        self.starts.push(self.propagator.trail().len());
        self.propagator.assign(lit, ClauseRef::NONE);
        self.propagate()
    }

    /// Opens a level with all of `clause` false, and propagates.
    pub fn assume_false(&mut self, clause: &[Lit]) -> Option<Justification> {
        self.starts.push(self.propagator.trail().len());
        for lit in clause {
            if self.refuted || self.propagator.is_true(*lit) {
                return Some(Justification::Root);
            } else if self.propagator.is_open(*lit) {
                self.propagator.assign(!*lit, ClauseRef::NONE);
            }
        }
        if self.refuted {
            Some(Justification::Root)
        } else {
            self.propagate().map(Justification::Conflict)
        }
    }

    pub fn backtrack(&mut self, level: usize) {
        if let Some(&length) = self.starts.get(level) {
            self.propagator.trail()[length..].iter().for_each(|lit| self.order.insert(lit.var()));
            self.propagator.backtrack(length);
            self.starts.truncate(level);
            self.levelled = length;
        }
    }

    /// Logs a clause that has just been assumed false, returns to the root, and stores it.
    pub fn conclude(
        &mut self,
        id: ClauseId,
        clause: &[Lit],
        justification: Justification,
        info: ClauseInfo,
    ) {
        if let Justification::Conflict(conflict) = justification {
            self.log_implied(id, clause, conflict);
        }
        self.backtrack(0);
        if let Justification::Conflict(_) = justification {
            self.store(id, clause, info);
        }
    }

    /// Adds a clause if it is RUP, and says whether it is.
    pub fn derive(&mut self, clause: &[Lit], info: ClauseInfo) -> bool {
        let justification = self.assume_false(clause);
        if let Some(justification) = justification {
            let id = self.log.fresh_id();
            self.conclude(id, clause, justification, info);
        }
        self.backtrack(0);
        justification.is_some()
    }

    /// Adds a clause that is RUP under each assignment of `splits`, and says whether it is.
    pub fn derive_by_cases(&mut self, clause: &[Lit], splits: &[Var], info: ClauseInfo) -> bool {
        if self.derive(clause, info) {
            return true;
        }
        let Some((split, rest)) = splits.split_first() else { return false };
        if !self.propagator.is_open(split.positive())
            || clause.iter().any(|lit| lit.var() == *split)
        {
            return self.derive_by_cases(clause, rest, info);
        }
        let start = self.clauses.len();
        let case = [clause, &[split.positive()]].concat();
        let other = [clause, &[!split.positive()]].concat();
        let cases = [case, other].iter().all(|case| self.derive_by_cases(case, rest, info));
        let end = self.clauses.len();
        let derived = cases && self.derive(clause, info);
        self.delete_among(start..end);
        derived
    }

    /// Turns to the variables that the proof's solver was busy with in the lemmas before `time`.
    pub fn focus_before(&mut self, time: ClauseId, lemmas: u64) {
        let first = time.0.saturating_sub(lemmas).max(self.proof.inputs as u64);
        for id in (first..time.0).map(ClauseId) {
            self.proof.clause(id).iter().for_each(|lit| self.order.bump(lit.var()));
            self.order.decay();
        }
    }

    pub fn delete_among(&mut self, places: std::ops::Range<usize>) {
        places.for_each(|at| self.delete(self.clauses[at]));
    }

    /// The formula's variables as the files number them, each with the value that it last had.
    pub fn model(&self) -> Vec<Lit> {
        let value = |var: Var| self.proof.variables.external(self.phases[var.index()]);
        let mut model: Vec<Lit> = self.variables().map(value).collect();
        model.retain(|lit| lit.var() <= self.proof.formula_variables);
        model.sort_unstable();
        model
    }
}
