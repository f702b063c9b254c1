//! The propagator, for clauses that enter and leave in any order.
//!
//! Most steps of a QBF proof are local, and unit clauses come and go all the time. So the *root*,
//! what the units imply, is assigned only on request, and dropped whole when one of its reasons
//! leaves. Without it, a unit clause is watched beside the constant false, and only conflicts.

use super::formula::Formula;
use crate::base::types::{ClauseId, Lit, Var};
use crate::propagate::{ClauseRef, Propagator, Tier};

/// A position in a list of events.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EventIndex(pub usize);

impl EventIndex {
    pub const NEVER: EventIndex = EventIndex(usize::MAX >> 1);

    /// The propagator forgets clauses that are born too late, so its time runs backwards.
    fn reversed(self) -> ClauseId {
        ClauseId::at(EventIndex::NEVER.0 - self.0)
    }
}

/// The lists are rebuilt after this many ticks for each live clause, if there is much to drop.
const REBUILD_TICKS: u64 = 2000;

#[derive(Clone, Copy)]
pub enum Conflict {
    Clause(ClauseRef),
    /// This literal is assumed false, but is true.
    Assumption(Lit),
}

/// When a clause leaves, and in which tier it is until then.
#[derive(Clone, Copy)]
struct Stay {
    until: EventIndex,
    tier: Tier,
}

pub struct Watched<'f> {
    formula: &'f Formula,
    pub propagator: Propagator,
    now: EventIndex,
    /// By clause.
    stays: Vec<Stay>,
    /// The clauses that entered, and the unit ones among them. Some may have left.
    entered: Vec<ClauseId>,
    units: Vec<(ClauseId, ClauseRef)>,
    /// How many copies the propagator holds, and how many clauses are live.
    held: usize,
    live: usize,
    ticks_at_rebuild: u64,
    is_rooted: bool,
}

impl<'f> Watched<'f> {
    pub fn new(formula: &'f Formula) -> Watched<'f> {
        let mut watched = Watched {
            formula,
            propagator: Propagator::new(formula.prefix.literal_count()),
            now: EventIndex(0),
            stays: vec![Stay { until: EventIndex(0), tier: Tier::Second }; formula.len()],
            entered: Vec::new(),
            units: Vec::new(),
            held: 0,
            live: 0,
            ticks_at_rebuild: 0,
            is_rooted: false,
        };
        watched.advance(EventIndex(0));
        watched
    }

    /// From `now` on, the clauses that leave at that time or before are gone.
    pub fn advance(&mut self, now: EventIndex) {
        debug_assert!(now >= self.now, "no clause comes back");
        self.now = now;
        (self.propagator.time, self.propagator.top) = (now.reversed(), now.reversed());
    }

    pub fn is_live(&self, id: ClauseId) -> bool {
        self.stays[id.index()].until > self.now
    }

    pub fn id(&self, clause: ClauseRef) -> ClauseId {
        ClauseId(self.propagator.clauses().stamp(clause).into())
    }

    /// Returns whether the clause makes the root conflict, which is then dropped.
    pub fn enter(&mut self, id: ClauseId, until: EventIndex, tier: Tier) -> bool {
        self.stays[id.index()] = Stay { until, tier };
        debug_assert!(self.is_live(id), "a clause leaves after it enters");
        self.entered.push(id);
        self.live += 1;
        let clause = self.attach(id);
        let &[first, second, ..] = self.propagator.clauses().literals(clause) else { return false };
        if !self.is_rooted || self.propagator.is_true(first) || !self.propagator.is_false(second) {
            return false;
        }
        let conflicts = self.imply(first, clause).or_else(|| self.propagate()).is_some();
        if conflicts {
            self.unroot();
        }
        conflicts
    }

    /// Lets a live clause stay for good.
    pub fn keep(&mut self, id: ClauseId) {
        self.stays[id.index()].until = EventIndex::NEVER;
        self.attach(id);
    }

    /// Notes that a clause's time has come. It does not touch the root.
    pub fn leave(&mut self) {
        self.live -= 1;
    }

    /// Puts a copy into the first tier: to find the old watches would take a search.
    pub fn promote(&mut self, id: ClauseId) {
        if std::mem::replace(&mut self.stays[id.index()].tier, Tier::First) == Tier::Second {
            self.attach(id);
        }
    }

    fn attach(&mut self, id: ClauseId) -> ClauseRef {
        let Stay { until, tier } = self.stays[id.index()];
        let literals = self.formula.clause(id);
        let watched = if let [unit] = *literals { &[unit, Lit::FALSE] } else { literals };
        let clause = self.propagator.add(until.reversed(), ClauseId::NEVER, watched, tier);
        self.propagator.set_stamp(clause, id.0 as u32);
        self.units.extend((literals.len() == 1).then_some((id, clause)));
        self.held += 1;
        clause
    }

    /// Drops the copies that are of no more use, if that is worth its cost. The root goes too.
    pub fn tidy(&mut self) {
        let (waste, ticks) = (self.held - self.live, self.propagator.work.watch_ticks());
        let is_busy = ticks - self.ticks_at_rebuild > REBUILD_TICKS * (self.live as u64 + 100);
        if waste > self.live + 1000 || (is_busy && waste > self.live / 16) {
            self.unroot();
            self.propagator.take_clauses();
            self.units.clear();
            (self.held, self.ticks_at_rebuild) = (0, ticks);
            let mut entered = std::mem::take(&mut self.entered);
            entered.retain(|id| self.is_live(*id));
            entered.iter().for_each(|id| _ = self.attach(*id));
            self.entered = entered;
        }
    }

    pub fn is_rooted(&self) -> bool {
        self.is_rooted
    }

    /// Whether `root` could assign anything more.
    pub fn lacks_root(&self) -> bool {
        !self.is_rooted && !self.units.is_empty()
    }

    /// Assigns what the units imply. After a conflict, the caller must `unroot`.
    pub fn root(&mut self) -> Option<Conflict> {
        self.is_rooted = true;
        self.units.retain(|(id, _)| self.stays[id.index()].until > self.now);
        (0..self.units.len())
            .find_map(|at| self.imply(self.formula.clause(self.units[at].0)[0], self.units[at].1))
            .or_else(|| self.propagate())
    }

    pub fn unroot(&mut self) {
        self.propagator.backtrack(0);
        self.is_rooted = false;
    }

    /// Whether the root rests on this clause.
    pub fn is_reason(&self, id: ClauseId) -> bool {
        let implies =
            |lit: &Lit| self.propagator.is_true(*lit) && self.reason(lit.var()) == Some(id);
        self.is_rooted && self.formula.clause(id).iter().any(implies)
    }

    fn reason(&self, var: Var) -> Option<ClauseId> {
        Some(self.propagator.reason(var))
            .filter(|clause| *clause != ClauseRef::NONE)
            .map(|clause| self.id(clause))
    }

    fn imply(&mut self, lit: Lit, reason: ClauseRef) -> Option<Conflict> {
        if self.propagator.is_open(lit) {
            self.propagator.assign(lit, reason);
        }
        self.propagator.is_false(lit).then_some(Conflict::Clause(reason))
    }

    fn propagate(&mut self) -> Option<Conflict> {
        self.propagator.propagate().map(Conflict::Clause)
    }

    /// Assumes literals false, of which no two are on one variable, and propagates.
    pub fn refute(&mut self, literals: &[Lit]) -> Option<Conflict> {
        if let Some(lit) = literals.iter().find(|lit| self.propagator.is_true(**lit)) {
            return Some(Conflict::Assumption(*lit));
        }
        literals.iter().for_each(|lit| _ = self.imply(!*lit, ClauseRef::NONE));
        self.propagate()
    }
}
