//! Counted work. It depends on the input and the number of threads alone, never on the machine,
//! so it can steer the engines and judge a tuning where times are noisy.

#[derive(Clone, Copy, Default, Debug)]
pub struct Work {
    pub watch_lemmas: u64,
    pub watch_lists: u64,
    pub watch_visits: u64,
    pub watch_clauses: u64,
    pub watch_upkeep: u64,
    pub candidates: u64,
    pub lane_lemmas: u64,
    pub lane_rounds: u64,
    pub lane_sweeps: u64,
    pub lane_head_literals: u64,
    pub lane_short: u64,
    pub lane_long: u64,
    pub lane_literals: u64,
    pub lane_firings: u64,
    pub lane_upkeep: u64,
    pub scout_lemmas: u64,
}

impl Work {
    /// Both kinds of tick are weighted to take about the same time.
    pub fn watch_ticks(&self) -> u64 {
        30 * self.watch_lists
            + 4 * self.watch_visits
            + 50 * self.watch_clauses
            + 100 * self.candidates
    }

    pub fn lane_ticks(&self) -> u64 {
        self.lane_head_literals
            + 10 * self.lane_short
            + 20 * self.lane_long
            + 2 * self.lane_literals
            + 20 * self.lane_firings
            + 8 * self.lane_upkeep
            + 300 * self.lane_lemmas
    }

    pub fn ticks(&self) -> u64 {
        self.watch_ticks() + self.lane_ticks()
    }

    /// What it took to watch clauses. It is no part of `ticks`, or a short trial could never win.
    pub fn setup_ticks(&self) -> u64 {
        100 * self.watch_upkeep
    }

    pub fn counters(&mut self) -> [(&'static str, &mut u64); 16] {
        [
            ("watch_lemmas", &mut self.watch_lemmas),
            ("watch_lists", &mut self.watch_lists),
            ("watch_visits", &mut self.watch_visits),
            ("watch_clauses", &mut self.watch_clauses),
            ("watch_upkeep", &mut self.watch_upkeep),
            ("candidates", &mut self.candidates),
            ("lane_lemmas", &mut self.lane_lemmas),
            ("lane_rounds", &mut self.lane_rounds),
            ("lane_sweeps", &mut self.lane_sweeps),
            ("lane_head_literals", &mut self.lane_head_literals),
            ("lane_short", &mut self.lane_short),
            ("lane_long", &mut self.lane_long),
            ("lane_literals", &mut self.lane_literals),
            ("lane_firings", &mut self.lane_firings),
            ("lane_upkeep", &mut self.lane_upkeep),
            ("scout_lemmas", &mut self.scout_lemmas),
        ]
    }

    pub fn plus(mut self, mut other: Work) -> Work {
        for ((_, sum), (_, more)) in self.counters().into_iter().zip(other.counters()) {
            *sum += *more;
        }
        self
    }
}
