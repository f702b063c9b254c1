//! Counted work. It depends on the input and the number of threads alone, never on the machine,
//! so it can steer the engines and judge a tuning where times are noisy.
//!
//! Each count is weighted by its measured cost, so that a *tick* is about a nanosecond.

/// Declares `Work`, and the list of its counters by their names in the report.
macro_rules! counters {
    ($($name:ident,)*) => {
        #[derive(Clone, Copy, Default, Debug)]
        pub struct Work {
            $(pub $name: u64,)*
        }

        impl Work {
            pub fn counters(&self) -> impl Iterator<Item = (&'static str, u64)> {
                [$((stringify!($name), self.$name),)*].into_iter()
            }

            /// The work of two runs, one after the other.
            pub fn plus(self, other: Work) -> Work {
                Work { $($name: self.$name + other.$name,)* }
            }

            /// The work since an earlier count.
            pub fn minus(self, earlier: Work) -> Work {
                Work { $($name: self.$name - earlier.$name,)* }
            }
        }
    };
}

// `format-spec/report.md` says what each of these counts.
counters! {
    total,
    critical_path,
    watch_lemmas,
    watch_lists,
    watch_visits,
    watch_clauses,
    watch_upkeep,
    candidates,
    hashed_clauses,
    lane_lemmas,
    lane_rounds,
    lane_sweeps,
    lane_head_literals,
    lane_short,
    lane_long,
    lane_literals,
    lane_firings,
    lane_upkeep,
    nearby_tries,
    nearby_lemmas,
    nearby_clauses,
    scout_lemmas,
    hints,
    index_lookups,
    index_entries,
    scanned_clauses,
    cold_clauses,
    copied_clauses,
    copied_literals,
    copied_variables,
    epochs,
    segments,
}

impl Work {
    pub fn watch_ticks(&self) -> u64 {
        30 * self.watch_lists
            + 4 * self.watch_visits
            + 50 * self.watch_clauses
            + 100 * self.candidates
            + 25 * self.hashed_clauses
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

    /// The work of propagation.
    pub fn ticks(&self) -> u64 {
        let nearby = 60 * self.nearby_tries + 100 * self.nearby_lemmas + 15 * self.nearby_clauses;
        self.watch_ticks() + self.lane_ticks() + nearby
    }

    /// What it took to find, copy and watch clauses. It is no part of `ticks`, or an engine could
    /// never win a short trial.
    pub fn setup_ticks(&self) -> u64 {
        200 * self.index_lookups
            + 2 * self.index_entries
            + 30 * self.cold_clauses
            + 60 * self.copied_clauses
            + 4 * self.copied_literals
            + 50 * self.copied_variables
            + 60 * self.watch_upkeep
    }

    /// All that a thread's checks have cost.
    pub fn checking_ticks(&self) -> u64 {
        self.ticks() + self.setup_ticks() + 4 * self.hints
    }
}
