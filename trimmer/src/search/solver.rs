//! The state that the search and its rules share: clauses, a trail with levels, and the log.
//!
//! Every stored clause is in the formula or in the log, perhaps with false root literals that the
//! stored copy lacks. Between calls the trail is at the root, and propagation there is complete.

use super::cdcl::Schedule;
use super::info::{Info, Kind};
use super::learn::Analysis;
use super::log::Log;
use super::order::Order;
use crate::base::cancel::Cancel;
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::Proof;
use crate::propagate::{ClauseRef, Propagator, Tier};
use crate::read::steps::StepSink;

/// Why a clause holds.
#[derive(Clone, Copy)]
pub enum Why {
    /// With the clause assumed false, this one is false too.
    Conflict(ClauseRef),
    /// A root literal satisfies it, or the root has a conflict.
    Root,
}

pub struct Solver<'a> {
    pub proof: &'a Proof,
    pub core: Propagator,
    pub log: Log<'a>,
    pub cancel: Cancel,
    /// Oldest first; and by variable, where among them it first occurs.
    pub clauses: Vec<ClauseRef>,
    pub since: Vec<usize>,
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
    /// Whether parked clauses propagate above the root too.
    pub wide: bool,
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
            core: Propagator::new(proof.literal_count()),
            log: Log::new(proof, out),
            cancel: cancel.clone(),
            clauses: Vec::new(),
            since: vec![usize::MAX; variables],
            starts: Vec::new(),
            levels: vec![0; variables],
            phases: (0..variables as u32).map(|var| !Var(var).positive()).collect(),
            levelled: 0,
            order: Order::new(variables),
            analysis: Analysis::new(variables),
            schedule: Schedule::default(),
            wide: false,
            now: ClauseId(0),
            refuted: false,
        }
    }

    /// With the input clauses of `proof`.
    pub fn of_formula(proof: &'a Proof, out: &'a mut dyn StepSink, cancel: &Cancel) -> Solver<'a> {
        let mut solver = Solver::new(proof, out, cancel);
        let inputs = (0..proof.inputs).map(ClauseId::at).filter(|id| !proof.is_tautology(*id));
        for id in inputs {
            if solver.is_stopped_at(id) {
                break;
            }
            solver.store(id, proof.clause(id), Info::KEPT);
        }
        solver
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
        self.core.clauses().literals(clause)
    }

    #[inline]
    pub fn info(&self, clause: ClauseRef) -> Info {
        Info::unpack(self.core.clauses().stamp(clause))
    }

    #[inline]
    pub fn level(&self) -> usize {
        self.starts.len()
    }

    /// At the root: takes in a clause that the formula or the log has, and propagates.
    pub fn store(&mut self, id: ClauseId, literals: &[Lit], info: Info) {
        if self.refuted || literals.iter().any(|lit| self.core.is_true(*lit)) {
            return;
        }
        let mut open = std::mem::take(&mut self.analysis.clause);
        open.clear();
        open.extend(literals.iter().filter(|lit| self.core.is_open(**lit)));
        match open[..] {
            [] => self.refuted = true,
            [unit] => {
                self.core.assign(unit, ClauseRef::NONE);
                self.refuted = self.propagate().is_some();
            }
            _ => _ = self.attach(id, &open, info),
        }
        self.analysis.clause = open;
    }

    /// Watches the first two literals that are not false, or else the first that are.
    pub fn attach(&mut self, id: ClauseId, literals: &[Lit], info: Info) -> ClauseRef {
        let tier = if info.kind == Kind::Parked { Tier::Second } else { Tier::First };
        let clause = self.core.add(id, ClauseId::NEVER, literals, tier);
        self.core.set_stamp(clause, info.pack());
        for lit in literals {
            let since = &mut self.since[lit.var().index()];
            *since = self.clauses.len().min(*since);
        }
        self.clauses.push(clause);
        clause
    }

    pub fn delete(&mut self, clause: ClauseRef) {
        let info = self.info(clause);
        if info.kind != Kind::Gone {
            let tier = if info.kind == Kind::Parked { Tier::Second } else { Tier::First };
            self.core.rewatch(clause, tier, None);
            self.core.set_stamp(clause, Info { kind: Kind::Gone, ..info }.pack());
            self.log.delete(self.core.clauses().id(clause));
        }
    }

    /// At the root: stores every clause anew, as `fate` says. No `ClauseRef` outlives this.
    pub fn collect(&mut self, mut fate: impl FnMut(ClauseRef, ClauseId, Info) -> Info) {
        let arena = self.core.take_clauses();
        self.clauses.clear();
        self.since.fill(usize::MAX);
        for clause in arena.clauses() {
            let (id, info) = (arena.id(clause), Info::unpack(arena.stamp(clause)));
            if info.kind != Kind::Gone {
                match fate(clause, id, info) {
                    Info { kind: Kind::Gone, .. } => self.log.delete(id),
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
            self.info(*clause).kind != Kind::Gone
                && !self.literals(*clause).iter().any(|lit| self.core.is_true(*lit))
        })
    }

    #[inline]
    pub fn propagate(&mut self) -> Option<ClauseRef> {
        let wide = self.wide || self.starts.is_empty();
        let conflict = if wide { self.core.propagate() } else { self.core.propagate_first_tier() };
        for lit in &self.core.trail()[self.levelled..] {
            self.levels[lit.var().index()] = self.starts.len() as u32;
            self.phases[lit.var().index()] = *lit;
        }
        self.levelled = self.core.trail().len();
        conflict
    }

    /// Opens a level with an open literal, and propagates.
    pub fn decide(&mut self, lit: Lit) -> Option<ClauseRef> {
        self.starts.push(self.core.trail().len());
        self.core.assign(lit, ClauseRef::NONE);
        self.propagate()
    }

    /// Opens a level with all of `clause` false, and propagates.
    pub fn assume_false(&mut self, clause: &[Lit]) -> Option<Why> {
        self.starts.push(self.core.trail().len());
        for lit in clause {
            if self.refuted || self.core.is_true(*lit) {
                return Some(Why::Root);
            } else if self.core.is_open(*lit) {
                self.core.assign(!*lit, ClauseRef::NONE);
            }
        }
        if self.refuted { Some(Why::Root) } else { self.propagate().map(Why::Conflict) }
    }

    pub fn backtrack(&mut self, level: usize) {
        if let Some(&length) = self.starts.get(level) {
            self.core.trail()[length..].iter().for_each(|lit| self.order.insert(lit.var()));
            self.core.backtrack(length);
            self.starts.truncate(level);
            self.levelled = length;
        }
    }

    /// Logs a clause that has just been assumed false, returns to the root, and stores it.
    pub fn conclude(&mut self, id: ClauseId, clause: &[Lit], why: Why, info: Info) {
        if let Why::Conflict(conflict) = why {
            self.log_implied(id, clause, conflict);
        }
        self.backtrack(0);
        if let Why::Conflict(_) = why {
            self.store(id, clause, info);
        }
    }

    /// Adds a clause if it is RUP, and says whether it is.
    pub fn derive(&mut self, clause: &[Lit], info: Info) -> bool {
        let why = self.assume_false(clause);
        if let Some(why) = why {
            let id = self.log.fresh_id();
            self.conclude(id, clause, why, info);
        }
        self.backtrack(0);
        why.is_some()
    }

    /// Adds a clause that is RUP under each assignment of `splits`, and says whether it is.
    pub fn derive_by_cases(&mut self, clause: &[Lit], splits: &[Var], info: Info) -> bool {
        if self.derive(clause, info) {
            return true;
        }
        let Some((split, rest)) = splits.split_first() else { return false };
        if !self.core.is_open(split.positive()) || clause.iter().any(|lit| lit.var() == *split) {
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
