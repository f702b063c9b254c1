//! Clauses under two watched literals, and an assignment: what checking, search and QBF share.
//!
//! Only a clause that is live at `time` propagates. Clauses of the first tier propagate before any
//! of the second. A clause of fewer than two literals is stored but not watched.
//!
//! The tables are indexed without a bounds check, so every public way in tests its literals.

use crate::base::types::{ClauseId, Lit, Var};
use crate::propagate::arena::{Arena, ClauseRef};
use crate::propagate::table::LitTable;
use crate::propagate::watches::{BINARY, Tier, Watch, Watches};
use crate::propagate::work::Work;

pub const TRUE: i8 = 1;
pub const FALSE: i8 = -1;

pub struct Propagator {
    pub arena: Arena,
    pub watches: Watches,
    pub values: LitTable<i8>,
    pub reasons: Vec<ClauseRef>,
    pub trail: Vec<Lit>,
    /// For each tier, how much of the trail it has seen; and how far into the next list the
    /// second tier is.
    pub heads: [usize; 2],
    pub resume: usize,
    /// The watches of clauses born at `top` or later are dropped as they are met.
    pub top: ClauseId,
    pub time: ClauseId,
    pub work: Work,
}

impl Propagator {
    /// For the literals below `literals`, which is even. The time is after every birth.
    pub fn new(literals: usize) -> Propagator {
        let mut propagator = Propagator {
            arena: Arena::default(),
            watches: Watches::new(literals),
            values: LitTable::sized(literals, 0),
            reasons: vec![ClauseRef::NONE; literals / 2],
            trail: Vec::new(),
            heads: [0; 2],
            resume: 0,
            top: ClauseId::NEVER,
            time: ClauseId(ClauseId::NEVER.0 - 1),
            work: Work::default(),
        };
        propagator.set(propagator.checked(Lit::TRUE), TRUE);
        propagator
    }

    /// Makes room for the literals below `literals`, which is even.
    pub fn grow(&mut self, literals: usize) {
        self.watches.grow(literals);
        self.values.grow(literals, 0);
        self.reasons.resize(literals / 2, ClauseRef::NONE);
    }

    #[inline(always)]
    fn checked(&self, lit: Lit) -> Lit {
        assert!(lit.var().index() < self.reasons.len());
        lit
    }

    /// Stores a clause without repeats that is live after `id` and before `death`. It watches the
    /// first two literals that are not false, or else the first that are. It propagates nothing.
    pub fn add(
        &mut self,
        id: ClauseId,
        death: ClauseId,
        literals: &[Lit],
        tier: Tier,
    ) -> ClauseRef {
        literals.iter().for_each(|lit| _ = self.checked(*lit));
        let clause = self.arena.push(id, death, literals);
        self.attach(clause, tier);
        clause
    }

    /// Asks for the memory that attaching these clauses will soon touch.
    #[inline]
    pub fn prefetch_lists(&mut self, next: &[ClauseRef]) {
        if let (Some(near), Some(far)) = (next.get(8), next.get(16)) {
            self.arena.prefetch(*far);
            for lit in self.arena.literals(*near).iter().take(2) {
                self.watches.prefetch_lists(*lit);
            }
        }
    }

    pub fn attach(&mut self, clause: ClauseRef, tier: Tier) {
        let literals = self.arena.literals_mut(clause);
        if literals.len() < 2 {
            return;
        }
        for place in 0..2 {
            let open = (place..literals.len()).find(|at| self.values[literals[*at]] != FALSE);
            literals.swap(place, open.unwrap_or(place));
        }
        let clause = clause.0 | if literals.len() == 2 { BINARY } else { 0 };
        self.watches.push(tier, literals[0], Watch { blocker: literals[1], clause });
        self.watches.push(tier, literals[1], Watch { blocker: literals[0], clause });
    }

    /// Takes a clause's watches out of one tier, and puts them into another or nowhere.
    pub fn rewatch(&mut self, clause: ClauseRef, from: Tier, to: Option<Tier>) {
        if let [first, second, ..] = *self.arena.literals(clause) {
            for lit in [first, second] {
                let is_ours = |at: &usize| self.watches[*at].clause & !BINARY == clause.0;
                let Some(place) = self.watches.list(from, lit).find(is_ours) else { continue };
                let watch = self.watches[place];
                self.watches.remove(from, lit, place);
                if let Some(to) = to {
                    self.watches.push(to, lit, watch);
                }
            }
        }
    }

    pub fn unwatch_all(&mut self) {
        self.watches.clear();
    }

    /// Hands over all clauses, and keeps the assignment without its reasons.
    pub fn take_clauses(&mut self) -> Arena {
        self.unwatch_all();
        self.trail.iter().for_each(|lit| self.reasons[lit.var().index()] = ClauseRef::NONE);
        std::mem::take(&mut self.arena)
    }

    #[inline(always)]
    pub fn clauses(&self) -> &Arena {
        &self.arena
    }

    /// Sets the word that a clause has for its owner's use.
    #[inline(always)]
    pub fn set_stamp(&mut self, clause: ClauseRef, stamp: u32) {
        self.arena.set_stamp(clause, stamp);
    }

    #[inline(always)]
    pub fn is_live(&self, clause: ClauseRef) -> bool {
        (self.arena.id(clause) < self.time) & (self.time < self.arena.death(clause))
    }

    #[inline(always)]
    pub fn set(&mut self, lit: Lit, value: i8) {
        self.values[lit] = value;
        self.values[!lit] = -value;
    }

    #[inline(always)]
    pub fn imply(&mut self, lit: Lit, reason: ClauseRef) {
        self.set(lit, TRUE);
        self.reasons[lit.var().index()] = reason;
        self.trail.push(lit);
    }

    /// Makes an open literal true. An assumption has the reason `ClauseRef::NONE`.
    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: ClauseRef) {
        self.imply(self.checked(lit), reason);
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[self.checked(lit)] == TRUE
    }

    #[inline(always)]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    #[inline(always)]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[self.checked(lit)] == 0
    }

    /// The clause that assigned a variable.
    #[inline(always)]
    pub fn reason(&self, var: Var) -> ClauseRef {
        self.reasons[var.index()]
    }

    #[inline(always)]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Undoes the trail down to a length at which propagation was complete.
    pub fn backtrack(&mut self, length: usize) {
        for at in length..self.trail.len() {
            self.set(self.trail[at], 0);
        }
        self.trail.truncate(length);
        (self.heads, self.resume) = (self.heads.map(|head| head.min(length)), 0);
    }
}
