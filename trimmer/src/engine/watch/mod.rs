//! The watch engine: one lemma at a time, by two watched literals.
//!
//! It watches the clauses of a working set, and tests a clause's lifetime only when the clause is
//! about to propagate. Root literals that hold all through the working set's window are the *base*:
//! always assigned, never watched, never on the trail.
//!
//! Its callers speak of global literals. All that it stores is local.

mod analyse;
mod intake;

use super::bits::ClauseSet;
use super::cold::ColdClauses;
use super::index::Window;
use super::working_set::WorkingSet;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::hints::{Hint, Hints};
use crate::propagate::Tier;
use crate::propagate::arena::ClauseRef;
use crate::propagate::propagator::{FALSE, Propagator, TRUE};
use crate::propagate::work::Work;
use intake::Intake;

/// A clause leaves the first tier when this many lemmas have done without it.
const RECENT: u32 = 3000;
/// A clause leaves the working set when this many lemmas have touched neither of its keys.
const KEPT: u32 = 20_000;
/// The lists are rebuilt after this many ticks for each clause in them.
const REBUILD_TICKS: u64 = 4000;
/// They are rebuilt as well when the clauses have grown by half and by this many words.
const REBUILD_WORDS: usize = 1 << 18;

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
    /// This local literal is assumed false, but is true.
    Assumption(Lit),
}

pub struct WatchEngine<'p> {
    proof: &'p Proof,
    core: Propagator,
    /// Its clock counts lemmas. A clause's stamp is the count at its last use, or 0 in the second
    /// tier.
    intake: Intake<'p>,
    seen: Vec<Seen>,
    /// How many of the proof's root literals are the base.
    base: usize,
    /// The lemma, and the image of the candidate, that are assumed false.
    lemma: Vec<Lit>,
    image: Vec<Lit>,
    /// Root literals that the conflict rests on, and clauses of the second tier.
    cited_roots: Vec<Lit>,
    promotions: Vec<ClauseRef>,
    scratch: Vec<Hint>,
    rebuild_at_ticks: u64,
    rebuild_at_words: usize,
}

impl<'p> WatchEngine<'p> {
    pub fn new(cold: &'p ColdClauses<'p>, window: Window) -> WatchEngine<'p> {
        let mut core = Propagator::new(2);
        let set = WorkingSet::new(cold, window, &mut core.arena);
        WatchEngine {
            proof: cold.proof,
            core,
            intake: Intake::new(set),
            seen: vec![Seen::Given],
            base: cold.proof.roots.partition_point(|root| root.unit < window.bottom),
            lemma: Vec::new(),
            image: Vec::new(),
            cited_roots: Vec::new(),
            promotions: Vec::new(),
            scratch: Vec::new(),
            rebuild_at_ticks: REBUILD_TICKS * REBUILD_WORDS as u64 / 16,
            rebuild_at_words: REBUILD_WORDS,
        }
    }

    pub fn working_set(&self) -> &WorkingSet<'p> {
        &self.intake.set
    }

    /// Prepares for the lemmas in `window`. No later call may have a higher top.
    pub fn move_to(&mut self, window: Window, needed: &ClauseSet) {
        debug_assert!(self.core.trail.is_empty());
        self.core.top = window.top;
        let base = &self.proof.roots[..self.base];
        for root in base.iter().rev().take_while(|root| root.unit >= window.bottom) {
            self.base -= 1;
            if let Some(lit) = self.intake.set.find_local(root.lit) {
                self.core.set(lit, 0);
            }
        }
        self.intake.set.move_to(window, &mut self.core.arena);
        self.intake.watch_arrivals(&mut self.core, needed);
        if self.core.work.watch_ticks() > self.rebuild_at_ticks
            || self.core.arena.size() > self.rebuild_at_words
        {
            self.rebuild();
        }
    }

    /// Drops the clauses that are born too late or long untouched, and demotes those not used lately.
    fn rebuild(&mut self) {
        let (core, intake) = (&mut self.core, &mut self.intake);
        core.unwatch_all();
        intake.units.clear();
        intake.set.shrink(KEPT, &mut core.arena, |_| {});
        // Short clauses go first into each list.
        let mut by_length: [Vec<ClauseRef>; 3] = Default::default();
        for clause in core.arena.clauses() {
            by_length[core.arena.literals(clause).len().clamp(2, 4) - 2].push(clause);
        }
        for clauses in &by_length {
            for (at, clause) in clauses.iter().copied().enumerate() {
                core.prefetch_lists(&clauses[at..]);
                if intake.set.now.wrapping_sub(core.arena.stamp(clause)) > RECENT {
                    core.arena.set_stamp(clause, 0);
                }
                intake.watch(core, clause);
            }
        }
        let patience = REBUILD_TICKS * (intake.set.clause_count() as u64 + 100);
        self.rebuild_at_ticks = core.work.watch_ticks() + patience;
        self.rebuild_at_words = 3 * core.arena.size() / 2 + REBUILD_WORDS;
    }

    fn propagate(&mut self, needed: &ClauseSet) -> Option<Conflict> {
        let intake = &mut self.intake;
        let conflict = self.core.propagate_with(|core, lit| intake.touch(core, lit, needed));
        conflict.map(Conflict::Clause)
    }

    pub fn work(&self) -> Work {
        self.core.work.plus(self.intake.set.work)
    }

    /// What the checks have cost so far, apart from copying and watching clauses.
    pub fn ticks(&self) -> u64 {
        self.core.work.watch_ticks()
    }

    /// Whether a global literal is false.
    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        match self.intake.set.find_local(lit) {
            Some(local) => self.core.values[local] == FALSE,
            None => self.proof.unit(!lit) < self.core.time,
        }
    }

    /// The global literals that are true, apart from the base.
    pub fn trail(&self) -> impl Iterator<Item = Lit> {
        self.core.trail.iter().map(|lit| self.intake.set.global(*lit))
    }

    pub fn level(&self) -> usize {
        self.core.trail.len()
    }

    /// Undoes the trail down to a length at which propagation was complete.
    pub fn backtrack(&mut self, level: usize) {
        self.core.backtrack(level);
    }

    /// Assumes a lemma of the window false, at its own time, and propagates. `leave` undoes it.
    pub fn enter(&mut self, lemma: ClauseId, needed: &ClauseSet) -> Option<Conflict> {
        let (proof, core, intake) = (self.proof, &mut self.core, &mut self.intake);
        debug_assert!(intake.set.window().bottom <= lemma && lemma <= intake.set.window().top);
        core.time = lemma;
        core.work.watch_lemmas += 1;
        intake.set.now = intake.set.now.wrapping_add(1).max(1);
        for root in proof.roots[self.base..].iter().take_while(|root| root.unit < lemma) {
            let lit = intake.local(core, root.lit);
            core.imply(lit, ClauseRef::NONE);
        }
        self.lemma.clear();
        self.lemma.extend(proof.clause(lemma).iter().map(|lit| intake.local(core, *lit)));
        self.seen.resize(core.reasons.len(), Seen::No);
        self.lemma.iter().for_each(|lit| self.seen[lit.var().index()] = Seen::Given);
        let conflict = assume_false(core, &self.lemma)
            .or_else(|| self.assign_units())
            .or_else(|| self.propagate(needed));
        self.seen.resize(self.core.reasons.len(), Seen::No);
        conflict
    }

    /// Also moves the clauses that the lemma used into the first tier.
    pub fn leave(&mut self) {
        self.lemma.iter().for_each(|lit| self.seen[lit.var().index()] = Seen::No);
        self.backtrack(0);
        while let Some(clause) = self.promotions.pop() {
            self.core.rewatch(clause, Tier::Second, Some(Tier::First));
        }
    }

    fn assign_units(&mut self) -> Option<Conflict> {
        let core = &mut self.core;
        core.work.watch_visits += self.intake.units.len() as u64;
        for clause in self.intake.units.iter().copied() {
            if core.is_live(clause) {
                let lit = core.arena.literals(clause)[0];
                match core.values[lit] {
                    0 => core.imply(lit, clause),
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
        self.core.work.hints += hints.len() as u64;
        self.scratch = hints;
        packed
    }
}

/// Assigns nothing if one of the local literals is true already.
fn assume_false(core: &mut Propagator, literals: &[Lit]) -> Option<Conflict> {
    if let Some(lit) = literals.iter().find(|lit| core.values[**lit] == TRUE) {
        return Some(Conflict::Assumption(*lit));
    }
    for lit in literals {
        match core.values[*lit] {
            0 => core.imply(!*lit, ClauseRef::NONE),
            TRUE => return Some(Conflict::Assumption(Lit::TRUE)),
            _ => {}
        }
    }
    None
}
