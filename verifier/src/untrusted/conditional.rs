//! Tells how a certificate uses its assumptions: `format-spec/assumptions.md`.

use super::certificate::CertificateReader;
use super::explain;
use super::refusal::{Input, Refusal};
use ratchet_kernel::assumptions::Conditional;
use ratchet_kernel::claim::Failure;
use ratchet_kernel::formula::Formula;
use ratchet_kernel::literal::{FALSE, Lit, negate};
use ratchet_kernel::replay::Certificate;
use ratchet_kernel::step::Slot;
use ratchet_kernel::table::Table;
use std::collections::HashSet;
use std::io::Read;

pub struct ConditionalReader<'a> {
    reader: CertificateReader<'a>,
    assumptions: &'a [Lit],
    refusal: Option<Refusal>,
}

impl<'a> ConditionalReader<'a> {
    pub fn new(source: impl Read + Send + 'a, assumptions: &'a [Lit], threads: usize) -> Self {
        let reader = CertificateReader::new(source, threads);
        ConditionalReader { reader, assumptions, refusal: None }
    }

    pub fn explain(&self, failure: Failure, formula: &[u8]) -> Refusal {
        match &self.refusal {
            Some(refusal) => self.reader.refusal().unwrap_or(refusal.clone()),
            None => explain::replay_failure(failure, formula, &self.reader),
        }
    }
}

impl Conditional for ConditionalReader<'_> {
    /// A solver's own certificate knows no unit clauses, and so gives their ids to its lemmas.
    fn units(&mut self, formula: &Formula) -> Option<Vec<Lit>> {
        if formula.clauses.iter().any(Vec::is_empty) {
            return Some(Vec::new());
        }
        let first_unit = formula.clauses.len() as u64 + 1;
        let opening = self.reader.opening(formula.variables);
        if opening.first_id.is_none_or(|id| id < first_unit + self.assumptions.len() as u64) {
            return None;
        }
        let numbered = (first_unit..).zip(self.assumptions.iter().copied());
        let (ids, units) = numbered.filter(|(id, _)| !opening.deleted.contains(id)).unzip();
        self.reader.name_last_clauses(ids);
        Some(units)
    }

    fn lemmas(&mut self) -> &mut dyn Certificate {
        &mut self.reader
    }

    /// The shortest live clause that has only negated assumptions.
    fn failed_clause(&mut self, table: &Table) -> Result<Slot, Failure> {
        let negations = self.assumptions.iter().map(|lit| negate(*lit));
        let allowed: HashSet<Lit> = negations.chain([FALSE]).collect();
        let failed = table.entries.iter().zip(0..).filter(|(entry, _)| {
            let mut literals = entry.head.iter().chain(&entry.tail);
            entry.is_live(table.time) && literals.all(|lit| allowed.contains(lit))
        });
        let shortest = failed.min_by_key(|(entry, _)| entry.negation().len());
        // A certificate that ends badly is refused, even if its valid steps were enough.
        match shortest.filter(|_| self.reader.refusal().is_none()) {
            Some((_, slot)) => Ok(Slot(slot)),
            None => {
                let cause = "the certificate ends without a clause of negated assumptions";
                let refusal = Refusal::not_proved(Input::Certificate, cause);
                Err(refusal.with_note(self.reader.oddity()).keep_in(&mut self.refusal))
            }
        }
    }
}
