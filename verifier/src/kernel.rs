//! The trusted kernel: the clause table, the assignment and the rules.
//!
//! Comments use the notation of `format-spec/rules.md`: F is the set of live clauses, α the
//! assignment, ω the witness, and D|ω the image of clause D.
//!
//! Invariant, for any sequence of calls: if the input has a model, then F has a model and
//! `refuted` is false. Between calls, α and ω are empty.

/// A literal: twice its variable, plus one if negative. Variable 0 is the constant "true".
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lit(pub u32);

/// A place in the clause table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot(pub u32);

pub const TRUE: Lit = Lit(0);
/// As the head of a group, names the clause that the step adds.
pub const NEW_CLAUSE: Slot = Slot(u32::MAX);

/// One entry of a witness: ω(`from`) = `to`, and ω(¬`from`) = ¬`to`.
#[derive(Clone, Copy)]
pub struct Mapping {
    pub from: Lit,
    pub to: Lit,
}

/// Why a clause may be added. `heads` lists the positions in `hints` at which a group starts.
pub struct Reason {
    pub witness: Vec<Mapping>,
    pub hints: Vec<Slot>,
    pub heads: Vec<usize>,
}

/// Why a step is refused. A number is a position in the hints.
pub enum Fault {
    DeadHint(usize),
    OpenHint(usize),
    NoConflict,
    OpenGroup(usize),
    NoGroup(Slot),
    InconsistentWitness,
}

/// Evidence that the input has no model. Only this module can make one.
pub struct Refuted(());

pub struct Kernel {
    /// F. An empty entry is a free slot: the empty clause is never stored.
    clauses: Vec<Vec<Lit>>,
    /// α, by literal. Every literal that a step made false is on `trail`.
    is_false: Vec<bool>,
    trail: Vec<Lit>,
    /// ω, by literal: one more than the image, or 0 for a literal that ω leaves alone.
    images: Vec<u32>,
    /// Unless this is empty, a live clause with literal l is listed in bucket l mod length.
    /// Buckets also list stale slots; `credit` is the work left until they are dropped.
    buckets: Vec<Vec<Slot>>,
    credit: usize,
    /// By slot: the last witness step in which that clause was found to hold under ω.
    settled: Vec<u64>,
    step: u64,
    refuted: bool,
}

pub fn negate(lit: Lit) -> Lit {
    Lit(lit.0 ^ 1)
}

impl Kernel {
    /// F := the input, whose variables are 1 to `variables`. Clause i takes slot i - 1.
    pub fn new(clauses: Vec<Vec<Lit>>, variables: u32) -> Kernel {
        let mut refuted = false;
        for clause in &clauses {
            refuted = refuted || clause.is_empty();
        }
        let literals = 2 * variables as usize + 2;
        let mut is_false = vec![false; literals];
        is_false[negate(TRUE).0 as usize] = true;
        let (images, settled) = (vec![0; literals], vec![0; clauses.len()]);
        let (trail, buckets) = (Vec::new(), Vec::new());
        Kernel { clauses, is_false, trail, images, buckets, credit: 0, settled, step: 0, refuted }
    }

    pub fn refutation(&self) -> Option<Refuted> {
        if self.refuted { Some(Refuted(())) } else { None }
    }

    /// F, by slot. An empty entry is a free slot.
    pub fn clauses(&self) -> &Vec<Vec<Lit>> {
        &self.clauses
    }

    /// Makes room for the variables up to `variables`.
    pub fn declare(&mut self, variables: u32) {
        while self.is_false.len() < 2 * variables as usize + 2 {
            self.is_false.push(false);
            self.images.push(0);
        }
    }

    /// DELETE: F := F - {the clause in `slot`}.
    pub fn delete(&mut self, slot: Slot) {
        if (slot.0 as usize) < self.clauses.len() {
            // A short clause leaves its memory to the next one in this slot.
            if self.clauses[slot.0 as usize].len() > 64 {
                self.clauses[slot.0 as usize] = Vec::new();
            }
            self.clauses[slot.0 as usize].clear();
        }
    }

    /// ADD: F := F + {C}, if C is redundant. C replaces whatever `slot` held.
    /// The result says whether the witness was needed.
    pub fn add(&mut self, slot: Slot, clause: &[Lit], reason: &Reason) -> Result<bool, Fault> {
        let outcome = self.check(clause, reason);
        self.backtrack(0);
        let by_witness = outcome?;
        self.refuted = self.refuted || clause.is_empty();
        while self.clauses.len() <= slot.0 as usize {
            self.clauses.push(Vec::new());
            self.settled.push(0);
        }
        clause.clone_into(&mut self.clauses[slot.0 as usize]);
        if !self.buckets.is_empty() {
            self.index(slot);
            self.spend(8 * clause.len());
        }
        Ok(by_witness)
    }

    /// α := ¬C, then the first hints. Without a conflict, the witness must do the rest.
    fn check(&mut self, clause: &[Lit], reason: &Reason) -> Result<bool, Fault> {
        for lit in clause {
            if self.falsify(*lit) {
                return Ok(false);
            }
        }
        if self.replay(&reason.hints, 0, group_start(reason, 0))? {
            return Ok(false);
        }
        if clause.is_empty() {
            return Err(Fault::NoConflict);
        }
        let outcome = self.check_witness(clause, reason);
        for mapping in &reason.witness {
            self.images[mapping.from.0 as usize] = 0;
            self.images[negate(mapping.from).0 as usize] = 0;
        }
        outcome?;
        Ok(true)
    }

    /// ASSUME: α := α + {¬l}. Returns true on a conflict: l is true already.
    fn falsify(&mut self, lit: Lit) -> bool {
        if self.is_false[negate(lit).0 as usize] {
            return true;
        }
        self.mark(lit);
        false
    }

    fn mark(&mut self, lit: Lit) {
        if !self.is_false[lit.0 as usize] {
            self.is_false[lit.0 as usize] = true;
            self.trail.push(lit);
        }
    }

    fn backtrack(&mut self, length: usize) {
        for at in length..self.trail.len() {
            self.is_false[self.trail[at].0 as usize] = false;
        }
        self.trail.truncate(length);
    }

    /// HINT, for each position from `start` to `end`. Returns true at the first conflict.
    #[allow(clippy::needless_range_loop, reason = "the kernel uses no iterator adapters")]
    fn replay(&mut self, hints: &[Slot], start: usize, end: usize) -> Result<bool, Fault> {
        for at in start..end {
            let slot = hints[at].0 as usize;
            if slot >= self.clauses.len() || self.clauses[slot].is_empty() {
                return Err(Fault::DeadHint(at));
            }
            let clause = &self.clauses[slot];
            // No branch here depends on α, which no predictor could guess.
            let mut open = clause.len();
            let mut unit = TRUE;
            for lit in clause {
                let is_false = self.is_false[lit.0 as usize];
                open = open.wrapping_sub(usize::from(is_false));
                unit = std::hint::select_unpredictable(is_false, unit, *lit);
            }
            if open == 0 {
                return Ok(true);
            }
            let (mut only, mut satisfied) = (true, false);
            if open > 1 {
                for lit in clause {
                    only = only && (*lit == unit || self.is_false[lit.0 as usize]);
                    satisfied = satisfied || self.is_false[negate(*lit).0 as usize];
                }
            }
            if only {
                self.mark(negate(unit));
            } else if !satisfied {
                return Err(Fault::OpenHint(at));
            }
        }
        Ok(false)
    }

    /// WITNESS: F ∧ α implies D|ω, for every D in F + {C}.
    fn check_witness(&mut self, clause: &[Lit], reason: &Reason) -> Result<(), Fault> {
        for mapping in &reason.witness {
            let known = self.images[mapping.from.0 as usize];
            if mapping.from.0 < 2 || (known != 0 && known - 1 != mapping.to.0) {
                return Err(Fault::InconsistentWitness);
            }
            self.images[mapping.from.0 as usize] = mapping.to.0 + 1;
            self.images[negate(mapping.from).0 as usize] = negate(mapping.to).0 + 1;
        }
        self.step += 1;
        let base = self.trail.len();
        let mut new_holds = self.assume_image(clause);
        self.backtrack(base);
        for group in 0..reason.heads.len() {
            let (head, end) = (reason.heads[group], group_start(reason, group + 1));
            let slot = reason.hints[head];
            let mut holds = true;
            if slot == NEW_CLAUSE {
                holds = self.assume_image(clause) || self.replay(&reason.hints, head + 1, end)?;
                new_holds = holds;
            } else if (slot.0 as usize) < self.clauses.len() {
                holds = self.assume_candidate(slot) || self.replay(&reason.hints, head + 1, end)?;
                self.settled[slot.0 as usize] = self.step;
            }
            self.backtrack(base);
            if !holds {
                return Err(Fault::OpenGroup(head));
            }
        }
        for mapping in &reason.witness {
            self.check_unlisted(mapping.from)?;
            self.check_unlisted(negate(mapping.from))?;
        }
        if new_holds { Ok(()) } else { Err(Fault::NoGroup(NEW_CLAUSE)) }
    }

    /// Every live clause with `lit` that no group settled must hold under ω without hints.
    fn check_unlisted(&mut self, lit: Lit) -> Result<(), Fault> {
        if self.image(lit) == TRUE {
            return Ok(());
        }
        if self.buckets.is_empty() {
            self.build_index();
        }
        let (bucket, base) = (lit.0 as usize % self.buckets.len(), self.trail.len());
        for at in 0..self.buckets[bucket].len() {
            let slot = self.buckets[bucket][at];
            if self.settled[slot.0 as usize] != self.step {
                let holds = self.assume_candidate(slot);
                self.backtrack(base);
                if !holds {
                    return Err(Fault::NoGroup(slot));
                }
                self.settled[slot.0 as usize] = self.step;
            }
        }
        self.spend(self.buckets[bucket].len() / 8);
        Ok(())
    }

    fn image(&self, lit: Lit) -> Lit {
        let entry = self.images[lit.0 as usize];
        if entry == 0 { lit } else { Lit(entry - 1) }
    }

    /// α := α + ¬(D|ω). Returns true on a conflict, as when ω satisfies D.
    fn assume_image(&mut self, clause: &[Lit]) -> bool {
        for lit in clause {
            if self.falsify(self.image(*lit)) {
                return true;
            }
        }
        false
    }

    /// The same for the clause D in `slot`. Also true where the slot is free or D|ω = D.
    fn assume_candidate(&mut self, slot: Slot) -> bool {
        let mut unchanged = true;
        for at in 0..self.clauses[slot.0 as usize].len() {
            let lit = self.clauses[slot.0 as usize][at];
            let image = self.image(lit);
            if self.falsify(image) {
                return true;
            }
            unchanged = unchanged && image == lit;
        }
        unchanged
    }

    /// Building costs as much as F is large, and so grants credit in proportion.
    fn build_index(&mut self) {
        let mut size = self.clauses.len() + 1024;
        for clause in &self.clauses {
            size += clause.len();
        }
        self.buckets = vec![Vec::new(); size.min(self.is_false.len())];
        self.credit = 8 * size;
        let mut slot: u32 = 0;
        while (slot as usize) < self.clauses.len() {
            self.index(Slot(slot));
            slot += 1;
        }
    }

    fn index(&mut self, slot: Slot) {
        for lit in &self.clauses[slot.0 as usize] {
            let bucket = lit.0 as usize % self.buckets.len();
            self.buckets[bucket].push(slot);
        }
    }

    fn spend(&mut self, work: usize) {
        self.credit = self.credit.saturating_sub(work);
        if self.credit == 0 {
            self.buckets = Vec::new();
        }
    }
}

/// Where a group starts, which is also where the hints before it end.
fn group_start(reason: &Reason, group: usize) -> usize {
    if group < reason.heads.len() { reason.heads[group] } else { reason.hints.len() }
}
