//! The changes that a `Proof` goes through before it is immutable.

use super::{Counts, Ending, Origin, Proof, Variables};
use crate::base::types::{ClauseId, Lit, Var};
use rayon::prelude::*;

/// A counting sort, for deaths are ids too.
fn by_death(deaths: &[ClauseId]) -> Vec<ClauseId> {
    let rank = |death: ClauseId| deaths.len() - death.index().min(deaths.len());
    let ever_live =
        || deaths.iter().enumerate().filter(|(id, death)| id + 1 < death.index().min(deaths.len()));
    let mut places = vec![0_usize; deaths.len() + 2];
    ever_live().for_each(|(_, death)| places[rank(*death) + 1] += 1);
    (1..places.len()).for_each(|at| places[at] += places[at - 1]);
    let mut sorted = vec![ClauseId(0); places[deaths.len() + 1]];
    for (id, death) in ever_live() {
        let place = &mut places[rank(*death)];
        sorted[*place] = ClauseId::at(id);
        *place += 1;
    }
    sorted
}

impl Proof {
    pub(super) fn empty(variables: Variables) -> Proof {
        Proof {
            literals: Vec::new(),
            starts: vec![0],
            deaths: Vec::new(),
            origins: Vec::new(),
            parents: Default::default(),
            witnesses: Default::default(),
            units: vec![ClauseId::NEVER; 2],
            roots: Vec::new(),
            by_death: Vec::new(),
            variables,
            given: Vec::new(),
            offsets: Vec::new(),
            targets: Vec::new(),
            formula_variables: Var(0),
            inputs: 0,
            ending: Ending::Open,
            counts: Counts::default(),
            remarks: Default::default(),
            ignored: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, literals: &[Lit], origin: Origin) -> ClauseId {
        self.literals.extend_from_slice(literals);
        self.starts.push(self.literals.len());
        self.deaths.push(ClauseId::NEVER);
        self.origins.push(origin);
        self.goal()
    }

    /// Adds a clause that is never live, to stand for something else.
    pub fn push_dead(&mut self) -> ClauseId {
        let id = self.push(&[], Origin::Lemma);
        self.deaths[id.index()] = ClauseId(0);
        id
    }

    pub(super) fn derive(&mut self, literals: &[Lit], parent: ClauseId) -> ClauseId {
        let id = self.push(literals, Origin::Derived);
        self.parents.insert(id, parent);
        id
    }

    /// Ends each clause's life where a root literal satisfies it.
    pub(super) fn retire_satisfied(&mut self) {
        let mut deaths = std::mem::take(&mut self.deaths);
        deaths.par_iter_mut().enumerate().with_min_len(1 << 10).for_each(|(index, death)| {
            let id = ClauseId::at(index);
            let satisfied = self.clause(id).iter().map(|lit| self.unit(*lit)).min();
            if let Some(unit) = satisfied.filter(|unit| unit < death && *unit != id) {
                *death = unit.next();
            }
        });
        self.deaths = deaths;
    }

    /// Puts these literals, as the files number them, into the empty clause that ends the proof.
    pub fn fill_goal(&mut self, literals: impl Iterator<Item = Lit>) {
        debug_assert!(self.clause(self.goal()).is_empty());
        for lit in literals {
            let lit = self.variables.internal(lit);
            self.units.resize(self.units.len().max(2 * lit.var().index() + 2), ClauseId::NEVER);
            self.literals.push(lit);
        }
        *self.starts.last_mut().expect("there is a clause") = self.literals.len();
    }

    /// Fills in `by_death`, which a stretch lacks.
    pub fn order_by_death(&mut self) {
        self.by_death = by_death(&self.deaths);
    }
}
