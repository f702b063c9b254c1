//! The lane engine: hundreds of lemmas at once, one in each bit of a mask.
//!
//! Every literal has a mask of the lanes in which it is false, and a *sweep* tests clause after
//! clause in all lanes, with no watches. A *round* fills the free lanes, sweeps until most have a
//! conflict, and reads their hints off the log. The slow lanes carry over into the next round.
//!
//! The clauses are those of a working set, in three tiers. The hot one, of those used lately, is
//! swept while it makes progress; then the core; and the rest only when the core leaves many lanes
//! idle. Before a colder tier is swept, the false literals bring in the clauses that they are keys of.

mod analyse;
mod isa;
mod lifetimes;
mod log;
mod mask;
mod sweep;
mod tier;
mod upkeep;
mod vector;

pub use isa::Isa;

use super::bits::ClauseSet;
use super::cold::ColdClauses;
use super::index::Window;
use super::lemma_check::LemmaCheck;
use super::working_set::WorkingSet;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::hints::Hint;
use crate::propagate::arena::{Arena, ClauseRef};
use crate::propagate::table::LitTable;
use crate::propagate::work::Work;
use lifetimes::Lifetimes;
use log::Log;
use mask::Mask;
use sweep::Sweep;
use tier::Tier;
use vector::Vector;

const HOT: usize = 0;
const CORE: usize = 1;
const REST: usize = 2;

/// A round ends with this percentage of its lanes still active.
const CARRIED_OVER: usize = 30;
/// A colder tier is swept when this percentage of the active lanes gained nothing from a sweep.
const IDLE: usize = 20;
/// The colder tiers are screened in a working set of this many literals. In a smaller one, as in
/// the hot tier, too many heads would pass the screen.
const SCREENED_LITERALS: usize = if cfg!(test) { 16 } else { 1 << 13 };

/// A walk through a list of clauses asks for them this many places ahead.
const AHEAD: usize = 12;

/// The engine, whatever its instructions.
pub trait Lanes: Send {
    fn free_lanes(&self) -> usize;
    fn working_set(&self) -> &WorkingSet<'_>;
    fn work(&self) -> Work;
    /// Puts `lemmas` into free lanes and sweeps until most lanes are finished, or until `budget`
    /// ticks are spent. No later call may have a higher `frontier`.
    fn round(
        &mut self,
        frontier: ClauseId,
        lemmas: &[ClauseId],
        needed: &ClauseSet,
        budget: u64,
    ) -> Harvest;
    /// Gives up on the lanes that are still at work, and returns their lemmas.
    fn evict(&mut self) -> Vec<ClauseId>;
}

/// What a round finished: the lemmas that are RUP, and those that are not.
#[derive(Default)]
pub struct Harvest {
    pub verdicts: Vec<LemmaCheck>,
    pub stuck: Vec<ClauseId>,
}

struct LaneEngine<'p, V: Vector> {
    proof: &'p Proof,
    v: V,
    /// Its clock counts rounds.
    set: WorkingSet<'p>,
    /// A clause's stamp is the last round in which it was put into the hot tier.
    arena: Arena,
    /// Every clause is in the core or the rest, hot or not.
    tiers: [Tier<V::Mask>; 3],
    /// The hot clauses in the order of their last use, and the rounds of that use.
    hot: Vec<(ClauseRef, u32)>,
    /// The cold tiers hold until a lane is at this time or earlier.
    horizon: ClauseId,
    /// They are rebuilt at this many ticks in any case.
    retier_at: u64,
    /// By literal: the lanes in which it is false, and those whose conflict rests on that.
    falses: LitTable<V::Mask>,
    needs: LitTable<V::Mask>,
    log: Log<V::Mask>,
    lifetimes: Lifetimes<V::Mask>,
    /// By lane.
    lemmas: Vec<ClauseId>,
    hints: Vec<Vec<Hint>>,
    /// Lanes with a lemma, and those of them that still propagate.
    occupied: V::Mask,
    active: V::Mask,
    /// How many of the working set's root literals have their masks.
    known_roots: usize,
    /// How many of the log's firings the working set has been told of.
    touched: usize,
    work: Work,
}

/// The vector part of a round, up to a tick, as a value that `Vector::enable` can take.
struct Search<'a, 'p, V: Vector> {
    engine: &'a mut LaneEngine<'p, V>,
    deadline: u64,
    needed: &'a ClauseSet,
}

impl<V: Vector> pulp::NullaryFnOnce for Search<'_, '_, V> {
    type Output = Harvest;

    #[inline(always)]
    fn call(self) -> Harvest {
        let stuck = self.engine.search(self.deadline, self.needed);
        self.engine.harvest(stuck)
    }
}

impl<V: Vector> Lanes for LaneEngine<'_, V> {
    fn free_lanes(&self) -> usize {
        V::Mask::LANES - self.occupied.count()
    }

    fn working_set(&self) -> &WorkingSet<'_> {
        &self.set
    }

    fn work(&self) -> Work {
        self.work.plus(self.set.work)
    }

    fn round(
        &mut self,
        frontier: ClauseId,
        lemmas: &[ClauseId],
        needed: &ClauseSet,
        budget: u64,
    ) -> Harvest {
        self.leave_behind(frontier);
        let filled = self.fill(frontier, lemmas);
        if self.occupied == V::Mask::NONE {
            return Harvest::default();
        }
        self.set.now = self.set.now.wrapping_add(1).max(1);
        self.work.lane_rounds += 1;
        self.work.lane_lemmas += lemmas.len() as u64;
        self.prepare(frontier, filled, needed);
        let deadline = self.work.lane_ticks().saturating_add(budget);
        self.v.enable(Search { engine: self, deadline, needed })
    }

    fn evict(&mut self) -> Vec<ClauseId> {
        let mut lemmas = Vec::new();
        self.occupied.for_each(|lane| lemmas.push(self.lemmas[lane]));
        if !lemmas.is_empty() {
            self.active = V::Mask::NONE;
            self.drop_inactive();
        }
        lemmas
    }
}

impl<'p, V: Vector> LaneEngine<'p, V> {
    fn new(cold: &'p ColdClauses<'p>, window: Window, v: V) -> LaneEngine<'p, V> {
        let mut falses = LitTable::sized(2, V::Mask::NONE);
        falses[Lit::FALSE] = V::Mask::ALL;
        let mut arena = Arena::default();
        LaneEngine {
            proof: cold.proof,
            v,
            set: WorkingSet::new(cold, window, &mut arena),
            arena,
            tiers: Default::default(),
            hot: Vec::new(),
            horizon: ClauseId::NEVER,
            retier_at: 0,
            falses,
            needs: LitTable::sized(2, V::Mask::NONE),
            log: Log::default(),
            lifetimes: Lifetimes::default(),
            lemmas: vec![ClauseId(0); V::Mask::LANES],
            hints: vec![Vec::new(); V::Mask::LANES],
            occupied: V::Mask::NONE,
            active: V::Mask::NONE,
            known_roots: 0,
            touched: 0,
            work: Work::default(),
        }
    }

    /// Empties the lanes that are occupied and not active.
    fn drop_inactive(&mut self) {
        self.v.enable(Search { engine: self, deadline: 0, needed: &ClauseSet::new(0) });
    }

    /// Sweeps one tier, and returns the active lanes in which nothing happened.
    #[inline(always)]
    fn sweep(&mut self, tier: usize) -> V {
        let mut sweep = Sweep {
            falses: self.falses.view(),
            arena: &mut self.arena,
            lives: self.lifetimes.lives(),
            log: &mut self.log,
            work: &mut self.work,
            lanes: self.v.load(&self.active),
            changed: self.v.load(&V::Mask::NONE),
            screens: tier != HOT && self.set.literal_count() >= SCREENED_LITERALS,
        };
        sweep.run(&mut self.tiers[tier]);
        self.active = sweep.lanes.mask();
        sweep.lanes.without(sweep.changed)
    }

    /// Sweeps until few lanes are active. Returns those at a fixpoint without conflict.
    #[inline(always)]
    fn search(&mut self, deadline: u64, needed: &ClauseSet) -> V::Mask {
        let enough = self.active.count() * CARRIED_OVER / 100;
        let none = self.v.load(&V::Mask::NONE);
        let (mut tier, mut stuck, mut idle_before) = (HOT, none, none);
        while self.active.count() > enough && self.work.lane_ticks() < deadline {
            if tier != HOT {
                self.touch_firings(needed);
            }
            let idle = self.sweep(tier);
            if tier == REST {
                stuck = stuck | (idle & idle_before);
                self.active = self.active.minus(&stuck.mask());
            }
            let many_idle = 100 * idle.mask().count() > IDLE * self.active.count();
            (tier, idle_before) = (if many_idle && tier != REST { tier + 1 } else { HOT }, idle);
        }
        stuck.mask()
    }
}
