//! The live clauses with a given literal, which are a witness step's candidates.
//!
//! An index of all literals is twice the size of the clauses, and most proofs need none. So the
//! proof is cut into *periods*. A period gets an index of the clauses that are live in it when some
//! thread first asks, and loses it when the backward pass has gone by.

use crate::base::lock::lock;
use crate::base::types::{ClauseId, Lit, Var};
use crate::engine::index::{LiteralIndex, Window};
use crate::proof::Proof;
use crate::propagate::work::Work;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

/// The largest variable so far is noted once for this many clauses.
const BLOCK: usize = 8;
/// Reading this many clauses costs no more than an index would.
const SHORT_SCAN: usize = 256;
/// There are about this many periods at most, and they have at least this many clauses each.
const MOST_PERIODS: usize = 16;
const SHORTEST_PERIOD: usize = if cfg!(test) { 8 } else { 1 << 18 };
/// What it costs to put one literal into an index.
const ENTRY_TICKS: u64 = 4;

type Index = Arc<LiteralIndex<()>>;

/// What all threads share.
pub struct Occurrences<'p> {
    proof: &'p Proof,
    periods: Vec<Period>,
    /// How many entries the indexes built so far have had.
    entries: AtomicUsize,
    /// For each block of clauses, the largest variable in it or before it.
    largest: OnceLock<Vec<Var>>,
}

struct Period {
    times: Range<usize>,
    index: Mutex<Option<Index>>,
}

/// One checker's way to the occurrences. It holds on to the index that it has used last.
pub struct OccurrenceFinder<'p> {
    shared: &'p Occurrences<'p>,
    held: Option<(Range<usize>, Index)>,
}

impl<'p> Occurrences<'p> {
    pub fn new(proof: &'p Proof) -> Occurrences<'p> {
        // A proof that breaks symmetries before a solver runs needs no index of the solver's part.
        let witnesses_end = proof.with_witnesses().max().map_or(0, |last| last.index() + 1);
        let shortest = SHORTEST_PERIOD.max(proof.len() / MOST_PERIODS).max(proof.literal_count());
        let (mut periods, mut start) = (Vec::new(), 0);
        while start < proof.len() {
            // Each index repeats the clauses that are live at its start, so it adds at least as many.
            let live = (proof.outliving(ClauseId::at(start)) + start).saturating_sub(proof.len());
            let limit = if start < witnesses_end { witnesses_end } else { proof.len() };
            let end = limit.min(start + shortest.max(live));
            periods.push(Period { times: start..end, index: Mutex::default() });
            start = end;
        }
        Occurrences { proof, periods, entries: AtomicUsize::new(0), largest: OnceLock::new() }
    }

    pub fn finder(&'p self) -> OccurrenceFinder<'p> {
        OccurrenceFinder { shared: self, held: None }
    }

    /// What the indexes have cost so far.
    pub fn ticks(&self) -> u64 {
        ENTRY_TICKS * self.entries.load(Relaxed) as u64
    }

    /// Frees the indexes that only the lemmas from `first` on would use.
    pub fn release_from(&self, first: ClauseId) {
        for period in self.periods.iter().filter(|period| period.times.start >= first.index()) {
            *lock(&period.index) = None;
        }
    }

    fn period(&self, time: ClauseId) -> &Period {
        &self.periods[self.periods.partition_point(|period| period.times.end <= time.index())]
    }

    fn index(&self, period: &Period) -> Index {
        let (proof, start) = (self.proof, ClauseId::at(period.times.start));
        let literals = |id: ClauseId| if proof.death(id) > start { proof.clause(id) } else { &[] };
        let build = || {
            let index = LiteralIndex::new(proof, 0..period.times.end, literals, |_, _| ());
            self.entries.fetch_add(index.len(), Relaxed);
            Arc::new(index)
        };
        lock(&period.index).get_or_insert_with(build).clone()
    }

    /// No clause before this one has the variable.
    fn first_clause(&self, var: Var) -> usize {
        let largest = self.largest.get_or_init(|| {
            let blocks = (0..self.proof.len()).step_by(BLOCK);
            let blocks = blocks.map(|start| start..(start + BLOCK).min(self.proof.len()));
            let raise = |largest: &mut u32, block: Range<usize>| {
                let literals = self.proof.literals_of(block).iter();
                *largest = literals.fold(*largest, |largest, lit| lit.0.max(largest));
                Some(Lit(*largest).var())
            };
            blocks.scan(0, raise).collect()
        });
        BLOCK * largest.partition_point(|largest| *largest < var)
    }

    /// Whether the proof has brought in this variable only just before `time`.
    pub fn is_new(&self, var: Var, time: ClauseId) -> bool {
        var > self.proof.formula_variables && time.index() <= self.first_clause(var) + SHORT_SCAN
    }
}

impl OccurrenceFinder<'_> {
    fn holds_index(&self, time: ClauseId) -> bool {
        self.held.as_ref().is_some_and(|(times, _)| times.contains(&time.index()))
    }

    /// About what this checker would have to pay before it can look up any literal at `time`.
    pub fn index_ticks(&self, time: ClauseId) -> u64 {
        if self.holds_index(time) {
            return 0;
        }
        let times = self.shared.period(time).times.clone();
        ENTRY_TICKS * self.shared.proof.literals_of(times).len() as u64
    }

    /// Appends the clauses with `lit` that are live at the lemma `time`, in rising order.
    ///
    /// A solver's RAT steps come right after it brings in a variable, so reading the clauses since
    /// then is enough. A checker turns to the indexes once its long scans have cost as much.
    pub fn find(&mut self, lit: Lit, time: ClauseId, found: &mut Vec<ClauseId>, work: &mut Work) {
        let proof = self.shared.proof;
        if lit.var() > proof.formula_variables {
            let since = self.shared.first_clause(lit.var())..time.index();
            let scanned = work.scanned_clauses + since.len() as u64;
            let is_affordable = scanned < proof.len() as u64 && !self.holds_index(time);
            if since.len() <= SHORT_SCAN || is_affordable {
                work.scanned_clauses += since.len().saturating_sub(SHORT_SCAN) as u64;
                work.index_entries += 4 * since.len() as u64;
                let has =
                    |id: &ClauseId| proof.is_live(*id, time) && proof.clause(*id).contains(&lit);
                return found.extend(since.map(ClauseId::at).filter(has));
            }
        }
        self.held.take_if(|(times, _)| !times.contains(&time.index()));
        let (_, index) = self.held.get_or_insert_with(|| {
            let period = self.shared.period(time);
            (period.times.clone(), self.shared.index(period))
        });
        work.index_entries += index.find(lit, Window::at(time), |entry| found.push(entry.id()));
    }
}
