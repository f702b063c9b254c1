//! The assignment α, and the two transitions that extend it: ASSUME and HINT.

use super::entry::Entry;
use super::literal::{FALSE, Lit, literal_count, negate};
use super::step::{Fault, Slot};
use super::table::Table;

pub struct Assignment {
    /// By literal. All that are false, except the constant, have their codes in `trail[..height]`.
    is_false: Vec<bool>,
    trail: Vec<u32>,
    height: usize,
}

/// The literals of a clause that are not false.
struct Open {
    count: usize,
    /// One of them, if there are any.
    lit: Lit,
}

impl Assignment {
    pub fn new(variables: u32) -> Assignment {
        let mut is_false = vec![false; literal_count(variables)];
        is_false[FALSE.0 as usize] = true;
        Assignment { is_false, trail: Vec::new(), height: 0 }
    }

    /// A point to backtrack to.
    pub fn height(&self) -> usize {
        self.height
    }

    #[inline(never)]
    pub fn backtrack(&mut self, height: usize) {
        for at in height..self.height {
            self.is_false[self.trail[at] as usize] = false;
        }
        self.height = height;
    }

    /// Lets so many more literals be made false. Doing that ahead keeps it out of the hot loops.
    pub fn make_room(&mut self, count: usize) {
        while self.trail.len() < self.height.strict_add(count) {
            self.trail.push(0);
        }
    }

    /// ASSUME: α := α + {¬l}, given room. Returns true on a conflict: l is true already.
    pub fn assume(&mut self, lit: Lit) -> bool {
        if self.is_true(lit) {
            return true;
        }
        self.make_false(lit);
        false
    }

    /// ASSUME each literal. Returns true at the first conflict.
    #[inline(never)]
    pub fn assume_all(&mut self, literals: &[Lit]) -> bool {
        self.make_room(literals.len());
        for lit in literals {
            if self.assume(*lit) {
                return true;
            }
        }
        false
    }

    /// HINT, for each position from `start` to `end`. Returns true at the first conflict.
    pub fn propagate(
        &mut self,
        table: &Table,
        time: usize,
        hints: &[Slot],
        start: usize,
        end: usize,
    ) -> Result<bool, Fault> {
        self.make_room(end.strict_sub(start));
        for at in start..end {
            if !table.has_live(hints[at], time) {
                return Err(Fault::DeadHint(at));
            }
            let entry = &table.entries[hints[at].0 as usize];
            let open = self.open_in_entry(entry);
            if open.count == 0 {
                return Ok(true);
            }
            if open.count == 1 || self.is_only_open(entry, open.lit) {
                self.make_false(negate(open.lit));
            } else if !self.satisfies_any(&entry.head) && !self.satisfies_any(&entry.tail) {
                return Err(Fault::OpenHint(at));
            }
        }
        Ok(false)
    }

    fn is_true(&self, lit: Lit) -> bool {
        self.is_false[negate(lit).0 as usize]
    }

    fn make_false(&mut self, lit: Lit) {
        if !self.is_false[lit.0 as usize] {
            self.is_false[lit.0 as usize] = true;
            self.trail[self.height] = lit.0;
            self.height += 1;
        }
    }

    fn open_in_entry(&self, entry: &Entry) -> Open {
        let head = self.open_in(&entry.head);
        if entry.tail.is_empty() {
            return head;
        }
        let tail = self.open_in(&entry.tail);
        let lit = std::hint::select_unpredictable(tail.count == 0, head.lit, tail.lit);
        Open { count: head.count.strict_add(tail.count), lit }
    }

    /// No branch here depends on α, which no predictor could guess.
    fn open_in(&self, literals: &[Lit]) -> Open {
        let mut false_count: usize = 0;
        let mut last_open = FALSE;
        for lit in literals {
            let is_false = self.is_false[lit.0 as usize];
            false_count += usize::from(is_false);
            last_open = std::hint::select_unpredictable(is_false, last_open, *lit);
        }
        Open { count: literals.len() - false_count, lit: last_open }
    }

    /// A clause may repeat its one open literal.
    fn is_only_open(&self, entry: &Entry, unit: Lit) -> bool {
        self.falsifies_all_but(&entry.head, unit) && self.falsifies_all_but(&entry.tail, unit)
    }

    fn falsifies_all_but(&self, literals: &[Lit], unit: Lit) -> bool {
        for lit in literals {
            if *lit != unit && !self.is_false[lit.0 as usize] {
                return false;
            }
        }
        true
    }

    fn satisfies_any(&self, literals: &[Lit]) -> bool {
        for lit in literals {
            if self.is_true(*lit) {
                return true;
            }
        }
        false
    }
}
