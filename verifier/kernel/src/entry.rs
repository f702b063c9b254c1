//! A clause in the table, with the span of time in which it is live.

use super::literal::{FALSE, Lit, negate};

/// With so many literals in place, an entry fills one cache line. Most hints have no more.
const HEAD_LENGTH: usize = 4;
const LONG_TAIL: usize = 64;

/// The clause is `head`, which is padded with `FALSE`, and then `tail`.
/// It is live at time t if `born` <= t < `dies`.
#[repr(align(64))]
pub struct Entry {
    pub head: [Lit; HEAD_LENGTH],
    pub tail: Vec<Lit>,
    pub born: usize,
    pub dies: usize,
}

impl Entry {
    /// Takes another clause, in the memory of the one before unless that was long.
    pub fn refill(&mut self, clause: &[Lit], born: usize) {
        let split = usize::min(clause.len(), HEAD_LENGTH);
        for at in 0..HEAD_LENGTH {
            self.head[at] = if at < split { clause[at] } else { FALSE };
        }
        if self.tail.len() > LONG_TAIL {
            self.tail = Vec::new();
        }
        self.tail.clear();
        self.tail.extend_from_slice(&clause[split..]);
        self.born = born;
        self.dies = usize::MAX;
    }

    /// An entry that is never live.
    pub fn vacant() -> Entry {
        Entry { head: [FALSE; HEAD_LENGTH], tail: Vec::new(), born: 0, dies: 0 }
    }

    pub fn is_live(&self, time: usize) -> bool {
        self.born <= time && time < self.dies
    }

    pub fn is_empty_clause(&self) -> bool {
        for lit in &self.head {
            if *lit != FALSE {
                return false;
            }
        }
        self.tail.is_empty()
    }

    /// The literals that are true where the clause is false.
    pub fn negation(&self) -> Vec<Lit> {
        let mut cube = Vec::new();
        push_negations(&self.head, &mut cube);
        push_negations(&self.tail, &mut cube);
        cube
    }
}

fn push_negations(literals: &[Lit], cube: &mut Vec<Lit>) {
    for lit in literals {
        if *lit != FALSE {
            cube.push(negate(*lit));
        }
    }
}
