//! Keeps tables small whatever numbers a file gives its variables.

use crate::base::types::{Lit, Var};
use foldhash::HashMap;

const SPARE: u32 = 1 << 12;

/// Variables up to `direct` keep their numbers. Larger ones get the next free number above it.
#[derive(Clone)]
pub struct Variables {
    direct: Var,
    /// Only reading needs this.
    renamed: HashMap<Var, Var>,
    originals: Vec<Var>,
    /// Numbers that no clause has any more, the smallest last.
    free: Vec<Var>,
}

impl Variables {
    /// For a formula of this many bytes.
    pub fn new(bytes: usize) -> Variables {
        let direct = Var((bytes / 4 + SPARE as usize).min(1 << 30) as u32);
        Variables { direct, renamed: HashMap::default(), originals: Vec::new(), free: Vec::new() }
    }

    /// The largest variable that keeps its number, and the original numbers of those above it.
    pub fn into_table(self) -> (Var, Vec<Var>) {
        (self.direct, self.originals)
    }

    /// The result serves for writing literals, and not for reading more of the proof.
    pub fn from_table(direct: Var, originals: Vec<Var>) -> Variables {
        Variables { direct, renamed: HashMap::default(), originals, free: Vec::new() }
    }

    pub fn keeps(&self, var: Var) -> bool {
        var <= self.direct
    }

    /// Lowers the bound to a little above the formula's largest variable. Most new variables of a
    /// solver then keep their numbers, and renaming a larger one leaves no wide gap.
    pub fn settle(&mut self, largest: Var) {
        if self.originals.is_empty() {
            let spare = SPARE.max(largest.0 / 4);
            self.direct = self.direct.min(Var(largest.0.saturating_add(spare)));
        }
    }

    pub fn internal(&mut self, lit: Lit) -> Lit {
        if self.keeps(lit.var()) {
            return lit;
        }
        lit.on(*self.renamed.entry(lit.var()).or_insert_with(|| {
            if let Some(var) = self.free.pop() {
                self.originals[var.index() - self.direct.index() - 1] = lit.var();
                return var;
            }
            self.originals.push(lit.var());
            Var(self.direct.0 + self.originals.len() as u32)
        }))
    }

    /// Frees the numbers of the renamed variables that are not among `used`, for other variables.
    pub fn recycle(&mut self, used: impl Iterator<Item = Lit>) {
        if self.renamed.len() <= SPARE as usize {
            return;
        }
        let first = self.direct.index() + 1;
        let mut is_used = vec![false; self.originals.len()];
        for lit in used.filter(|lit| !self.keeps(lit.var())) {
            is_used[lit.var().index() - first] = true;
        }
        self.renamed.retain(|_, var| is_used[var.index() - first]);
        let unused = (0..is_used.len()).rev().filter(|at| !is_used[*at]);
        self.free = unused.map(|at| Var((first + at) as u32)).collect();
    }

    /// The literal as the files write it.
    #[inline]
    pub fn external(&self, lit: Lit) -> Lit {
        if self.keeps(lit.var()) {
            return lit;
        }
        lit.on(self.originals[lit.var().index() - self.direct.index() - 1])
    }
}
