//! Unit propagation at the root, forward through the proof. It derives each unit once.

use super::stretch::Renumbering;
use super::{Ending, Proof, Root};
use crate::base::types::{ClauseId, Lit};
use foldhash::{HashMap, HashSet};

const END: usize = usize::MAX;

/// Entry `e` of `watched` has the watches `2e` and `2e + 1`, linked into their literals' lists. A root
/// literal stays false, so each list is walked once, and a watch only ever moves right.
#[derive(Clone, Default)]
pub struct Roots {
    first: Vec<usize>,
    watched: Vec<Watched>,
    /// The clauses added since the last root literal. Most are deleted before the next one.
    unwatched: Vec<ClauseId>,
    propagated: usize,
    /// The clauses that root literals were derived from.
    reasons: HashMap<ClauseId, Lit>,
    /// Root literals that the proof states as unit clauses, so that they outlive their reasons.
    stated: HashSet<Lit>,
}

/// A clause, with the place of each watch among its literals and the next watch in that list.
#[derive(Clone, Copy)]
struct Watched {
    id: ClauseId,
    positions: [u32; 2],
    next: [usize; 2],
}

impl Roots {
    /// Takes in a stored clause, and appends what follows from it.
    #[inline]
    pub fn add(&mut self, proof: &mut Proof, id: ClauseId) {
        match first_open(proof, proof.clause(id)) {
            [Some(_), Some(_)] => self.unwatched.push(id),
            [only, _] => self.propagate(proof, id, only),
        }
    }

    /// Whether honouring this clause's deletion could undo a root literal.
    #[inline]
    pub fn rests_on(&self, proof: &Proof, id: ClauseId) -> bool {
        proof.clause(id).len() == 1
            || self.reasons.get(&id).is_some_and(|lit| !self.stated.contains(lit))
    }

    /// Keeps the watches of the carried clauses, each list in its order.
    pub fn renumber(&mut self, ids: &Renumbering) {
        let old = std::mem::take(&mut self.watched);
        let mut places = vec![None; old.len()];
        for (place, entry) in places.iter_mut().zip(&old) {
            if let Some(id) = ids.get(entry.id) {
                *place = Some(self.watched.len());
                self.watched.push(Watched { id, next: [END; 2], ..*entry });
            }
        }
        let link = |watch: usize| Some(watch).filter(|watch| *watch != END);
        let after = |watch: &usize| link(old[watch / 2].next[watch % 2]);
        let moved = |watch: usize| Some(2 * places[watch / 2]? + watch % 2);
        for first in &mut self.first {
            let mut kept = std::iter::successors(link(*first), after).filter_map(moved);
            *first = kept.next().unwrap_or(END);
            let mut before = *first;
            for watch in kept {
                self.watched[before / 2].next[before % 2] = watch;
                before = watch;
            }
        }
        self.unwatched.retain_mut(|id| ids.apply(id));
        self.reasons =
            self.reasons.drain().filter_map(|(id, lit)| Some((ids.get(id)?, lit))).collect();
    }

    /// Clause `id` is new, and has at most one literal that is not false.
    fn propagate(&mut self, proof: &mut Proof, id: ClauseId, only: Option<usize>) {
        if let [lit] = proof.clause(id) {
            self.stated.insert(*lit);
        }
        self.watch_the_undeleted(proof);
        self.conclude(proof, id, only);
        while proof.ending == Ending::Open && self.propagated < proof.roots.len() {
            self.propagated += 1;
            self.visit(proof, !proof.roots[self.propagated - 1].lit);
        }
    }

    fn watch_the_undeleted(&mut self, proof: &Proof) {
        self.first.resize(proof.literal_count(), END);
        let mut ids = std::mem::take(&mut self.unwatched);
        ids.retain(|id| proof.death(*id) == ClauseId::NEVER);
        for id in proof.walk(&ids) {
            let (clause, watch) = (proof.clause(id), 2 * self.watched.len());
            self.watched.push(Watched { id, positions: [0; 2], next: [END; 2] });
            for (side, at) in first_open(proof, clause).into_iter().flatten().enumerate() {
                self.watch(watch + side, at, clause[at]);
            }
        }
        ids.clear();
        self.unwatched = ids;
    }

    fn watch(&mut self, watch: usize, position: usize, lit: Lit) {
        let entry = &mut self.watched[watch / 2];
        entry.positions[watch % 2] = position as u32;
        entry.next[watch % 2] = std::mem::replace(&mut self.first[lit.index()], watch);
    }

    fn visit(&mut self, proof: &mut Proof, falsified: Lit) {
        let mut watch = std::mem::replace(&mut self.first[falsified.index()], END);
        while watch != END && proof.ending == Ending::Open {
            let Watched { id, positions, next } = self.watched[watch / 2];
            if proof.death(id) == ClauseId::NEVER {
                let (clause, other) = (proof.clause(id), positions[1 - watch % 2] as usize);
                match open_from(proof, clause, positions[0].max(positions[1]) as usize + 1) {
                    Some(at) => self.watch(watch, at, clause[at]),
                    None => {
                        let only = open_from(proof, clause, other);
                        self.conclude(proof, id, only.filter(|at| *at == other));
                    }
                }
            }
            watch = next[watch % 2];
        }
    }

    /// Clause `id` has at most one literal that is not false.
    fn conclude(&mut self, proof: &mut Proof, id: ClauseId, only: Option<usize>) {
        let Some(lit) = only.map(|at| proof.clause(id)[at]) else {
            proof.derive(&[], id);
            proof.ending = Ending::Conflict;
            return;
        };
        if proof.unit(lit) != ClauseId::NEVER {
            return;
        }
        let mut unit = id;
        if proof.clause(id).len() > 1 {
            unit = proof.derive(&[lit], id);
            self.reasons.insert(id, lit);
        }
        proof.units[lit.index()] = unit;
        proof.roots.push(Root { lit, unit });
    }
}

/// The places of a clause's first two literals that are not false.
#[inline]
fn first_open(proof: &Proof, clause: &[Lit]) -> [Option<usize>; 2] {
    let first = open_from(proof, clause, 0);
    [first, first.and_then(|at| open_from(proof, clause, at + 1))]
}

#[inline]
fn open_from(proof: &Proof, clause: &[Lit], start: usize) -> Option<usize> {
    (start..clause.len()).find(|at| proof.unit(!clause[*at]) == ClauseId::NEVER)
}
