//! A proof's shape in a few hundred numbers, however long it is.

use super::layout::is_in_file;
use crate::base::types::ClauseId;
use crate::proof::Proof;
use crate::write::hinted::{Hinted, HintedStep, Visitor};
use std::io;

/// When there would be more slices, each two become one.
const MOST_SLICES: usize = 256;

#[derive(Clone, Default)]
pub struct Profile {
    /// The lemmas up to the refutation, in order. All slices but the last have equally many.
    pub slices: Vec<Slice>,
    /// How often the slices were merged.
    merges: u32,
    /// Whether the proof holds. If not, nothing counts as needed.
    pub has_core: bool,
    pub lengths: Histogram,
    pub needed_lengths: Histogram,
    /// The needed lemmas, by their number of hints.
    pub hints: Histogram,
    /// How many lemmas come before the one that fails.
    pub failure: Option<u64>,
    /// How many lemmas come before the latest stretch, and the ids of its own.
    earlier: u64,
    latest: Vec<ClauseId>,
    /// How many clauses the stretches so far have stored.
    time: u64,
}

/// Some lemmas in a row.
#[derive(Clone, Copy, Default)]
pub struct Slice {
    /// The time of the first.
    start: u64,
    pub lemmas: u64,
    pub literals: u64,
    pub needed: u64,
    pub hints: u64,
    /// The most clauses that are live at any of them, in the proof and in its certificate.
    pub live: u64,
    pub live_needed: u64,
}

/// Counts of the values 0, 1, 2, 3 to 4, 5 to 8, and so on.
#[derive(Clone, Default)]
pub struct Histogram(pub Vec<u64>);

impl Histogram {
    pub fn add(&mut self, value: u64) {
        let class = value.checked_sub(1).map_or(0, |less| 1 + u64::BITS - less.leading_zeros());
        let class = class as usize;
        if self.0.len() <= class {
            self.0.resize(class + 1, 0);
        }
        self.0[class] += 1;
    }

    /// The largest value of a class.
    pub fn limit(class: usize) -> u128 {
        (1 << class) / 2
    }
}

impl Slice {
    pub fn plus(self, other: Slice) -> Slice {
        Slice {
            start: self.start,
            lemmas: self.lemmas + other.lemmas,
            literals: self.literals + other.literals,
            needed: self.needed + other.needed,
            hints: self.hints + other.hints,
            live: self.live.max(other.live),
            live_needed: self.live_needed.max(other.live_needed),
        }
    }
}

impl Profile {
    pub fn add_stretch(&mut self, proof: &Proof) {
        self.earlier += self.latest.len() as u64;
        self.latest.clear();
        let mut count = LiveCount::new(proof);
        for id in (0..proof.len()).map(ClauseId::at) {
            let live = count.advance(id, proof.death(id));
            if is_in_file(proof, id) {
                let literals = proof.clause(id).len() as u64;
                self.add_lemma(id, Slice { lemmas: 1, literals, live, ..Slice::default() });
            }
        }
        self.time += proof.len() as u64;
    }

    /// Call this once, when every stretch has been added.
    pub fn add_core(&mut self, hinted: &dyn Hinted) -> io::Result<()> {
        self.has_core = true;
        let live = hinted.needed_inputs()?.len() as u64;
        hinted.visit(&mut CoreCount { profile: self, live, reached: 0 })
    }

    /// Marks a lemma of the latest stretch.
    pub fn fail_at(&mut self, lemma: ClauseId) {
        self.failure = Some(self.earlier + self.latest.partition_point(|id| *id < lemma) as u64);
    }

    pub fn total(&self) -> Slice {
        self.slices.iter().copied().fold(Slice::default(), Slice::plus)
    }

    fn add_lemma(&mut self, id: ClauseId, lemma: Slice) {
        self.lengths.add(lemma.literals);
        let before = self.earlier + self.latest.len() as u64;
        self.latest.push(id);
        if before >> self.merges == MOST_SLICES as u64 {
            self.slices = self.slices.chunks(2).map(|pair| pair[0].plus(pair[1])).collect();
            self.merges += 1;
        }
        match self.slices.get_mut((before >> self.merges) as usize) {
            Some(slice) => *slice = slice.plus(lemma),
            None => self.slices.push(Slice { start: self.time + id.0, ..lemma }),
        }
    }
}

/// Adds the steps of a certificate to the slices that their lemmas lie in.
struct CoreCount<'a> {
    profile: &'a mut Profile,
    /// How many clauses the certificate has at this point.
    live: u64,
    /// How many slices start before this point.
    reached: usize,
}

impl Visitor for CoreCount<'_> {
    fn add(&mut self, step: HintedStep) {
        let live = self.live;
        self.live += 1;
        let (Some(time), Profile { slices, needed_lengths, hints, .. }) =
            (step.time, &mut *self.profile)
        else {
            return;
        };
        while let Some(slice) = slices.get_mut(self.reached).filter(|slice| slice.start <= time) {
            slice.live_needed = live;
            self.reached += 1;
        }
        let slice = &mut slices[self.reached - 1];
        slice.needed += 1;
        slice.hints += step.hints.len() as u64;
        slice.live_needed = slice.live_needed.max(live);
        needed_lengths.add(step.clause.len() as u64);
        hints.add(step.hints.len() as u64);
    }

    fn delete(&mut self, _: ClauseId, ids: &[ClauseId]) {
        self.live -= ids.len() as u64;
    }
}

/// Counts the live clauses, as it is shown each clause in turn.
struct LiveCount {
    live: u64,
    /// By time: how many of the clauses so far die then.
    dying: Vec<u32>,
}

impl LiveCount {
    fn new(proof: &Proof) -> LiveCount {
        LiveCount { live: 0, dying: vec![0; proof.len()] }
    }

    /// Returns how many earlier clauses are live at `id`.
    fn advance(&mut self, id: ClauseId, death: ClauseId) -> u64 {
        self.live -= u64::from(self.dying[id.index()]);
        let before = self.live;
        if death > id {
            self.live += 1;
            if death.0 < self.dying.len() as u64 {
                self.dying[death.index()] += 1;
            }
        }
        before
    }
}
