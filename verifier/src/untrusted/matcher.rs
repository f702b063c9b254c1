//! Finds the clauses of a derivation's target among the live ones.

use super::id_map::UNKNOWN;
use super::refusal::{Input, Refusal};
use super::text::show;
use crate::trusted::clauses::{is_tautology, sorted};
use ratchet_kernel::claim::Failure;
use ratchet_kernel::derivation::Matcher;
use ratchet_kernel::formula::Formula;
use ratchet_kernel::literal::{FALSE, Lit};
use ratchet_kernel::step::Slot;
use ratchet_kernel::table::Table;
use std::collections::HashMap;

#[derive(Default)]
pub struct TargetMatcher {
    pub refusal: Option<Refusal>,
}

impl Matcher for TargetMatcher {
    fn find_slots(&mut self, table: &Table, target: &Formula) -> Result<Vec<Slot>, Failure> {
        let mut live: HashMap<Vec<Lit>, Slot> = HashMap::new();
        for (entry, slot) in table.entries.iter().zip(0..) {
            if entry.is_live(table.time) {
                let literals = entry.head.iter().chain(&entry.tail).copied();
                live.insert(sorted(literals.filter(|lit| *lit != FALSE)), Slot(slot));
            }
        }
        let mut slots = Vec::new();
        for (clause, number) in target.clauses.iter().zip(1_u64..) {
            let slot = live.get(&sorted(clause.iter().copied())).copied();
            if slot.is_none() && !is_tautology(clause) {
                let cause = format!("is not live when the certificate ends: {}", show(clause));
                let refusal =
                    Refusal::not_proved(Input::Target, format!("clause {number} {cause}"));
                self.refusal = Some(refusal);
                return Err(Failure::Rejected);
            }
            slots.push(slot.unwrap_or(UNKNOWN));
        }
        Ok(slots)
    }
}
