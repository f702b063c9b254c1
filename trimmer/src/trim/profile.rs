//! A proof's shape in a few hundred numbers, however long it is.

use crate::base::types::ClauseId;
use crate::engine::Core;
use crate::proof::{Ending, Origin, Proof};
use crate::write::certificate::{Layout, Parts};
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
}

/// Some lemmas in a row.
#[derive(Clone, Copy, Default)]
pub struct Slice {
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
    /// Of a proof that holds.
    pub fn of(layout: &Layout) -> Profile {
        let mut profile = Profile::default();
        profile.add_stretch(layout.proof, Some(layout.core));
        profile.add_hints(layout);
        profile
    }

    /// Of a proof on disk, where a part without lemmas opens each stretch.
    pub fn of_parts(parts: &dyn Parts) -> io::Result<Profile> {
        let mut profile = Profile::default();
        parts.each(&mut |part| {
            if part.lemmas.is_empty() {
                profile.add_stretch(part.proof, Some(part.core));
            }
            profile.add_hints(part);
            Ok(())
        })?;
        Ok(profile)
    }

    pub fn add_stretch(&mut self, proof: &Proof, core: Option<&Core>) {
        self.has_core = core.is_some();
        self.earlier += self.latest.len() as u64;
        self.latest.clear();
        let (mut live, mut live_needed) = (LiveCount::new(proof), LiveCount::new(proof));
        for id in (0..proof.len()).map(ClauseId::at) {
            let last_use = core.filter(|core| core.is_needed(id)).map(|core| core.last_use(id));
            let slice = Slice {
                lemmas: 1,
                literals: proof.clause(id).len() as u64,
                needed: last_use.is_some().into(),
                hints: 0,
                live: live.advance(id, proof.death(id)),
                live_needed: live_needed.advance(id, last_use.map_or(id, after)),
            };
            if is_in_file(proof, id) {
                self.add_lemma(id, slice);
            }
        }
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
        if lemma.needed > 0 {
            self.needed_lengths.add(lemma.literals);
        }
        let slice = self.slice(self.latest.len());
        *slice = slice.plus(lemma);
        self.latest.push(id);
    }

    fn add_hints(&mut self, part: &Layout) {
        for lemma in &part.lemmas {
            if let Ok(position) = self.latest.binary_search(lemma) {
                let hints = part.core.hints(*lemma).iter().len() as u64;
                self.hints.add(hints);
                self.slice(position).hints += hints;
            }
        }
    }

    /// The slice of the latest stretch's lemma at this position, which may be a new one.
    fn slice(&mut self, position: usize) -> &mut Slice {
        let before = self.earlier + position as u64;
        if before >> self.merges == MOST_SLICES as u64 {
            self.slices = self.slices.chunks(2).map(|pair| pair[0].plus(pair[1])).collect();
            self.merges += 1;
        }
        let index = (before >> self.merges) as usize;
        if index == self.slices.len() {
            self.slices.push(Slice::default());
        }
        &mut self.slices[index]
    }
}

fn after(id: ClauseId) -> ClauseId {
    ClauseId(id.0.saturating_add(1))
}

/// Whether a clause is a lemma that the proof's file adds in this stretch.
fn is_in_file(proof: &Proof, id: ClauseId) -> bool {
    let is_filler = id == proof.goal() && matches!(proof.ending, Ending::Open | Ending::Derivation);
    id.index() >= proof.inputs && proof.origin(id) == Origin::Lemma && !is_filler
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
