//! One thread's engines. Each is built when it is first needed.

use super::Settings;
use super::agenda::{Agenda, Request};
use super::bits::ClauseSet;
use super::choice::{Bill, Chooser, Engine};
use super::lanes::{Isa, Lanes};
use super::redundancy::Checker;
use super::verdict::Verdict;
use super::work::Work;
use crate::base::types::ClauseId;
use crate::proof::Proof;

/// After this many turns without work, the checker's copy of the clauses is stale, and is freed.
const IDLE_TURNS: u32 = 16;
/// What a scout has missed is thinly spread, and the lemmas between are seldom needed.
const SCOUTED_REACH: u64 = 8000;

pub struct Worker<'p> {
    proof: &'p Proof,
    isa: Isa,
    checker: Checker<'p>,
    lanes: Option<Box<dyn Lanes + 'p>>,
    /// The work of the lanes that we had before these.
    retired: Work,
    /// The first `known` of the agenda's needed clauses, and its frontier, as of our last turn.
    needed: ClauseSet,
    known: usize,
    top: ClauseId,
    budget: u64,
    bill: Bill,
    /// For how many turns the checker has had nothing to do.
    idle: u32,
}

impl<'p> Worker<'p> {
    pub fn new(proof: &'p Proof, settings: &Settings) -> Worker<'p> {
        Worker {
            proof,
            isa: settings.isa(proof),
            checker: Checker::new(proof, settings.rules),
            lanes: None,
            retired: Work::default(),
            needed: ClauseSet::new(proof.len()),
            known: 0,
            top: proof.goal(),
            budget: 0,
            idle: 0,
            bill: Bill { engine: Engine::Watch, ticks: 0, lemmas: 0, words: 0 },
        }
    }

    /// Chooses an engine, and takes lemmas for it.
    pub fn take(&mut self, agenda: &mut Agenda, chooser: &mut Chooser) -> Vec<ClauseId> {
        agenda.needed[self.known..].iter().for_each(|id| self.needed.insert(*id));
        (self.known, self.top) = (agenda.needed.len(), agenda.frontier);
        // Where speculation is often in vain, it pays to look further for lemmas that are needed,
        // though they then have less in common.
        let reach = (self.isa.lanes() as u64 * (500 + 40 * agenda.waste())) / 100;
        if self.bill.engine == Engine::Lanes {
            self.bill.lemmas -= self.bill.lemmas * agenda.waste() / 100;
        }
        self.bill.engine = chooser.next(self.bill);
        self.budget = chooser.lane_budget();
        let (most, least) = if self.bill.engine == Engine::Lanes {
            let most = self.lanes.get_or_insert_with(|| self.isa.engine(self.proof)).free_lanes();
            (most, most)
        } else {
            (chooser.watch_batch(), chooser.watch_batch() / 4)
        };
        agenda.issue(if agenda.scouted {
            Request { most, least: 0, reach: reach.max(SCOUTED_REACH) }
        } else {
            Request { most, least, reach }
        })
    }

    pub fn check(&mut self, mut lemmas: Vec<ClauseId>) -> Vec<Verdict> {
        let (before, mut verdicts) = (self.work().ticks(), Vec::new());
        if let Some(lanes) = &mut self.lanes {
            if self.bill.engine == Engine::Lanes {
                let harvest = lanes.round(self.top, &lemmas, &self.needed, self.budget);
                (verdicts, lemmas) = (harvest.verdicts, harvest.stuck);
                self.bill.words = lanes.words() as u64;
            } else {
                lemmas.extend(lanes.evict().into_iter().filter(|lemma| *lemma <= self.top));
            }
        }
        lemmas.sort_unstable_by(|a, b| b.cmp(a));
        self.idle = if lemmas.is_empty() { self.idle.saturating_add(1) } else { 0 };
        if self.idle == IDLE_TURNS {
            self.checker.release();
        }
        if let Some(bottom) = lemmas.last() {
            self.checker.cover(self.top, *bottom, &self.needed);
        }
        if self.bill.engine == Engine::Watch {
            self.bill.words = self.checker.engine.words() as u64;
        }
        verdicts.extend(
            lemmas.into_iter().map(|lemma| Verdict { lemma, outcome: self.checker.check(lemma) }),
        );
        (self.bill.ticks, self.bill.lemmas) = (self.work().ticks() - before, verdicts.len() as u64);
        verdicts
    }

    /// Goes on with another agenda, and gives up on the lemmas that are still in lanes. The engines
    /// can only move towards the formula, so for a later frontier they start afresh.
    pub fn move_to(&mut self, frontier: ClauseId) {
        if frontier > self.top {
            self.checker.release();
            self.retired =
                self.lanes.take().map_or(self.retired, |old| self.retired.plus(old.work()));
        }
        self.lanes.iter_mut().for_each(|lanes| _ = lanes.evict());
        self.known = 0;
    }

    pub fn work(&self) -> Work {
        self.lanes.iter().fold(self.checker.engine.work().plus(self.retired), |work, lanes| {
            work.plus(lanes.work())
        })
    }
}
