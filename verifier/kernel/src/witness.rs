//! WITNESS: F and α imply D|ω, for every clause D in F and for the new clause.

use super::assignment::Assignment;
use super::literal::{Lit, TRUE, negate};
use super::settled::Settled;
use super::step::{Fault, Reason, Slot};
use super::substitution::Substitution;
use super::table::Table;

/// The tables that one thread needs for witnesses. They are allocated at their first use.
pub struct WitnessChecker {
    substitution: Substitution,
    settled: Settled,
}

/// What stays the same while a witness is checked.
struct Context<'a> {
    table: &'a Table,
    now: usize,
    reason: &'a Reason,
    omega: &'a Substitution,
}

impl WitnessChecker {
    pub fn new() -> WitnessChecker {
        WitnessChecker { substitution: Substitution::new(), settled: Settled::new() }
    }

    pub fn check_witness(
        &mut self,
        table: &Table,
        time: usize,
        new: Slot,
        reason: &Reason,
        alpha: &mut Assignment,
    ) -> Result<(), Fault> {
        let mut outcome = self.substitution.load(&reason.witness, table.declared);
        if outcome.is_ok() {
            self.settled.forget_all(table.entries.len());
            let context = Context { table, now: time, reason, omega: &self.substitution };
            outcome = context.check_candidates(new, alpha, &mut self.settled);
        }
        self.substitution.unload(&reason.witness);
        outcome
    }
}

impl Context<'_> {
    fn check_candidates(
        &self,
        new: Slot,
        alpha: &mut Assignment,
        settled: &mut Settled,
    ) -> Result<(), Fault> {
        if !self.table.index.is_built() {
            return Err(Fault::NoIndex);
        }
        self.check_live_groups(alpha, settled)?;
        for mapping in &self.reason.witness {
            self.check_unsettled(mapping.from, alpha, settled)?;
            self.check_unsettled(negate(mapping.from), alpha, settled)?;
        }
        self.check_new_clause(new, alpha)
    }

    /// The group of a clause that is not live, or that ω leaves alone, is ignored.
    fn check_live_groups(
        &self,
        alpha: &mut Assignment,
        settled: &mut Settled,
    ) -> Result<(), Fault> {
        for group in 0..self.reason.groups.len() {
            let slot = self.reason.hints[self.reason.groups[group]];
            if self.table.has_live(slot, self.now) {
                let outcome = self.check_group(slot, group, alpha);
                if outcome.is_err() && self.is_changed(slot) {
                    return outcome;
                }
                settled.settle(slot);
            }
        }
        Ok(())
    }

    /// Every live clause with `lit` that no group has settled must conflict without hints.
    fn check_unsettled(
        &self,
        lit: Lit,
        alpha: &mut Assignment,
        settled: &mut Settled,
    ) -> Result<(), Fault> {
        if self.omega.image_of(lit) == TRUE {
            return Ok(());
        }
        for slot in &self.table.index.buckets[self.table.index.bucket_of(lit)] {
            if !settled.is_settled(*slot) && self.table.has_live(*slot, self.now) {
                if !self.conflicts_at_once(*slot, alpha) && self.is_changed(*slot) {
                    return Err(Fault::NoGroup(*slot));
                }
                settled.settle(*slot);
            }
        }
        Ok(())
    }

    fn check_new_clause(&self, new: Slot, alpha: &mut Assignment) -> Result<(), Fault> {
        let mut has_group = false;
        for group in 0..self.reason.groups.len() {
            if self.reason.hints[self.reason.groups[group]] == new {
                self.check_group(new, group, alpha)?;
                has_group = true;
            }
        }
        if has_group || self.conflicts_at_once(new, alpha) {
            return Ok(());
        }
        Err(Fault::NoGroup(new))
    }

    fn is_changed(&self, slot: Slot) -> bool {
        !self.omega.leaves_alone(&self.table.entries[slot.0 as usize])
    }

    /// ASSUME each literal of the candidate's image, then HINT each hint of the group.
    fn check_group(&self, slot: Slot, group: usize, alpha: &mut Assignment) -> Result<(), Fault> {
        let head = self.reason.groups[group];
        let start = head.strict_add(1);
        let end = self.reason.group_start(group.strict_add(1));
        let height = alpha.height();
        let mut conflicts = Ok(true);
        if !self.omega.assume_image(&self.table.entries[slot.0 as usize], alpha) {
            conflicts = alpha.propagate(self.table, self.now, &self.reason.hints, start, end);
        }
        alpha.backtrack(height);
        if conflicts? { Ok(()) } else { Err(Fault::OpenGroup(head)) }
    }

    fn conflicts_at_once(&self, slot: Slot, alpha: &mut Assignment) -> bool {
        let height = alpha.height();
        let conflicts = self.omega.assume_image(&self.table.entries[slot.0 as usize], alpha);
        alpha.backtrack(height);
        conflicts
    }
}
