//! Formulas of clauses and XORs as plain numbers, and the families that need Gaussian elimination.

use crate::formula::{Clause, Formula, line};
use fastrand::Rng;

/// An odd number of these literals is true.
pub type Xor = Vec<i32>;

#[derive(Clone, Debug)]
pub struct Mixed {
    pub cnf: Formula,
    pub xors: Vec<Xor>,
}

/// Bit v - 1 of `assignment` is variable v.
pub fn is_odd(xor: &[i32], assignment: u64) -> bool {
    let is_true = |lit: &&i32| (assignment >> (lit.abs() - 1) & 1 == 1) == (**lit > 0);
    xor.iter().filter(is_true).count() % 2 == 1
}

/// One clause for each assignment of the wrong parity.
pub fn direct_encoding(xor: &[i32]) -> Vec<Clause> {
    let clause = |negated: u32| {
        let signed = |(at, lit): (usize, &i32)| if negated >> at & 1 == 1 { -lit } else { *lit };
        xor.iter().enumerate().map(signed).collect()
    };
    (0..1_u32 << xor.len()).filter(|negated| negated.count_ones() % 2 == 0).map(clause).collect()
}

impl Mixed {
    /// Tseitin's formula on a random graph of degree 4: two cycles through all vertices.
    pub fn tseitin(rng: &mut Rng, vertices: usize) -> Mixed {
        let mut edges = Vec::new();
        for _ in 0..2 {
            let mut cycle = Vec::from_iter(0..vertices);
            rng.shuffle(&mut cycle);
            edges.extend((0..vertices).map(|at| (cycle[at], cycle[(at + 1) % vertices])));
        }
        rng.shuffle(&mut edges);
        Mixed::of_graph(rng, vertices, &edges)
    }

    /// Urquhart's formula: Margulis's bipartite expander on two square grids, each joined by a path.
    pub fn urquhart(rng: &mut Rng, side: usize) -> Mixed {
        let (half, mut edges) = (side * side, Vec::new());
        for vertex in 0..half {
            let (x, y) = (vertex / side, vertex % side);
            for (x, y) in [(x, y), (x, x + y), (x, x + y + 1), (x + y, y), (x + y + 1, y)] {
                edges.push((vertex, half + x % side * side + y % side));
            }
        }
        edges.extend((1..2 * half).filter(|next| *next != half).map(|next| (next - 1, next)));
        Mixed::of_graph(rng, 2 * half, &edges)
    }

    /// A variable for each edge, and an XOR for each vertex. An odd number of these is odd.
    fn of_graph(rng: &mut Rng, vertices: usize, edges: &[(usize, usize)]) -> Mixed {
        let mut xors = vec![Vec::new(); vertices];
        for ((from, to), variable) in edges.iter().zip(1..) {
            xors[*from].push(variable);
            xors[*to].push(variable);
        }
        let mut is_odd = Vec::from_iter((1..vertices).map(|_| rng.bool()));
        is_odd.push(is_odd.iter().filter(|is_odd| **is_odd).count() % 2 == 0);
        for (xor, _) in xors.iter_mut().zip(is_odd).filter(|(_, is_odd)| !is_odd) {
            xor[0] = -xor[0];
        }
        Mixed { cnf: Formula { variables: edges.len() as i32, clauses: Vec::new() }, xors }
    }

    /// The same without `x` lines.
    pub fn in_clauses(&self) -> Mixed {
        let mut cnf = self.cnf.clone();
        cnf.clauses.extend(self.xors.iter().flat_map(|xor| direct_encoding(xor)));
        Mixed { cnf, xors: Vec::new() }
    }

    /// Clauses and XORs take turns, for as long as there are both.
    pub fn dimacs(&self) -> String {
        let (clauses, xors) = (&self.cnf.clauses, &self.xors);
        let mut text = format!("p cnf {} {}\n", self.cnf.variables, clauses.len() + xors.len());
        for at in 0..clauses.len().max(xors.len()) {
            text.extend(clauses.get(at).map(|clause| line(clause)));
            text.extend(xors.get(at).map(|xor| format!("x {}", line(xor))));
        }
        text
    }

    pub fn holds(&self, assignment: u64) -> bool {
        self.cnf.holds(assignment) && self.xors.iter().all(|xor| is_odd(xor, assignment))
    }

    pub fn model(&self) -> Option<u64> {
        (0..1 << self.cnf.variables).find(|assignment| self.holds(*assignment))
    }
}
