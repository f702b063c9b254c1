//! The two engines of one segment, and the choice between them. Each is built when first needed.

use super::Settings;
use super::checker::Checker;
use super::cold::ColdClauses;
use super::index::Window;
use super::lanes::{Isa, Lanes};
use super::nearby::NearbyChecker;
use super::selector::{BatchCost, Engine, EngineSelector};
use super::worklist::Worklist;
use crate::base::types::ClauseId;
use crate::proof::witness::substitutes;
use crate::propagate::work::Work;

/// A batch ends after this many lemmas, however cheap they are.
const LONGEST_BATCH: usize = 1 << 12;
/// The watch engine's batch ends after this many ticks, so that costly lemmas can be shared out.
const MOST_BATCH_TICKS: u64 = 1 << 21;

pub struct Worker<'p> {
    cold: &'p ColdClauses<'p>,
    isa: Isa,
    selector: EngineSelector,
    nearby: NearbyChecker<'p>,
    checker: Checker<'p>,
    lanes: Option<Box<dyn Lanes + 'p>>,
    /// The work of the lane engines before this one.
    earlier: Work,
    /// The most clauses that `note_growth` has seen.
    most_clauses: usize,
}

impl<'p> Worker<'p> {
    pub fn new(cold: &'p ColdClauses<'p>, settings: &Settings) -> Worker<'p> {
        let isa = settings.isa.unwrap_or_else(|| Isa::best(cold.proof));
        Worker {
            cold,
            isa,
            selector: EngineSelector::new(cold.proof, settings.engine, isa),
            nearby: NearbyChecker::new(cold, settings.rules),
            checker: Checker::new(cold, settings.rules),
            lanes: None,
            earlier: Work::default(),
            most_clauses: 0,
        }
    }

    /// Checks some of the next lemmas. No later call may be for a higher frontier.
    pub fn check_batch(&mut self, worklist: &mut Worklist) {
        // The lanes cannot apply a witness, and its cost says nothing about either engine.
        let witness = worklist.frontier().and_then(|lemma| self.cold.proof.witness(lemma));
        if witness.is_some_and(substitutes) {
            self.empty_lanes(worklist);
            self.watch_batch(worklist);
            return;
        }
        let before = self.ticks();
        let lemmas = match self.selector.engine() {
            Engine::Watch => self.watch_batch(worklist),
            Engine::Lanes => self.lane_round(worklist),
        };
        let clauses = self.clause_count() as u64;
        self.selector.record(BatchCost { ticks: self.ticks() - before, lemmas, clauses });
        if self.selector.engine() == Engine::Watch {
            self.empty_lanes(worklist);
        }
    }

    /// Returns how many lemmas the watch engine checked.
    fn watch_batch(&mut self, worklist: &mut Worklist) -> u64 {
        let (most, mut checked) = (self.selector.watch_batch(), 0);
        let deadline = self.checker.ticks() + MOST_BATCH_TICKS;
        for _ in 0..LONGEST_BATCH {
            let has_room = checked < most && self.checker.ticks() < deadline;
            let Some(lemma) = worklist.frontier().filter(|_| has_room) else { break };
            let verdict = self.nearby.check(lemma).unwrap_or_else(|| {
                checked += 1;
                self.checker.check(lemma, lemma, worklist.wanted())
            });
            worklist.record([verdict]);
        }
        checked
    }

    /// Lemmas for the free lanes. Those that nearby clauses prove are recorded on the way.
    fn lemmas_for_lanes(&mut self, worklist: &mut Worklist) -> Vec<ClauseId> {
        let free = self.lanes.as_ref().map_or(self.isa.lanes(), |lanes| lanes.free_lanes());
        let (mut lemmas, mut proved) = (Vec::new(), 0);
        while proved < LONGEST_BATCH {
            let mut verdicts = Vec::new();
            for lemma in worklist.issue(free - lemmas.len(), self.isa.lanes()) {
                match self.nearby.check(lemma) {
                    Some(verdict) => verdicts.push(verdict),
                    None => lemmas.push(lemma),
                }
            }
            if verdicts.is_empty() {
                break;
            }
            proved += verdicts.len();
            worklist.record(verdicts);
            lemmas.retain(|lemma| *lemma < worklist.lemmas().end);
        }
        lemmas.sort_unstable_by(|a, b| b.cmp(a));
        lemmas
    }

    /// Returns how many lemmas the lanes checked, less the share that is likely to be in vain.
    fn lane_round(&mut self, worklist: &mut Worklist) -> u64 {
        let lemmas = self.lemmas_for_lanes(worklist);
        let Some(frontier) = worklist.frontier() else { return 0 };
        if self.lanes.as_ref().is_some_and(|lanes| lanes.working_set().is_stale(frontier)) {
            self.empty_lanes(worklist);
            self.earlier =
                self.lanes.take().iter().fold(self.earlier, |sum, old| sum.plus(old.work()));
        }
        let lanes =
            self.lanes.get_or_insert_with(|| self.isa.engine(self.cold, Window::at(frontier)));
        let budget = self.selector.lane_budget();
        let mut harvest = lanes.round(frontier, &lemmas, worklist.wanted(), budget);
        harvest.stuck.sort_unstable();
        for lemma in harvest.stuck.into_iter().rev().filter(|lemma| *lemma <= frontier) {
            harvest.verdicts.push(self.checker.check(lemma, frontier, worklist.wanted()));
        }
        let checked = harvest.verdicts.len() as u64;
        worklist.record(harvest.verdicts);
        checked - checked * worklist.waste() / 100
    }

    /// Gives up on the lemmas that are still in lanes.
    pub fn empty_lanes(&mut self, worklist: &mut Worklist) {
        let lemmas: Vec<ClauseId> = self.lanes.iter_mut().flat_map(|lanes| lanes.evict()).collect();
        worklist.give_back(lemmas);
    }

    fn ticks(&self) -> u64 {
        let lanes = self.lanes.as_ref().map_or(0, |lanes| lanes.work().lane_ticks());
        self.checker.ticks() + self.earlier.lane_ticks() + lanes
    }

    /// How many clauses the larger working set has.
    pub fn clause_count(&self) -> usize {
        let lanes = self.lanes.as_ref().map_or(0, |lanes| lanes.working_set().clause_count());
        self.checker.clause_count().max(lanes)
    }

    /// By how many clauses the larger working set is above its former peak.
    pub fn note_growth(&mut self) -> usize {
        let growth = self.clause_count().saturating_sub(self.most_clauses);
        self.most_clauses += growth;
        growth
    }

    pub fn work(&self) -> Work {
        let lanes = self.lanes.as_ref().map(|lanes| lanes.work()).unwrap_or_default();
        self.checker.work().plus(self.nearby.work()).plus(self.earlier).plus(lanes)
    }
}
