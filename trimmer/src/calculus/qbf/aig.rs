//! And-inverter graphs with structural hashing. A node comes after its operands.

use crate::base::types::Var;
use foldhash::HashMap;
use std::ops::Not;

/// Twice a node's position, plus one if negated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(pub usize);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    pub fn node(self) -> usize {
        self.0 / 2
    }

    pub fn negated_if(self, negate: bool) -> Wire {
        Wire(self.0 ^ usize::from(negate))
    }

    /// What this wire becomes, given what each node does.
    pub fn through(self, images: &[Wire]) -> Wire {
        images[self.node()].negated_if(self.0 % 2 == 1)
    }
}

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    False,
    Input(Var),
    And(Wire, Wire),
}

pub struct Aig {
    pub nodes: Vec<Node>,
    known: HashMap<Node, Wire>,
}

/// Functions for existential variables, of the universal ones. Variables are as files write them.
pub struct Circuit {
    pub aig: Aig,
    pub inputs: Vec<Var>,
    pub outputs: Vec<(Var, Wire)>,
}

impl Aig {
    pub fn new() -> Aig {
        Aig { nodes: vec![Node::False], known: HashMap::default() }
    }

    fn intern(&mut self, node: Node) -> Wire {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Wire(2 * (self.nodes.len() - 1))
        })
    }

    pub fn input(&mut self, var: Var) -> Wire {
        self.intern(Node::Input(var))
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        let (low, high) = (a.min(b), a.max(b));
        let has = |gate: Wire, operand: Wire| matches!(self.nodes[gate.node()], Node::And(a, b) if a == operand || b == operand);
        let is_negated = high.0 % 2 == 1;
        match low {
            Wire::FALSE => Wire::FALSE,
            Wire::TRUE => high,
            _ if low == high => low,
            _ if low == !high => Wire::FALSE,
            _ if has(high, !low) => {
                if is_negated {
                    low
                } else {
                    Wire::FALSE
                }
            }
            _ if has(high, low) && !is_negated => high,
            _ => self.intern(Node::And(low, high)),
        }
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    /// By node: whether one of these wires reads it.
    pub fn cone(&self, roots: impl Iterator<Item = Wire>) -> Vec<bool> {
        let mut is_read = vec![false; self.nodes.len()];
        roots.for_each(|wire| is_read[wire.node()] = true);
        for (at, node) in self.nodes.iter().enumerate().rev() {
            if let (Node::And(a, b), true) = (node, is_read[at]) {
                (is_read[a.node()], is_read[b.node()]) = (true, true);
            }
        }
        is_read
    }

    /// Makes the chosen inputs false in these functions, and drops whatever they then do not read.
    pub fn restrict(&mut self, functions: &mut [Wire], is_false: impl Fn(Var) -> bool) {
        let (is_read, old) =
            (self.cone(functions.iter().copied()), std::mem::replace(self, Aig::new()));
        let mut images = Vec::with_capacity(old.nodes.len());
        for (node, is_read) in old.nodes.into_iter().zip(is_read) {
            images.push(match node {
                Node::Input(var) if is_read && !is_false(var) => self.input(var),
                Node::And(a, b) if is_read => self.and(a.through(&images), b.through(&images)),
                _ => Wire::FALSE,
            });
        }
        functions.iter_mut().for_each(|wire| *wire = wire.through(&images));
    }
}
