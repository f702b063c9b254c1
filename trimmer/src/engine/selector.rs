//! Which engine checks the next stretch of the proof, judged by counted work.
//!
//! The engine that has lately been cheaper for each lemma gets the work. The other is tried again
//! whenever the trial would cost only a small share of the work done since its last one.

use super::lanes::Isa;
use crate::proof::Proof;

/// A trial may cost one part in this many.
const PATIENCE: u64 = 80;
/// The watch engine's batches are sized to take about this many ticks.
const BATCH_TICKS: u64 = 1 << 20;
const FEWEST_IN_BATCH: u64 = 8;
/// Old measurements count half once this many lemmas are on record.
const MEMORY: u64 = 2048;
/// The lanes need some rounds before their hot tier is of use.
const TRIAL_ROUNDS: u64 = 4;
const WATCH_TRIAL: u64 = 48;
/// About what it costs to bring a clause into a working set.
const COPY_TICKS: u64 = 200;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Choice {
    #[default]
    Auto,
    Watch,
    Lanes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Watch,
    Lanes,
}

/// What the current engine's last batch cost.
#[derive(Clone, Copy)]
pub struct BatchCost {
    pub ticks: u64,
    pub lemmas: u64,
    /// The size of the working set.
    pub clauses: u64,
}

#[derive(Clone, Copy, Default)]
struct Record {
    ticks: u64,
    lemmas: u64,
}

pub struct EngineSelector {
    choice: Choice,
    lanes: u64,
    records: [Record; 2],
    current: Engine,
    /// How many more lemmas the current engine gets in any case.
    trial: u64,
    /// Ticks since the engine last changed.
    spent: u64,
    clauses: u64,
}

impl EngineSelector {
    pub fn new(proof: &Proof, choice: Choice, isa: Isa) -> EngineSelector {
        let lanes = isa.lanes() as u64;
        // The lanes cannot apply a witness, so proofs that are full of them gain nothing.
        let worthwhile = choice != Choice::Auto
            || (proof.counts.few_witnesses() && proof.counts.lemmas > TRIAL_ROUNDS * lanes);
        let choice = if worthwhile && Isa::fits(proof) { choice } else { Choice::Watch };
        let current = if choice == Choice::Lanes { Engine::Lanes } else { Engine::Watch };
        EngineSelector {
            choice,
            lanes,
            records: Default::default(),
            current,
            trial: WATCH_TRIAL,
            spent: 0,
            clauses: 0,
        }
    }

    /// Ticks for each lemma. For lanes that have not run yet, the least that a round can cost.
    fn cost(&self, engine: Engine) -> u64 {
        let Record { ticks, lemmas } = self.records[engine as usize];
        let measured = ticks / lemmas.max(1);
        match engine {
            Engine::Watch => measured.max(1),
            Engine::Lanes => measured.max(300 + 20 * self.clauses / self.lanes),
        }
    }

    /// The engine for the next batch.
    pub fn engine(&self) -> Engine {
        self.current
    }

    pub fn record(&mut self, batch: BatchCost) {
        let record = &mut self.records[self.current as usize];
        let shift = u32::from(record.lemmas > MEMORY);
        record.ticks = (record.ticks >> shift) + batch.ticks;
        record.lemmas = (record.lemmas >> shift) + batch.lemmas;
        if self.choice != Choice::Auto {
            return;
        }
        self.spent += batch.ticks;
        self.clauses = batch.clauses;
        self.trial = self.trial.saturating_sub(batch.lemmas);
        let (other, trial) = match self.current {
            Engine::Watch => (Engine::Lanes, TRIAL_ROUNDS * self.lanes),
            Engine::Lanes => (Engine::Watch, WATCH_TRIAL),
        };
        let (ours, theirs) = (self.cost(self.current), self.cost(other));
        let is_hopeless = self.current == Engine::Lanes && ours > 4 * theirs;
        let trial_is_cheap = self.spent > PATIENCE * (trial * theirs + COPY_TICKS * self.clauses);
        // The lanes need a working set of their own, which must first have been worth its price.
        let missed_savings = self.spent / ours * ours.saturating_sub(theirs);
        let price = if other == Engine::Lanes { COPY_TICKS * self.clauses } else { 0 };
        if is_hopeless || (self.trial == 0 && (missed_savings > price || trial_is_cheap)) {
            if trial_is_cheap {
                self.records[other as usize] = Record::default();
            }
            self.current = other;
            self.trial = trial;
            self.spent = 0;
        }
    }

    pub fn watch_batch(&self) -> u64 {
        let most = if self.trial > 0 && self.choice == Choice::Auto { WATCH_TRIAL } else { 256 };
        (BATCH_TICKS / self.cost(Engine::Watch)).clamp(FEWEST_IN_BATCH, most)
    }

    /// A round may cost a few times what the watch engine would need for its lanes.
    pub fn lane_budget(&self) -> u64 {
        if self.choice == Choice::Auto {
            4 * self.lanes * self.cost(Engine::Watch)
        } else {
            u64::MAX
        }
    }
}
