//! The watch engine: one lemma at a time, by two watched literals.
//!
//! It holds every clause that is live somewhere between the frontier and the earliest lemma seen,
//! and tests a clause's lifetime only when the clause is about to propagate. Root literals that
//! hold all through that window are the *base*: always assigned, never watched, never on the
//! trail.

mod analyse;
mod propagate;
mod propagator;

pub use propagator::{Propagator, Tier};

use super::arena::ClauseRef;
use super::bits::ClauseSet;
use super::work::Work;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::hints::{Hint, Hints};
use propagator::{FALSE, TRUE};

/// A clause leaves the first tier when this many lemmas have done without it.
const RECENT: u32 = 3000;
/// The lists are rebuilt after this many ticks for each clause in them.
const REBUILD_TICKS: u64 = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Seen {
    No,
    /// The conflict rests on this variable.
    Yes,
    /// The step assumes this variable, so it needs no hint.
    Given,
}

/// What ends propagation.
#[derive(Clone, Copy)]
pub enum Conflict {
    Clause(ClauseRef),
    /// This literal is assumed false, but is true.
    Assumption(Lit),
}

pub struct WatchEngine<'p> {
    proof: &'p Proof,
    core: Propagator,
    /// Unit clauses that are not root units.
    units: Vec<ClauseRef>,
    seen: Vec<Seen>,
    /// How many of the proof's root literals are the base.
    base: usize,
    /// Root literals that the conflict rests on, and clauses of the second tier.
    cited_roots: Vec<Lit>,
    promotions: Vec<ClauseRef>,
    given: Vec<Lit>,
    scratch: Vec<Hint>,
    /// Counts lemmas. A clause's stamp is the count at its last use, or 0 in the second tier.
    clock: u32,
    rebuild_at: (u64, usize),
}

impl<'p> WatchEngine<'p> {
    pub fn new(proof: &'p Proof) -> WatchEngine<'p> {
        let variables = proof.literal_count() / 2;
        let mut engine = WatchEngine {
            proof,
            core: Propagator::new(proof.literal_count()),
            units: Vec::new(),
            seen: vec![Seen::No; variables],
            base: proof.roots.len(),
            cited_roots: Vec::new(),
            given: Vec::new(),
            promotions: Vec::new(),
            scratch: Vec::new(),
            clock: 1,
            rebuild_at: (0, 0),
        };
        proof.roots.iter().for_each(|root| engine.core.set(root.lit, TRUE));
        engine.seen[0] = Seen::Given;
        engine
    }

    /// Prepares for lemmas from `top` down to `bottom`. No later call may have a higher `top`.
    pub fn cover(&mut self, top: ClauseId, bottom: ClauseId, needed: &ClauseSet) {
        self.core.top = top;
        while let Some(root) =
            self.proof.roots[..self.base].last().filter(|root| root.unit >= bottom)
        {
            self.core.set(root.lit, 0);
            self.base -= 1;
        }
        let arrivals = self.core.arena.admit(self.proof, top, bottom);
        for clause in arrivals.iter().copied() {
            let first_tier = needed.contains(self.core.arena.id(clause));
            self.core.arena.set_stamp(clause, if first_tier { self.clock } else { 0 });
        }
        self.attach_all(&arrivals);
        if self.rebuild_at == (0, 0) {
            self.plan_rebuild(self.core.arena.clauses().count());
        } else if self.core.work.watch_ticks() > self.rebuild_at.0
            || self.core.arena.size() > self.rebuild_at.1
        {
            self.rebuild();
        }
    }

    /// Drops the clauses born too late, and demotes those not used lately.
    fn rebuild(&mut self) {
        self.core.unwatch_all();
        self.units.clear();
        self.core.arena.compact(self.core.top, |_| {});
        let clauses: Vec<ClauseRef> = self.core.arena.clauses().collect();
        for clause in clauses.iter().copied() {
            if self.clock.wrapping_sub(self.core.arena.stamp(clause)) > RECENT {
                self.core.arena.set_stamp(clause, 0);
            }
        }
        self.attach_all(&clauses);
        self.plan_rebuild(clauses.len());
    }

    fn plan_rebuild(&mut self, clauses: usize) {
        let patience = REBUILD_TICKS * (clauses as u64 + 100);
        self.rebuild_at =
            (self.core.work.watch_ticks() + patience, 3 * self.core.arena.size() / 2 + 4096);
    }

    /// Short clauses go first into each list.
    fn attach_all(&mut self, clauses: &[ClauseRef]) {
        self.core.work.watch_upkeep += clauses.len() as u64;
        let mut by_length: [Vec<ClauseRef>; 5] = Default::default();
        for clause in clauses.iter().copied() {
            by_length[self.core.arena.literals(clause).len().min(4)].push(clause);
        }
        self.units.extend(by_length[..2].iter().flatten());
        for clauses in &by_length[2..] {
            for (at, clause) in clauses.iter().copied().enumerate() {
                self.core.prefetch_lists(&clauses[at..]);
                let is_recent = self.core.arena.stamp(clause) != 0;
                self.core.attach(clause, if is_recent { Tier::First } else { Tier::Second });
            }
        }
    }

    /// Moves the clauses that the last lemma used into the first tier.
    fn promote(&mut self) {
        while let Some(clause) = self.promotions.pop() {
            self.core.rewatch(clause, Tier::Second, Some(Tier::First));
        }
    }

    fn propagate(&mut self) -> Option<Conflict> {
        self.core.propagate().map(Conflict::Clause)
    }

    pub fn work(&self) -> Work {
        self.core.work
    }

    pub fn work_mut(&mut self) -> &mut Work {
        &mut self.core.work
    }

    /// The size of the clauses held.
    pub fn words(&self) -> usize {
        self.core.arena.size()
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.core.values[lit] == FALSE
    }

    pub fn level(&self) -> usize {
        self.core.trail.len()
    }

    pub fn trail(&self) -> &[Lit] {
        &self.core.trail
    }

    /// Undoes the trail down to a length at which propagation was complete.
    pub fn backtrack(&mut self, level: usize) {
        self.core.backtrack(level);
    }

    /// Assumes a lemma false, at its own time, and propagates. `leave` undoes it.
    pub fn enter(&mut self, lemma: ClauseId) -> Option<Conflict> {
        let proof = self.proof;
        self.core.time = lemma;
        self.clock = self.clock.wrapping_add(1).max(1);
        self.core.work.watch_lemmas += 1;
        let roots = proof.roots[self.base..].iter().take_while(|root| root.unit < lemma);
        roots.for_each(|root| self.core.imply(root.lit, ClauseRef::NONE));
        proof.clause(lemma).iter().for_each(|lit| self.seen[lit.var().index()] = Seen::Given);
        self.assume_false(proof.clause(lemma))
            .or_else(|| self.assign_units())
            .or_else(|| self.propagate())
    }

    pub fn leave(&mut self) {
        self.proof
            .clause(self.core.time)
            .iter()
            .for_each(|lit| self.seen[lit.var().index()] = Seen::No);
        self.backtrack(0);
        self.promote();
    }

    /// Assigns nothing if one of the literals is true already.
    fn assume_false(&mut self, literals: &[Lit]) -> Option<Conflict> {
        if let Some(lit) = literals.iter().find(|lit| self.core.values[**lit] == TRUE) {
            return Some(Conflict::Assumption(*lit));
        }
        for lit in literals {
            match self.core.values[*lit] {
                0 => self.core.imply(!*lit, ClauseRef::NONE),
                TRUE => return Some(Conflict::Assumption(Lit::TRUE)),
                _ => {}
            }
        }
        None
    }

    fn assign_units(&mut self) -> Option<Conflict> {
        self.core.work.watch_visits += self.units.len() as u64;
        for at in 0..self.units.len() {
            let clause = self.units[at];
            if self.core.is_live(clause) {
                let lit = self.core.arena.literals(clause)[0];
                match self.core.values[lit] {
                    0 => self.core.imply(lit, clause),
                    FALSE => return Some(Conflict::Clause(clause)),
                    _ => {}
                }
            }
        }
        None
    }

    /// The hints of the lemma just entered, which ended in `conflict`.
    pub fn hints(&mut self, conflict: Conflict) -> Hints {
        let mut hints = std::mem::take(&mut self.scratch);
        hints.clear();
        self.blame(conflict, &mut hints);
        self.explain_rest(&mut hints);
        let packed = Hints::pack(self.core.time, hints.iter().rev().copied());
        self.scratch = hints;
        packed
    }
}
