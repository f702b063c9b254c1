//! Equivalence classes of literals, whose merges can be undone. `Lit::TRUE` leads its class.

use crate::base::types::{Lit, Var};

pub struct Classes {
    /// By variable: the literal that leads the class of its positive literal.
    leaders: Vec<Lit>,
    /// By leading variable: its class. By a variable that led once: its class then.
    members: Vec<Vec<Var>>,
    /// For each merge, the leader that gave way and the one that took over.
    merges: Vec<(Lit, Lit)>,
}

impl Classes {
    pub fn new(variables: usize) -> Classes {
        let variables = || (0..variables as u32).map(Var);
        let members = variables().map(|var| vec![var]).collect();
        Classes { leaders: variables().map(Var::positive).collect(), members, merges: Vec::new() }
    }

    pub fn leader(&self, lit: Lit) -> Lit {
        let leader = self.leaders[lit.var().index()];
        if lit.is_negative() { !leader } else { leader }
    }

    /// Makes two literals of different classes equal. Returns the variables that changed leader.
    pub fn merge(&mut self, a: Lit, b: Lit) -> &[Var] {
        let mut leaders = [self.leader(a), self.leader(b)];
        leaders.sort_by_key(|lit| (lit.var() == Var(0), self.members[lit.var().index()].len()));
        let [old, new] = leaders;
        self.relead(old, old, new);
        let moved = self.members[old.var().index()].clone();
        self.members[new.var().index()].extend(moved);
        self.merges.push((old, new));
        &self.members[old.var().index()]
    }

    /// In the class that `class` has led, puts the leader `to` in the place of `from`.
    fn relead(&mut self, class: Lit, from: Lit, to: Lit) {
        for var in &self.members[class.var().index()] {
            let leader = &mut self.leaders[var.index()];
            *leader = if *leader == from { to } else { !to };
        }
    }

    pub fn merges(&self) -> usize {
        self.merges.len()
    }

    /// Undoes all but the first `kept` merges. Returns the leaders that they joined, each with the
    /// leader that it had at the end.
    pub fn undo(&mut self, kept: usize) -> Vec<(Lit, Lit)> {
        let joined = self.merges[kept..].iter().flat_map(|(old, new)| [old, new]);
        let joined = joined.map(|lit| (lit.var().positive(), self.leader(lit.var().positive())));
        let joined = joined.collect();
        for (old, new) in self.merges.split_off(kept).into_iter().rev() {
            self.relead(old, new, old);
            let moved = self.members[old.var().index()].len();
            let class = &mut self.members[new.var().index()];
            class.truncate(class.len() - moved);
        }
        joined
    }
}
