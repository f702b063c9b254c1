//! Checks one lemma at a time, by any rule.

use super::bits::ClauseSet;
use super::cold::ColdClauses;
use super::index::Window;
use super::lemma_check::LemmaCheck;
use super::watch::WatchEngine;
use super::witness::WitnessChecker;
use crate::base::types::ClauseId;
use crate::proof::Origin;
use crate::proof::witness::Rule;
use crate::propagate::work::Work;

pub struct Checker<'p> {
    cold: &'p ColdClauses<'p>,
    engine: Option<WatchEngine<'p>>,
    witnesses: WitnessChecker<'p>,
    /// The work of the engines before this one.
    earlier: Work,
}

impl<'p> Checker<'p> {
    pub fn new(cold: &'p ColdClauses<'p>, rules: Rule) -> Checker<'p> {
        let witnesses = WitnessChecker::new(cold, rules);
        Checker { cold, engine: None, witnesses, earlier: Work::default() }
    }

    /// No later call may ask for a lemma above `top`.
    pub fn check(&mut self, lemma: ClauseId, top: ClauseId, needed: &ClauseSet) -> LemmaCheck {
        let window = Window { bottom: lemma, top };
        if let Some(stale) = self.engine.take_if(|engine| engine.working_set().is_stale(lemma)) {
            self.earlier = self.earlier.plus(stale.work());
        }
        let engine = self.engine.get_or_insert_with(|| WatchEngine::new(self.cold, window));
        engine.move_to(window, needed);
        let verdict = match engine.enter(lemma, needed) {
            Some(conflict) => LemmaCheck::implied(lemma, engine.hints(conflict)),
            None if self.cold.proof.origin(lemma) == Origin::Target => LemmaCheck::failed(lemma),
            None => self.witnesses.check(engine, lemma, needed),
        };
        engine.leave();
        verdict
    }

    /// What the present engine's checks have cost, apart from copying and watching clauses.
    pub fn ticks(&self) -> u64 {
        let present = self.engine.as_ref().map_or(0, WatchEngine::ticks);
        self.earlier.watch_ticks() + present + self.witnesses.work.watch_ticks()
    }

    pub fn clause_count(&self) -> usize {
        self.engine.as_ref().map_or(0, |engine| engine.working_set().clause_count())
    }

    pub fn work(&self) -> Work {
        let present = self.engine.as_ref().map(WatchEngine::work).unwrap_or_default();
        self.earlier.plus(present).plus(self.witnesses.work)
    }
}
