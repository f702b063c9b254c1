//! Which clauses an engine has copied, and its own numbers for their variables.
//!
//! An engine *touches* a literal when it finds it false. The invariant is that the engine's arena
//! holds every clause that is live in the window and has a touched key, and holds none twice. So at
//! a fixpoint over the arena, with every false literal touched, no clause of the proof propagates.
//!
//! Variables are numbered as they are first met, so an engine's tables are as small as its part of
//! the formula. *Local* literals are on those numbers, and *global* ones on the proof's.

use super::cold::{ColdClauses, keys};
use super::index::{Entry, Window};
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::{Proof, Root};
use crate::propagate::arena::{Arena, ClauseRef};
use crate::propagate::work::Work;

const UNTOUCHED: u32 = 0;
/// How many clauses are asked for at once.
const PREFETCHED: usize = 32;
/// Copying a clause anew costs about as much as passing this many.
const STALE_FACTOR: usize = 4;
const STALE_SLACK: usize = 1 << 13;

pub struct WorkingSet<'p> {
    cold: &'p ColdClauses<'p>,
    proof: &'p Proof,
    window: Window,
    /// How many clauses of `Proof::by_death` die after the window's bottom.
    outliving: usize,
    /// By global variable: the local one, or 0 if it has none.
    locals: Vec<u32>,
    /// By local variable.
    globals: Vec<Var>,
    /// By local literal: its root unit, and the `now` of its last touch.
    units: Vec<ClauseId>,
    touched: Vec<u32>,
    /// The local keys of the arena's clauses, in their order.
    keys: Vec<[Lit; 2]>,
    /// The root literals among the local ones, in the order of their variables.
    pub roots: Vec<Root>,
    /// The clauses copied since the engine last emptied this list.
    pub arrivals: Vec<ClauseRef>,
    /// The engine's own clock, which never reads 0.
    pub now: u32,
    pub work: Work,
    found: Vec<ClauseId>,
    entries: Vec<Entry<Lit>>,
}

impl<'p> WorkingSet<'p> {
    /// Starts with the clauses that propagate from no assumption, which go into the empty `arena`.
    pub fn new(cold: &'p ColdClauses<'p>, window: Window, arena: &mut Arena) -> WorkingSet<'p> {
        let proof = cold.proof;
        let mut set = WorkingSet {
            cold,
            proof,
            window,
            outliving: proof.outliving(window.bottom),
            locals: vec![0; proof.literal_count() / 2],
            globals: vec![Var(0)],
            units: vec![ClauseId::NEVER; 2],
            touched: vec![UNTOUCHED; 2],
            keys: Vec::new(),
            roots: Vec::new(),
            arrivals: Vec::new(),
            now: 1,
            work: Work::default(),
            found: Vec::new(),
            entries: Vec::new(),
        };
        set.touch(Lit::FALSE, arena);
        set
    }

    /// How many entries a table of local literals needs.
    #[inline]
    pub fn literal_count(&self) -> usize {
        self.touched.len()
    }

    pub fn clause_count(&self) -> usize {
        self.keys.len()
    }

    pub fn window(&self) -> Window {
        self.window
    }

    /// The local literal for a global one, if its variable has been met.
    #[inline]
    pub fn find_local(&self, lit: Lit) -> Option<Lit> {
        let var = Var(self.locals[lit.var().index()]);
        (var != Var(0) || lit.var() == Var(0)).then(|| lit.on(var))
    }

    /// The local literal for a global one. This may raise `literal_count`.
    #[inline]
    pub fn local(&mut self, lit: Lit) -> Lit {
        self.find_local(lit).unwrap_or_else(|| lit.on(self.add_variable(lit.var())))
    }

    #[cold]
    fn add_variable(&mut self, global: Var) -> Var {
        let local = Var(self.globals.len() as u32);
        self.locals[global.index()] = local.0;
        self.globals.push(global);
        for lit in [global.positive(), !global.positive()] {
            let unit = self.proof.unit(lit);
            self.units.push(unit);
            self.touched.push(UNTOUCHED);
            if unit != ClauseId::NEVER {
                self.roots.push(Root { lit: lit.on(local), unit });
            }
        }
        self.work.copied_variables += 1;
        local
    }

    #[inline]
    pub fn global(&self, lit: Lit) -> Lit {
        lit.on(self.globals[lit.var().index()])
    }

    /// The unit clause that makes a local literal true at the root, or `NEVER`.
    #[inline]
    pub fn unit(&self, lit: Lit) -> ClauseId {
        self.units[lit.index()]
    }

    /// Notes that a local literal is false. Says whether that copied any clause.
    #[inline(always)]
    pub fn touch(&mut self, lit: Lit, arena: &mut Arena) -> bool {
        std::mem::replace(&mut self.touched[lit.index()], self.now) == UNTOUCHED
            && self.copy_with_key(self.global(lit), arena)
    }

    /// Each stage asks for the memory of the next, so that the cache misses overlap.
    #[inline(never)]
    fn copy_with_key(&mut self, key: Lit, arena: &mut Arena) -> bool {
        let mut entries = std::mem::take(&mut self.entries);
        entries.clear();
        self.work.index_entries += self.cold.by_key.find(key, self.window, |entry| {
            if entry.note == key || !self.is_touched(entry.note) {
                self.proof.prefetch_place(entry.id());
                entries.push(entry);
            }
        });
        for block in entries.chunks(PREFETCHED) {
            block.iter().for_each(|entry| self.proof.prefetch_clause(entry.id()));
            for entry in block {
                self.copy(entry.id(), entry.death(), [key, entry.note], arena);
            }
        }
        self.work.index_lookups += 1;
        self.entries = entries;
        !self.entries.is_empty()
    }

    #[inline]
    fn is_touched(&self, global: Lit) -> bool {
        self.find_local(global).is_some_and(|lit| self.touched[lit.index()] != UNTOUCHED)
    }

    /// The copy has its keys first.
    fn copy(&mut self, id: ClauseId, death: ClauseId, keys: [Lit; 2], arena: &mut Arena) {
        let clause = arena.push(id, death, self.proof.clause(id));
        let literals = arena.literals_mut(clause);
        for (place, key) in keys.into_iter().enumerate() {
            if let Some(at) = literals.iter().position(|lit| *lit == key) {
                literals.swap(place, at);
            }
        }
        literals.iter_mut().for_each(|lit| *lit = self.local(*lit));
        self.work.copied_clauses += 1;
        self.work.copied_literals += literals.len() as u64;
        let keys = keys.map(|key| self.local(key));
        self.keys.push(keys);
        self.arrivals.push(clause);
    }

    /// Whether a new working set would serve better at `bottom`: the way there leads past more
    /// clauses than this one has, or most of its variables are in none of them any more.
    pub fn is_stale(&self, bottom: ClauseId) -> bool {
        let allowance = STALE_FACTOR * self.clause_count() + STALE_SLACK;
        let is_far = self.window.bottom.0.saturating_sub(bottom.0) > STALE_SLACK as u64;
        self.globals.len() > allowance
            || (is_far && self.proof.outliving(bottom) - self.outliving > allowance)
    }

    /// Follows the check backward: the top never rises, and the bottom stays the lowest there was.
    pub fn move_to(&mut self, window: Window, arena: &mut Arena) {
        debug_assert!(window.top <= self.window.top);
        self.window = Window { bottom: window.bottom.min(self.window.bottom), top: window.top };
        let (proof, mut found) = (self.proof, std::mem::take(&mut self.found));
        for id in proof.by_death[self.outliving..].iter().copied() {
            if proof.death(id) <= self.window.bottom {
                break;
            }
            self.outliving += 1;
            self.work.index_entries += 2;
            found.extend((id < window.top).then_some(id));
        }
        for id in proof.walk(&found).filter(|id| !proof.is_root_unit(*id)) {
            let keys = keys(proof, id);
            if keys.iter().any(|key| self.is_touched(*key)) {
                self.copy(id, proof.death(id), keys, arena);
            }
        }
        self.work.cold_clauses += found.len() as u64;
        found.clear();
        self.found = found;
    }

    /// Forgets the touches that are more than `age` old, and drops the clauses that the invariant
    /// then does without. `forward` is that of `Arena::compact`.
    pub fn shrink(
        &mut self,
        age: u32,
        arena: &mut Arena,
        forward: impl FnOnce(&dyn Fn(ClauseRef) -> Option<ClauseRef>),
    ) {
        debug_assert!(self.keys.len() == arena.clauses().count());
        self.arrivals.clear();
        self.touched[Lit::FALSE.index()] = self.now;
        for last in &mut self.touched {
            if self.now.wrapping_sub(*last) > age {
                *last = UNTOUCHED;
            }
        }
        let (mut read, mut kept) = (0, 0);
        let keep = |id: ClauseId| {
            let keys = self.keys[read];
            let is_touched = keys.iter().any(|key| self.touched[key.index()] != UNTOUCHED);
            let stays = is_touched && id < self.window.top;
            self.keys[kept] = keys;
            read += 1;
            kept += usize::from(stays);
            stays
        };
        arena.compact(keep, forward);
        self.keys.truncate(kept);
    }
}
