//! Brings the clauses that the working set copies under watch.

use crate::base::types::Lit;
use crate::engine::bits::ClauseSet;
use crate::engine::working_set::WorkingSet;
use crate::propagate::Tier;
use crate::propagate::arena::ClauseRef;
use crate::propagate::propagator::{Propagator, TRUE};

pub(super) struct Intake<'p> {
    pub set: WorkingSet<'p>,
    /// Clauses of one literal that are not root units.
    pub units: Vec<ClauseRef>,
    /// How many of the working set's root literals the propagator knows.
    known_roots: usize,
}

impl<'p> Intake<'p> {
    pub fn new(set: WorkingSet<'p>) -> Intake<'p> {
        Intake { set, units: Vec::new(), known_roots: 0 }
    }

    /// The local literal for a global one. The propagator has room for it.
    #[inline]
    pub fn local(&mut self, core: &mut Propagator, lit: Lit) -> Lit {
        let local = self.set.local(lit);
        if local.index() >= core.values.len() {
            self.add_variables(core);
        }
        local
    }

    /// Root literals that hold all through the window are assigned for good.
    #[inline(never)]
    fn add_variables(&mut self, core: &mut Propagator) {
        core.grow(self.set.literal_count());
        for root in &self.set.roots[self.known_roots..] {
            if root.unit < self.set.window().bottom {
                core.set(root.lit, TRUE);
            }
        }
        self.known_roots = self.set.roots.len();
    }

    /// Call this on each false literal before its watches are visited.
    #[inline(always)]
    pub fn touch(&mut self, core: &mut Propagator, lit: Lit, needed: &ClauseSet) {
        if self.set.touch(lit, &mut core.arena) {
            self.watch_arrivals(core, needed);
        }
    }

    /// A clause that is known to be needed starts in the first tier.
    #[inline(never)]
    pub fn watch_arrivals(&mut self, core: &mut Propagator, needed: &ClauseSet) {
        self.add_variables(core);
        let mut arrivals = std::mem::take(&mut self.set.arrivals);
        for clause in arrivals.drain(..) {
            if needed.contains(core.arena.id(clause)) {
                core.arena.set_stamp(clause, self.set.now);
            }
            self.watch(core, clause);
        }
        self.set.arrivals = arrivals;
    }

    #[inline]
    pub fn watch(&mut self, core: &mut Propagator, clause: ClauseRef) {
        core.work.watch_upkeep += 1;
        if core.arena.literals(clause).len() < 2 {
            self.units.push(clause);
        }
        let is_recent = core.arena.stamp(clause) != 0;
        core.attach(clause, if is_recent { Tier::First } else { Tier::Second });
    }
}
