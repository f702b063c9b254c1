//! XORs that are proved: how they add up, and how a clause follows from one.

use super::derivation::Derivation;
use super::forest::{Forest, Set};
use super::{Signature, false_at};
use crate::base::types::{ClauseId, Lit, Var};
use foldhash::HashMap;
use std::collections::VecDeque;

/// A new sum is tried as one of so many latest sums plus one known XOR.
const RECENT_SUMS: usize = 256;
/// Sets and relations are numbered in 32 bits, and no one sum comes near the rest of those.
const MOST_RELATIONS: usize = 1 << 31;

/// An XOR with its unit clause. For 0 = 1 that is the empty clause, and 0 = 0 has none.
#[derive(Clone, Copy)]
pub struct Fact {
    set: Set,
    signature: Signature,
    unit: ClauseId,
}

/// Once its derivation has the empty clause, no method adds a step.
pub struct Prover {
    pub derivation: Derivation,
    pub(super) forest: Forest,
    known: HashMap<Signature, Fact>,
    /// The terms of sums, numbered as they come up.
    ranks: HashMap<Signature, u32>,
    recent: VecDeque<Fact>,
}

impl Fact {
    pub const TRIVIAL: Fact = Fact {
        set: Set::EMPTY,
        signature: Signature { variables: 0, is_odd: false },
        unit: ClauseId::NEVER,
    };
}

impl Prover {
    /// Its steps get the ids from `first` on, and its variables those from `unused` on.
    pub fn new(first: ClauseId, unused: Var) -> Prover {
        Prover {
            derivation: Derivation::new(first),
            forest: Forest::new(unused),
            known: HashMap::from_iter([(Signature::default(), Fact::TRIVIAL)]),
            ranks: HashMap::default(),
            recent: VecDeque::new(),
        }
    }

    pub fn unused_variable(&self) -> Var {
        self.forest.unused
    }

    /// Whether variables have run out, so that the derivation is worthless.
    pub fn has_overflowed(&self) -> bool {
        let relations = self.derivation.relation_count();
        (relations > 0 && self.forest.unused > Var::MAX) || relations > MOST_RELATIONS
    }

    pub fn is_refuted(&self) -> bool {
        self.derivation.refutation.is_some()
    }

    pub(super) fn known(&self, signature: Signature) -> Option<Fact> {
        if self.is_refuted() { Some(Fact::TRIVIAL) } else { self.known.get(&signature).copied() }
    }

    pub(super) fn record(&mut self, set: Set, signature: Signature, unit: ClauseId) -> Fact {
        *self.known.entry(signature).or_insert(Fact { set, signature, unit })
    }

    /// The unit clause that says that a set has this parity.
    pub(super) fn statement(&self, set: Set, is_odd: bool) -> Option<Lit> {
        (set != Set::EMPTY).then(|| false_at(self.forest.sum_of(set), !is_odd))
    }

    pub fn sum(&mut self, terms: &[Fact]) -> Fact {
        let signature = total(terms.iter());
        if let Some(fact) = self.known(signature) {
            return fact;
        }
        let pair = (terms.len() > 2).then(|| self.as_sum_of_two(signature)).flatten();
        let fact = match pair {
            Some((x, y)) => self.add(x, y),
            None => {
                let mut ranked = Vec::from_iter(terms.iter().map(|it| (self.rank(it), *it)));
                ranked.sort_unstable_by_key(|(rank, _)| *rank);
                self.add_all(&ranked)
            }
        };
        self.recent.truncate(RECENT_SUMS - 1);
        self.recent.push_front(fact);
        fact
    }

    /// A solver lists the input XORs of a row, but it made that row by adding two others.
    fn as_sum_of_two(&self, signature: Signature) -> Option<(Fact, Fact)> {
        let rest = |fact: &Fact| self.known.get(&signature.plus(fact.signature));
        self.recent.iter().find_map(|fact| Some((*fact, *rest(fact)?)))
    }

    fn rank(&mut self, term: &Fact) -> u32 {
        let next = self.ranks.len() as u32;
        *self.ranks.entry(term.signature).or_insert(next)
    }

    /// Terms are grouped by the bits of their ranks, so that different sums have partial sums in common.
    fn add_all(&mut self, terms: &[(u32, Fact)]) -> Fact {
        if let Some(fact) = self.known(total(terms.iter().map(|(_, fact)| fact))) {
            return fact;
        }
        // Copies of a single term add up to a known XOR, so these ranks differ.
        let bit = (terms[0].0 ^ terms[terms.len() - 1].0).ilog2();
        let (low, high) = terms.split_at(terms.partition_point(|(rank, _)| rank >> bit & 1 == 0));
        let (low, high) = (self.add_all(low), self.add_all(high));
        self.add(low, high)
    }

    fn add(&mut self, x: Fact, y: Fact) -> Fact {
        let signature = x.signature.plus(y.signature);
        if let Some(fact) = self.known(signature) {
            return fact;
        }
        let (set, relation) = self.forest.add(x.set, y.set, &mut self.derivation);
        let wrong_value =
            |var: Var| match [x, y].iter().find(|it| self.forest.sum_of(it.set) == var) {
                Some(term) => term.signature.is_odd,
                None => !signature.is_odd,
            };
        let conflict = relation.map(|id| {
            let relation = self.derivation.relation(id);
            let [first, second] = relation.first_two().map(wrong_value);
            relation.clause_against(first, second)
        });
        let statement = self.statement(set, signature.is_odd);
        let hints = [x.unit, y.unit].into_iter().chain(conflict);
        let unit = self.derivation.add(statement.as_slice(), hints);
        self.record(set, signature, unit)
    }

    /// Derives a clause that the XOR implies, or returns the empty clause.
    pub fn conclude(&mut self, fact: Fact, clause: &[Lit]) -> ClauseId {
        if let Some(empty) = self.derivation.refutation {
            return empty;
        }
        let mut sorted = clause.to_vec();
        sorted.sort_unstable();
        let value = |var: Var| sorted.binary_search(&!var.positive()).is_ok();
        let mut hints = Vec::with_capacity(clause.len());
        self.forest.evaluate(fact.set, &value, &self.derivation, &mut hints);
        // Only two XORs with the same signature can make 0 = 0 seem to imply a clause.
        hints.extend((fact.unit != ClauseId::NEVER).then_some(fact.unit));
        self.derivation.add(clause, hints)
    }
}

fn total<'a>(facts: impl Iterator<Item = &'a Fact>) -> Signature {
    facts.fold(Signature::default(), |sum, fact| sum.plus(fact.signature))
}
