//! Sets of variables as trees, each with a variable that is the sum of its set.
//!
//! Variables get keys in the order in which they come up, and a set is the Patricia tree of its keys.
//! So a set has only one tree, equal parts of two sets are one node, and adding two sets visits only
//! the nodes where both have variables and they differ.

use super::derivation::Derivation;
use super::relation::{MOST_PREMISES, RelationId};
use crate::base::types::{ClauseId, Var};
use foldhash::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set(u32);

struct Node {
    sum: Var,
    /// One of its keys. They differ only in the lowest `height` bits, and a leaf's height is 0.
    key: u32,
    height: u32,
    halves: [Set; 2],
    definition: RelationId,
}

pub struct Forest {
    nodes: Vec<Node>,
    leaves: HashMap<Var, Set>,
    /// For any two sets of a relation, the lower first: the third, and that relation.
    relations: HashMap<(Set, Set), (Set, RelationId)>,
    /// No clause has this variable or a larger one.
    pub unused: Var,
}

impl Set {
    pub const EMPTY: Set = Set(0);
}

impl Forest {
    pub fn new(unused: Var) -> Forest {
        let (leaves, relations) = Default::default();
        Forest { nodes: vec![Node::leaf(Var(0), 0)], leaves, relations, unused }
    }

    fn node(&self, set: Set) -> &Node {
        &self.nodes[set.0 as usize]
    }

    /// The variable that is the sum of a set that is not empty.
    pub fn sum_of(&self, set: Set) -> Var {
        self.node(set).sum
    }

    /// The set of these distinct variables, with the definitions that it needs.
    pub fn set_of(&mut self, variables: &[Var], out: &mut Derivation) -> Set {
        let mut leaves = Vec::from_iter(variables.iter().map(|var| self.leaf(*var)));
        leaves.sort_unstable();
        self.join_all(&leaves, out)
    }

    fn leaf(&mut self, var: Var) -> Set {
        let key = self.leaves.len() as u32;
        *self.leaves.entry(var).or_insert_with(|| {
            self.nodes.push(Node::leaf(var, key));
            Set(self.nodes.len() as u32 - 1)
        })
    }

    fn join_all(&mut self, leaves: &[Set], out: &mut Derivation) -> Set {
        let [first, .., last] = *leaves else {
            return leaves.first().copied().unwrap_or(Set::EMPTY);
        };
        let height = self.common_height(first, last);
        let middle = leaves.partition_point(|leaf| self.halves(*leaf, height)[1] == Set::EMPTY);
        let low = self.join_all(&leaves[..middle], out);
        let high = self.join_all(&leaves[middle..], out);
        self.join(low, high, out).0
    }

    /// The height of the union of two sets that are not empty.
    fn common_height(&self, x: Set, y: Set) -> u32 {
        let (x, y) = (self.node(x), self.node(y));
        x.height.max(y.height).max(u32::BITS - (x.key ^ y.key).leading_zeros())
    }

    /// The parts of a set under a node of this height.
    fn halves(&self, set: Set, height: u32) -> [Set; 2] {
        match self.node(set) {
            node if node.height == height => node.halves,
            node if node.key >> (height - 1) & 1 == 0 => [set, Set::EMPTY],
            _ => [Set::EMPTY, set],
        }
    }

    /// The set with these halves, and its definition unless one of them is empty.
    fn join(&mut self, low: Set, high: Set, out: &mut Derivation) -> (Set, Option<RelationId>) {
        if let Some(known) = self.known_sum(low, high) {
            return known;
        }
        let (set, sum) = (Set(self.nodes.len() as u32), self.unused);
        // The caller refuses a derivation that has run out of variables.
        self.unused.0 = (sum.0 + 1).min(Var::MAX.0 + 1);
        let definition = out.relate([sum, self.sum_of(low), self.sum_of(high)], &[]);
        let (key, height) = (self.node(low).key, self.common_height(low, high));
        self.nodes.push(Node { sum, key, height, halves: [low, high], definition });
        self.remember([set, low, high], definition);
        (set, Some(definition))
    }

    /// The symmetric difference, and the relation of the three sums unless one of the sets is empty.
    pub fn add(&mut self, x: Set, y: Set, out: &mut Derivation) -> (Set, Option<RelationId>) {
        if let Some(known) = self.known_sum(x, y) {
            return known;
        }
        let height = self.common_height(x, y);
        let ([x_low, x_high], [y_low, y_high]) = (self.halves(x, height), self.halves(y, height));
        let (low, of_lows) = self.add(x_low, y_low, out);
        let (high, of_highs) = self.add(x_high, y_high, out);
        let (z, of_z) = self.join(low, high, out);
        let [of_x, of_y] = [x, y].map(|set| {
            Some(self.node(set)).filter(|node| node.height == height).map(|node| node.definition)
        });
        let (mut premises, mut count) = ([RelationId::default(); MOST_PREMISES], 0);
        for premise in [of_x, of_y, of_lows, of_highs, of_z].into_iter().flatten() {
            premises[count] = premise;
            count += 1;
        }
        if count == 1 {
            return (z, Some(premises[0]));
        }
        let relation = out.relate([x, y, z].map(|set| self.sum_of(set)), &premises[..count]);
        self.remember([x, y, z], relation);
        (z, Some(relation))
    }

    fn known_sum(&self, x: Set, y: Set) -> Option<(Set, Option<RelationId>)> {
        match (x.min(y), x.max(y)) {
            (Set::EMPTY, other) => Some((other, None)),
            _ if x == y => Some((Set::EMPTY, None)),
            pair => self.relations.get(&pair).map(|(z, relation)| (*z, Some(*relation))),
        }
    }

    fn remember(&mut self, [x, y, z]: [Set; 3], relation: RelationId) {
        for (a, b, third) in [(x, y, z), (x, z, y), (y, z, x)] {
            self.relations.insert((a.min(b), a.max(b)), (third, relation));
        }
    }

    /// The sum of a set under these values. Appends the hints that propagate it.
    pub fn evaluate(
        &self,
        set: Set,
        value: &impl Fn(Var) -> bool,
        out: &Derivation,
        hints: &mut Vec<ClauseId>,
    ) -> bool {
        let node = self.node(set);
        if node.height == 0 {
            return set != Set::EMPTY && value(node.sum);
        }
        let [low, high] = node.halves.map(|half| self.evaluate(half, value, out, hints));
        hints.push(out.relation(node.definition).clause_against(low == high, low));
        low != high
    }
}

impl Node {
    fn leaf(sum: Var, key: u32) -> Node {
        Node { sum, key, height: 0, halves: [Set::EMPTY; 2], definition: RelationId::default() }
    }
}
