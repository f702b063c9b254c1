//! Unit propagation at the root, forward through the proof. It derives each unit once.

use super::stretch::Renumbering;
use super::{Ending, Proof, Root};
use crate::base::types::{ClauseId, Lit};
use foldhash::{HashMap, HashSet};

const END: usize = usize::MAX;

/// Clause `c` has the watches `2c` and `2c + 1`, linked into their literals' lists. A root literal
/// stays false, so each list is walked once, and a watch only ever moves right.
#[derive(Clone, Default)]
pub struct Roots {
    first: Vec<usize>,
    next: Vec<usize>,
    positions: Vec<u32>,
    propagated: usize,
    /// The clauses that root literals were derived from.
    reasons: HashMap<ClauseId, Lit>,
    /// Root literals that the proof states as unit clauses, so that they outlive their reasons.
    stated: HashSet<Lit>,
}

impl Roots {
    /// Takes in a stored clause, and appends what follows from it.
    pub fn add(&mut self, proof: &mut Proof, id: ClauseId) {
        self.first.resize(proof.literal_count(), END);
        self.next.resize(2 * proof.len(), END);
        self.positions.resize(2 * proof.len(), 0);
        let clause = proof.clause(id);
        if let [lit] = clause {
            self.stated.insert(*lit);
        }
        let first = open_from(proof, clause, 0);
        match (first, first.and_then(|at| open_from(proof, clause, at + 1))) {
            (Some(first), Some(second)) => {
                self.watch(2 * id.index(), first, clause[first]);
                self.watch(2 * id.index() + 1, second, clause[second]);
            }
            (only, _) => self.conclude(proof, id, only),
        }
        while proof.ending == Ending::Open && self.propagated < proof.roots.len() {
            self.propagated += 1;
            self.visit(proof, !proof.roots[self.propagated - 1].lit);
        }
    }

    /// Whether honouring this clause's deletion could undo a root literal.
    pub fn rests_on(&self, proof: &Proof, id: ClauseId) -> bool {
        proof.clause(id).len() == 1
            || self.reasons.get(&id).is_some_and(|lit| !self.stated.contains(lit))
    }

    /// Keeps the watches of the `carried` clauses, each list in its order.
    pub fn renumber(&mut self, ids: &Renumbering, carried: usize) {
        let next = std::mem::replace(&mut self.next, vec![END; 2 * carried]);
        let positions = std::mem::replace(&mut self.positions, vec![0; 2 * carried]);
        let moved = |watch: usize| Some(2 * ids.get(ClauseId::at(watch / 2))?.index() + watch % 2);
        for (watch, position) in positions.into_iter().enumerate() {
            moved(watch).into_iter().for_each(|watch| self.positions[watch] = position);
        }
        let link = |watch: usize| Some(watch).filter(|watch| *watch != END);
        for first in &mut self.first {
            let list = std::iter::successors(link(*first), |watch| link(next[*watch]));
            let mut kept = list.filter_map(moved);
            *first = kept.next().unwrap_or(END);
            kept.fold(*first, |before, watch| {
                self.next[before] = watch;
                watch
            });
        }
        self.reasons =
            self.reasons.drain().filter_map(|(id, lit)| Some((ids.get(id)?, lit))).collect();
    }

    fn watch(&mut self, watch: usize, position: usize, lit: Lit) {
        self.positions[watch] = position as u32;
        self.next[watch] = std::mem::replace(&mut self.first[lit.index()], watch);
    }

    fn visit(&mut self, proof: &mut Proof, falsified: Lit) {
        let mut next = std::mem::replace(&mut self.first[falsified.index()], END);
        while next != END && proof.ending == Ending::Open {
            let (watch, id) = (next, ClauseId::at(next / 2));
            next = self.next[watch];
            if proof.death(id) != ClauseId::NEVER {
                continue;
            }
            let (clause, other) = (proof.clause(id), self.positions[watch ^ 1] as usize);
            match open_from(proof, clause, other.max(self.positions[watch] as usize) + 1) {
                Some(at) => self.watch(watch, at, clause[at]),
                None => {
                    let only = open_from(proof, clause, other);
                    self.conclude(proof, id, only.filter(|at| *at == other));
                }
            }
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

fn open_from(proof: &Proof, clause: &[Lit], start: usize) -> Option<usize> {
    (start..clause.len()).find(|at| proof.unit(!clause[*at]) == ClauseId::NEVER)
}
