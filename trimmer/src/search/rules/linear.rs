//! Gaussian elimination on sparse rows, which remembers how each row came about.

use crate::base::types::Var;
use crate::parity::Xor;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Merging rows costs a tick for this many variables.
const VARIABLES_PER_TICK: usize = 4;

pub struct System {
    rows: Vec<Xor>,
    /// Each time that a row was added to another: the one that changed, and the one that was added.
    additions: Vec<(usize, usize)>,
    /// The rows that are final, each with its pivot, which no row after it has.
    pivots: Vec<(usize, Var)>,
    /// The work since the caller last took it.
    pub ticks: usize,
}

pub enum Elimination {
    /// These of the given XORs add up to 0 = 1.
    Contradiction(Vec<usize>),
    Solvable,
    OutOfTicks,
}

impl System {
    pub fn new(rows: Vec<Xor>) -> System {
        System { rows, additions: Vec::new(), pivots: Vec::new(), ticks: 0 }
    }

    /// Always takes the shortest row, and its variable that the fewest rows have.
    pub fn eliminate(&mut self, variables: usize, most_ticks: u64) -> Elimination {
        // By variable, the rows that have had it; and the rows that are not final, by length.
        let mut lists = vec![Vec::new(); variables];
        let mut waiting = BinaryHeap::new();
        let mut is_final = vec![false; self.rows.len()];
        for (row, xor) in self.rows.iter().enumerate() {
            xor.variables.iter().for_each(|var| lists[var.index()].push(row));
            waiting.push(Reverse((xor.variables.len(), row)));
        }
        while let Some(Reverse((length, row))) = waiting.pop() {
            if is_final[row] || length != self.rows[row].variables.len() {
                continue;
            }
            is_final[row] = true;
            let rarest = self.rows[row].variables.iter().min_by_key(|var| lists[var.index()].len());
            let Some(pivot) = rarest.copied() else {
                if self.rows[row].is_odd {
                    return Elimination::Contradiction(self.origins(&[row]));
                }
                continue;
            };
            self.pivots.push((row, pivot));
            for other in std::mem::take(&mut lists[pivot.index()]) {
                if !is_final[other] && self.rows[other].variables.binary_search(&pivot).is_ok() {
                    self.add(other, row, |gained| lists[gained.index()].push(other));
                    waiting.push(Reverse((self.rows[other].variables.len(), other)));
                }
                if self.ticks as u64 > most_ticks {
                    return Elimination::OutOfTicks;
                }
            }
        }
        Elimination::Solvable
    }

    fn add(&mut self, changed: usize, added: usize, mut note_gain: impl FnMut(Var)) {
        let (old, new) = (&self.rows[changed], &self.rows[added]);
        let mut variables = Vec::with_capacity(old.variables.len() + new.variables.len());
        let mut rest = old.variables.iter().copied().peekable();
        for var in new.variables.iter().copied() {
            variables.extend(std::iter::from_fn(|| rest.next_if(|other| *other < var)));
            if rest.next_if_eq(&var).is_none() {
                variables.push(var);
                note_gain(var);
            }
        }
        variables.extend(rest);
        self.ticks += 1 + (old.variables.len() + new.variables.len()) / VARIABLES_PER_TICK;
        self.rows[changed] = Xor { variables, is_odd: old.is_odd != new.is_odd };
        self.additions.push((changed, added));
    }

    /// The given XORs that add up to the sum of these rows.
    fn origins(&mut self, rows: &[usize]) -> Vec<usize> {
        let mut is_term = vec![false; self.rows.len()];
        rows.iter().for_each(|row| is_term[*row] = true);
        for (changed, added) in self.additions.iter().rev() {
            is_term[*added] ^= is_term[*changed];
        }
        self.ticks += (self.additions.len() + self.rows.len()) / VARIABLES_PER_TICK;
        (0..self.rows.len()).filter(|row| is_term[*row]).collect()
    }

    /// For a solvable system: turns 64 assignments into solutions, by changing only pivots. Each
    /// variable has a word, and each assignment a bit in that.
    pub fn solve(&self, words: &mut [u64]) {
        for (row, pivot) in self.pivots.iter().rev() {
            let xor = &self.rows[*row];
            let wanted = if xor.is_odd { u64::MAX } else { 0 };
            words[pivot.index()] ^=
                xor.variables.iter().fold(wanted, |sum, var| sum ^ words[var.index()]);
        }
    }

    /// For a solvable system: the given XORs that add up to this one, if any do.
    pub fn express(&mut self, xor: &Xor, variables: usize) -> Option<Vec<usize>> {
        let (mut is_left, mut is_odd, mut rows) = (vec![false; variables], xor.is_odd, Vec::new());
        xor.variables.iter().for_each(|var| is_left[var.index()] = true);
        for (row, pivot) in &self.pivots {
            if is_left[pivot.index()] {
                self.rows[*row].variables.iter().for_each(|var| is_left[var.index()] ^= true);
                self.ticks += self.rows[*row].variables.len() / VARIABLES_PER_TICK;
                is_odd ^= self.rows[*row].is_odd;
                rows.push(*row);
            }
        }
        self.ticks += (self.pivots.len() + variables) / VARIABLES_PER_TICK;
        (!is_odd && !is_left.contains(&true)).then(|| self.origins(&rows))
    }
}
