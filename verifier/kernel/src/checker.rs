//! ADD: the check of one addition, which changes nothing but the thread's own tables.

use super::assignment::Assignment;
use super::literal::{TRUE, negate};
use super::set::LiteralSet;
use super::step::{Fault, Mapping, Reason, Rules};
use super::table::Table;
use super::witness::WitnessChecker;

pub struct Checker {
    /// α, which is empty between steps.
    alpha: Assignment,
    witness_checker: WitnessChecker,
}

impl Checker {
    pub fn new(variables: u32) -> Checker {
        Checker { alpha: Assignment::new(variables), witness_checker: WitnessChecker::new() }
    }

    /// Checks the pending addition with this number. No witness may move a `frozen` literal.
    pub fn check_step(
        &mut self,
        table: &Table,
        step: usize,
        reason: &Reason,
        rules: Rules,
        frozen: &LiteralSet,
    ) -> Result<(), Fault> {
        let outcome = self.check_redundant(table, step, reason, rules, frozen);
        self.alpha.backtrack(0);
        outcome
    }

    /// α := ¬C, then the first hints. Without a conflict, the witness must do the rest.
    fn check_redundant(
        &mut self,
        table: &Table,
        step: usize,
        reason: &Reason,
        rules: Rules,
        frozen: &LiteralSet,
    ) -> Result<(), Fault> {
        let slot = table.pending[step];
        let time = table.time.strict_add(step);
        let entry = &table.entries[slot.0 as usize];
        if self.alpha.assume_all(&entry.head) || self.alpha.assume_all(&entry.tail) {
            return Ok(());
        }
        if self.alpha.propagate(table, time, &reason.hints, 0, reason.group_start(0))? {
            return Ok(());
        }
        if entry.is_empty_clause() {
            return Err(Fault::NoConflict);
        }
        check_unmoved(frozen, &reason.witness)?;
        self.witness_checker.check_witness(table, time, slot, reason, &mut self.alpha)?;
        let needed = weakest_rule(&reason.witness);
        if strength(needed) > strength(rules) {
            return Err(Fault::Needs(needed));
        }
        Ok(())
    }
}

fn check_unmoved(frozen: &LiteralSet, witness: &[Mapping]) -> Result<(), Fault> {
    for mapping in witness {
        if frozen.has_literal(mapping.from) || frozen.has_literal(negate(mapping.from)) {
            return Err(Fault::Frozen);
        }
    }
    Ok(())
}

fn weakest_rule(witness: &[Mapping]) -> Rules {
    for mapping in witness {
        if mapping.to != TRUE {
            return Rules::Sr;
        }
    }
    if witness.len() == 1 { Rules::Rat } else { Rules::Pr }
}

fn strength(rules: Rules) -> u8 {
    match rules {
        Rules::Rup => 0,
        Rules::Rat => 1,
        Rules::Pr => 2,
        Rules::Sr => 3,
    }
}
