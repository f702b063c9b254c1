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

#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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

/// What a worker's last turn cost.
#[derive(Clone, Copy)]
pub struct Bill {
    pub engine: Engine,
    pub ticks: u64,
    pub lemmas: u64,
    /// The size of the live clauses.
    pub words: u64,
}

#[derive(Clone, Copy, Default)]
struct Record {
    ticks: u64,
    lemmas: u64,
}

pub struct Chooser {
    choice: Choice,
    lanes: u64,
    /// What a lane tick costs, in percent of a watch tick.
    lane_weight: u64,
    records: [Record; 2],
    current: Engine,
    /// How many more lemmas the current engine gets in any case.
    trial: u64,
    /// Ticks since the engine last changed.
    spent: u64,
    words: u64,
}

impl Chooser {
    pub fn new(proof: &Proof, choice: Choice, isa: Isa) -> Chooser {
        let lanes = isa.lanes() as u64;
        // Once the masks outgrow the second-level cache, a tick takes up to twice as long.
        let lane_weight = (100 + proof.literal_count() as u64 * lanes / (1 << 17)).min(200);
        // The lanes cannot apply a witness, so proofs that are full of them gain nothing.
        let worthwhile = choice != Choice::Auto
            || (proof.counts.few_witnesses() && proof.counts.lemmas > TRIAL_ROUNDS * lanes);
        let choice = if worthwhile && Isa::fits(proof) { choice } else { Choice::Watch };
        let current = if choice == Choice::Lanes { Engine::Lanes } else { Engine::Watch };
        Chooser {
            choice,
            lanes,
            lane_weight,
            records: Default::default(),
            current,
            trial: WATCH_TRIAL,
            spent: 0,
            words: 0,
        }
    }

    /// Ticks for each lemma. For lanes that have not run yet, the least that a round can cost.
    fn cost(&self, engine: Engine) -> u64 {
        let Record { ticks, lemmas } = self.records[engine as usize];
        let measured = ticks / lemmas.max(1);
        match engine {
            Engine::Watch => measured.max(1),
            Engine::Lanes => {
                measured.max(300 + 2 * self.words / self.lanes) * self.lane_weight / 100
            }
        }
    }

    pub fn next(&mut self, bill: Bill) -> Engine {
        let record = &mut self.records[bill.engine as usize];
        let shift = u32::from(record.lemmas > MEMORY);
        *record = Record {
            ticks: (record.ticks >> shift) + bill.ticks,
            lemmas: (record.lemmas >> shift) + bill.lemmas,
        };
        if self.choice != Choice::Auto || bill.engine != self.current {
            return self.current;
        }
        (self.spent, self.words) = (self.spent + bill.ticks, bill.words);
        self.trial = self.trial.saturating_sub(bill.lemmas);
        let (other, trial) = match self.current {
            Engine::Watch => (Engine::Lanes, TRIAL_ROUNDS * self.lanes),
            Engine::Lanes => (Engine::Watch, WATCH_TRIAL),
        };
        let (ours, theirs) = (self.cost(self.current), self.cost(other));
        let hopeless = self.current == Engine::Lanes && ours > 4 * theirs;
        let trial_is_cheap = self.spent > PATIENCE * (trial * theirs + 8 * self.words);
        if hopeless || (self.trial == 0 && (theirs < ours || trial_is_cheap)) {
            if trial_is_cheap {
                self.records[other as usize] = Record::default();
            }
            (self.current, self.trial, self.spent) = (other, trial, 0);
        }
        self.current
    }

    pub fn watch_batch(&self) -> usize {
        let most = if self.trial > 0 && self.choice == Choice::Auto { WATCH_TRIAL } else { 256 };
        (BATCH_TICKS / self.cost(Engine::Watch)).clamp(FEWEST_IN_BATCH, most) as usize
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
