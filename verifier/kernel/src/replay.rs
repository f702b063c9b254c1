//! Replays a certificate batch by batch, with the steps of each batch checked on many threads.

use super::checker::Checker;
use super::claim::Failure;
use super::coverage::{first_unmarked, mark_listed};
use super::formula::Formula;
use super::set::LiteralSet;
use super::step::{Fault, Reason, Rules};
use super::table::{Change, Table};
use super::threads::on_threads;

/// Some of the pending additions, by their numbers from `first` up to, and without, `limit`.
pub struct Share {
    pub first: usize,
    pub limit: usize,
}

/// The reader of a certificate, which also shares out the work. Nothing is assumed of it.
pub trait Certificate: Sync {
    /// Comes first, with the formula that the certificate is about.
    fn begin(&mut self, formula: &Formula);
    /// Starts a round, if there is more to do, and says how many threads it is worth.
    fn next_round(&mut self) -> Option<usize>;
    /// The round's changes to the table, in order.
    fn next_change(&mut self) -> Option<Change<'_>>;
    /// More work for the thread that asks.
    fn next_share(&self) -> Option<Share>;
    /// Fills in the reason for a pending addition. Returns false if that is malformed.
    fn fill_reason(&self, table: &Table, step: usize, reason: &mut Reason) -> bool;
    fn report_fault(&self, step: usize, reason: &Reason, fault: Fault);
}

/// The table at the certificate's end. Its live clauses have a model if the formula has one, with
/// the same values of the `frozen` literals.
pub fn replay(
    formula: Formula,
    rules: Rules,
    frozen: &LiteralSet,
    certificate: &mut dyn Certificate,
) -> Result<Table, Failure> {
    let mut table = Table::new(&formula);
    if table.has_empty_clause() {
        return Ok(table);
    }
    certificate.begin(&formula);
    drop(formula);
    while let Some(threads) = certificate.next_round() {
        while let Some(change) = certificate.next_change() {
            table.apply(change);
        }
        let is_valid = valid_steps(&table, rules, frozen, threads, certificate);
        if first_unmarked(&is_valid, table.pending.len()).is_none() {
            table.accept_pending();
        }
    }
    if !table.pending.is_empty() {
        return Err(Failure::Rejected);
    }
    Ok(table)
}

/// For each pending addition, whether a thread has found it valid.
pub fn valid_steps(
    table: &Table,
    rules: Rules,
    frozen: &LiteralSet,
    threads: usize,
    certificate: &dyn Certificate,
) -> Vec<bool> {
    let checked = on_threads(threads, || check_shares(table, rules, frozen, certificate));
    mark_listed(&checked, table.pending.len())
}

/// One thread's work, up to its first fault. Returns the numbers of the steps that it found valid.
fn check_shares(
    table: &Table,
    rules: Rules,
    frozen: &LiteralSet,
    certificate: &dyn Certificate,
) -> Vec<usize> {
    let mut checker = Checker::new(table.declared);
    let mut reason = Reason { witness: Vec::new(), hints: Vec::new(), groups: Vec::new() };
    let mut checked = Vec::new();
    while let Some(share) = certificate.next_share() {
        for step in share.first..share.limit {
            if !certificate.fill_reason(table, step, &mut reason) {
                return checked;
            }
            if let Err(fault) = checker.check_step(table, step, &reason, rules, frozen) {
                certificate.report_fault(step, &reason, fault);
                return checked;
            }
            checked.push(step);
        }
    }
    checked
}
