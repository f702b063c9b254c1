//! The immutable clause store, and each clause's lifetime.
//!
//! A clause `c` is *live* at time `t` if `c < t < death(c)`. No stored clause repeats a literal,
//! and a tautology is never live.
//!
//! Where roots are derived, every literal that unit propagation fixes has one unit clause of its
//! own that never dies, and every other clause dies when such a literal satisfies it. So at each
//! lemma the live units are closed under propagation, and a live clause has two open literals.

mod append;
mod build;
mod columns;
mod deletions;
mod grow;
pub mod hints;
mod load;
mod loader;
mod matcher;
mod names;
mod roots;
mod run;
mod slots;
mod snapshot;
mod stretch;
mod variables;
pub mod witness;

pub use build::Builder;
pub use columns::Columns;
pub use deletions::Deletions;
pub use load::{Reading, load, load_from, load_in_stretches, load_open_stretch};
pub use loader::Intake;
pub use run::{Naming, RunBuilder};
pub use snapshot::Snapshot;
pub use stretch::Stretch;
pub use variables::Variables;

use crate::base::prefetch::prefetch;
use crate::base::types::{ClauseId, Lit, Var};
use foldhash::HashMap;
use hints::Hints;

/// A dense proof has at most this many literals, whose tables fit a core's cache, and at least
/// this many lemmas.
const DENSE_LITERALS: usize = 1 << 12;
const DENSE_LEMMAS: u64 = 1 << 17;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Input,
    /// A step of the proof, still to be checked.
    Lemma,
    /// Ours: an earlier clause without its repeats or its false root literals.
    Derived,
    /// A clause to derive, which must be RUP at its time. It is never live.
    Target,
}

/// How the proof arrives at its last clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// Propagation at the root conflicts.
    Conflict,
    /// The proof adds the empty clause.
    Claimed,
    /// The proof just stops; the empty clause is ours.
    Open,
    /// The proof just stops, and a target's clauses follow. The last clause is a dead filler.
    Derivation,
}

#[derive(Clone, Copy)]
pub struct Root {
    pub lit: Lit,
    pub unit: ClauseId,
}

#[derive(Clone)]
pub struct Proof {
    literals: Vec<Lit>,
    /// Clause `c` is `literals[starts[c]..starts[c + 1]]`.
    starts: Vec<usize>,
    deaths: Vec<ClauseId>,
    origins: Vec<Origin>,
    /// For each derived clause, the clause that it shortens.
    parents: HashMap<ClauseId, ClauseId>,
    /// As the file has them, from the pivot's second copy on.
    witnesses: HashMap<ClauseId, Box<[Lit]>>,
    /// By literal: the unit clause that makes it true at the root, or `NEVER`.
    units: Vec<ClauseId>,
    /// In the order of their unit clauses.
    pub roots: Vec<Root>,
    /// The clauses that are ever live, the last to die first.
    pub by_death: Vec<ClauseId>,
    pub variables: Variables,
    /// By clause, for a file with hints: those that it gives, not yet checked.
    pub given: Vec<Hints>,
    /// By clause, if the reading asks for them.
    pub offsets: Vec<Offsets>,
    /// The clauses to derive that stand among the lemmas.
    pub targets: Vec<ClauseId>,
    /// The clauses before the first lemma. An incremental run's first stretch has none.
    pub inputs: usize,
    /// The largest variable of the formula, as its file numbers them.
    pub formula_variables: Var,
    pub ending: Ending,
    pub counts: Counts,
    pub remarks: Remarks,
    /// The deletions, numbered from 0, that would have undone a root literal and were ignored.
    pub ignored: Vec<u64>,
}

/// Where a file adds a clause, and where the proof deletes it.
#[derive(Clone, Copy, Default)]
pub struct Offsets {
    pub added: Option<usize>,
    pub deleted: Option<usize>,
}

/// What reading these steps found, for messages. The offsets count through all the proof's files.
#[derive(Clone, Copy, Default)]
pub struct Remarks {
    /// The offset of the last step that was not merely counted.
    pub last_step: usize,
    pub first_absent_deletion: Option<usize>,
    /// Whether a lemma takes the id of an input clause that is not deleted.
    pub shares_ids: bool,
}

/// What reading the proof found.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub lemmas: u64,
    pub deletions: u64,
    /// Deletions before the refutation.
    pub early_deletions: u64,
    pub absent_deletions: u64,
    pub witnesses: u64,
    /// Witnesses that map a literal to a literal.
    pub substitutions: u64,
}

/// What tells whether another reading of a proof is worth a try.
#[derive(Clone)]
pub struct Outline {
    pub inputs: usize,
    pub ending: Ending,
    pub counts: Counts,
    pub ignored: Vec<u64>,
}

impl Counts {
    pub fn few_witnesses(&self) -> bool {
        self.witnesses < self.lemmas.div_ceil(8)
    }
}

impl Proof {
    pub fn outline(&self) -> Outline {
        let Proof { inputs, ending, counts, .. } = *self;
        Outline { inputs, ending, counts, ignored: self.ignored.clone() }
    }

    pub fn len(&self) -> usize {
        self.deaths.len()
    }

    /// The last clause: in a refutation, the empty one.
    pub fn goal(&self) -> ClauseId {
        ClauseId::at(self.len() - 1)
    }

    /// The clauses that the certificate must derive.
    pub fn claimed(&self) -> impl Iterator<Item = ClauseId> {
        let before = (0..self.goal().0)
            .rev()
            .map(ClauseId)
            .take_while(|id| self.origin(*id) == Origin::Target);
        let all = before.chain([self.goal()]).chain(self.targets.iter().copied());
        all.filter(|id| self.death(*id) != ClauseId(0))
    }

    /// Whether this is a long proof over few variables.
    pub fn is_dense(&self) -> bool {
        self.literal_count() <= DENSE_LITERALS && self.counts.lemmas >= DENSE_LEMMAS
    }

    /// One more than the largest literal's index.
    pub fn literal_count(&self) -> usize {
        self.units.len()
    }

    #[inline]
    pub fn clause(&self, id: ClauseId) -> &[Lit] {
        &self.literals[self.starts[id.index()]..self.starts[id.index() + 1]]
    }

    /// The literals of these clauses, one after the other.
    pub fn literals_of(&self, ids: std::ops::Range<usize>) -> &[Lit] {
        &self.literals[self.starts[ids.start]..self.starts[ids.end]]
    }

    /// Asks for the memory that says where a clause is.
    #[inline]
    pub fn prefetch_place(&self, id: ClauseId) {
        prefetch(&self.starts, id.index());
    }

    /// Asks for a clause's first and last literals.
    #[inline]
    pub fn prefetch_clause(&self, id: ClauseId) {
        prefetch(&self.literals, self.starts[id.index()]);
        prefetch(&self.literals, self.starts[id.index() + 1]);
    }

    /// Asks for the clauses some places after `ids[at]`.
    #[inline]
    pub fn look_ahead(&self, ids: &[ClauseId], at: usize) {
        let [near, far] = [8, 16].map(|ahead| ids[(at + ahead).min(ids.len() - 1)]);
        self.prefetch_place(far);
        self.prefetch_clause(near);
    }

    /// Yields `ids`, and asks for each one's clause some steps ahead.
    #[inline]
    pub fn walk(&self, ids: &[ClauseId]) -> impl Iterator<Item = ClauseId> {
        (0..ids.len()).map(|at| {
            self.look_ahead(ids, at);
            ids[at]
        })
    }

    #[inline]
    pub fn death(&self, id: ClauseId) -> ClauseId {
        self.deaths[id.index()]
    }

    #[inline]
    pub fn is_live(&self, id: ClauseId, time: ClauseId) -> bool {
        id < time && time < self.death(id)
    }

    /// How many clauses of `by_death` die after `time`.
    pub fn outliving(&self, time: ClauseId) -> usize {
        self.by_death.partition_point(|id| self.death(*id) > time)
    }

    /// The same, found sooner the nearer it is to `guess`.
    #[inline]
    pub fn outliving_from(&self, guess: usize, time: ClauseId) -> usize {
        let outlives = |id: &ClauseId| self.death(*id) > time;
        let (mut start, mut end, mut step) = (guess, guess, 1);
        while start > 0 && !outlives(&self.by_death[start - 1]) {
            start = start.saturating_sub(step);
            step *= 2;
        }
        while self.by_death.get(end).is_some_and(outlives) {
            end = self.by_death.len().min(end + step);
            step *= 2;
        }
        start + self.by_death[start..end].partition_point(outlives)
    }

    #[inline]
    pub fn origin(&self, id: ClauseId) -> Origin {
        self.origins[id.index()]
    }

    pub fn witness(&self, id: ClauseId) -> Option<&[Lit]> {
        self.witnesses.get(&id).map(|witness| &witness[..])
    }

    /// The lemmas that come with a witness, in no order.
    pub fn with_witnesses(&self) -> impl Iterator<Item = ClauseId> {
        self.witnesses.keys().copied()
    }

    /// The unit clause that makes `lit` true at the root, or `NEVER`.
    #[inline]
    pub fn unit(&self, lit: Lit) -> ClauseId {
        self.units[lit.index()]
    }

    pub fn is_root_unit(&self, id: ClauseId) -> bool {
        matches!(self.clause(id), [lit] if self.unit(*lit) == id)
    }

    /// Whether a clause only stands in for an input clause with a repeated literal.
    pub fn is_clean_copy(&self, id: ClauseId) -> bool {
        self.origin(id) == Origin::Derived
            && !self.clause(id).is_empty()
            && self.clause(id) == self.clause(self.parents[&id])
    }

    pub fn is_tautology(&self, id: ClauseId) -> bool {
        self.death(id) == ClauseId(0)
    }

    /// Whether a lemma holds by a tautology or a root literal, and so needs no check and no use.
    pub fn is_trivial(&self, id: ClauseId) -> bool {
        self.is_tautology(id) || self.clause(id).iter().any(|lit| self.unit(*lit) < id)
    }

    /// The hints of a derived clause.
    pub fn derivation(&self, id: ClauseId) -> impl Iterator<Item = ClauseId> {
        let (parent, kept) = (self.parents[&id], self.clause(id));
        let dropped =
            if kept.len() < self.clause(parent).len() { self.clause(parent) } else { &[] };
        dropped.iter().filter(|lit| !kept.contains(lit)).map(|lit| self.unit(!*lit)).chain([parent])
    }

    /// The same clauses with no deletions at all, and with the root units as ordinary clauses.
    pub fn revive(&mut self) {
        for id in (0..self.len()).map(ClauseId::at) {
            let is_usable = !self.clause(id).is_empty() && self.origin(id) != Origin::Target;
            if is_usable && !self.is_tautology(id) {
                self.deaths[id.index()] = ClauseId::NEVER;
            }
        }
        self.order_by_death();
        self.units.fill(ClauseId::NEVER);
        self.roots.clear();
    }

    /// A variable above all that the files use.
    pub fn unused_variable(&self) -> Var {
        let variables = (0..self.literal_count() as u32)
            .step_by(2)
            .map(|lit| self.variables.external(Lit(lit)).var());
        Var(variables.max().unwrap_or_default().0 + 1)
    }

    /// A clause as the files write it.
    pub fn external(&self, id: ClauseId) -> impl Iterator<Item = Lit> {
        self.clause(id).iter().map(|lit| self.variables.external(*lit))
    }
}
