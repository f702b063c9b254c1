//! Which variable to decide next: the one that recent conflicts have met most.

use crate::base::types::Var;

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;
const RESCALE: f64 = 1e100;

/// A binary heap by activity that knows where each variable is. It holds every open variable.
pub struct Order {
    heap: Vec<Var>,
    places: Vec<u32>,
    activities: Vec<f64>,
    increment: f64,
}

impl Order {
    /// With the variables from 1 to below `variables`.
    pub fn new(variables: usize) -> Order {
        let (places, activities) = (vec![ABSENT; variables], vec![0.0; variables]);
        let mut order = Order { heap: Vec::new(), places, activities, increment: 1.0 };
        (1..variables as u32).for_each(|var| order.insert(Var(var)));
        order
    }

    #[inline]
    pub fn insert(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT {
            self.heap.push(var);
            self.raise(var, self.heap.len() - 1);
        }
    }

    pub fn pop(&mut self) -> Option<Var> {
        let (best, last) = (*self.heap.first()?, self.heap.pop()?);
        self.places[best.index()] = ABSENT;
        if best != last {
            self.sink(last);
        }
        Some(best)
    }

    #[inline]
    pub fn bump(&mut self, var: Var) {
        self.activities[var.index()] += self.increment;
        if self.places[var.index()] != ABSENT {
            self.raise(var, self.places[var.index()] as usize);
        }
    }

    /// Makes all bumps so far count less than those to come.
    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE {
            self.activities.iter_mut().for_each(|activity| *activity /= RESCALE);
            self.increment /= RESCALE;
        }
    }

    #[inline]
    fn activity(&self, at: usize) -> f64 {
        self.activities[self.heap[at].index()]
    }

    #[inline]
    fn put(&mut self, var: Var, at: usize) {
        (self.heap[at], self.places[var.index()]) = (var, at as u32);
    }

    fn raise(&mut self, var: Var, mut at: usize) {
        while at > 0 && self.activity((at - 1) / 2) < self.activities[var.index()] {
            self.put(self.heap[(at - 1) / 2], at);
            at = (at - 1) / 2;
        }
        self.put(var, at);
    }

    /// Puts `var` in the place of the top.
    fn sink(&mut self, var: Var) {
        let mut at = 0;
        while 2 * at + 1 < self.heap.len() {
            let (left, right) = (2 * at + 1, (2 * at + 2).min(self.heap.len() - 1));
            let child = if self.activity(right) > self.activity(left) { right } else { left };
            if self.activity(child) <= self.activities[var.index()] {
                break;
            }
            self.put(self.heap[child], at);
            at = child;
        }
        self.put(var, at);
    }
}
