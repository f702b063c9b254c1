//! What the comments and the report say of a QRAT proof.

use crate::calculus::qbf::formula::Level;
use crate::calculus::qbf::qrat_proof::QratProof;
use crate::calculus::qbf::{Claim, Rule, TrimmedQrat};
use crate::context::Context;
use crate::context::record::CoreSummary;

pub fn report_proof(context: &Context, qrat: &QratProof) {
    let (counts, clauses) = (qrat.counts, qrat.formula.store.inputs as u64);
    context.note(&format!(
        "read {clauses} clauses, {} lemmas, {} deletions and {} reductions",
        counts.additions, counts.deletions, counts.reductions
    ));
    if counts.absent_deletions > 0 {
        context.note(&format!("{} deletions of absent clauses ignored", counts.absent_deletions));
    }
    let report = &mut *context.record();
    report.counts.extend([
        ("clauses", clauses),
        ("lemmas", counts.additions),
        ("deletions", counts.deletions),
        ("reductions", counts.reductions),
        ("absent_deletions", counts.absent_deletions),
    ]);
}

pub fn report_core(
    context: &Context,
    TrimmedQrat { claim, qrat, steps, ignored_deletions, .. }: &TrimmedQrat,
) {
    let formula = &qrat.formula;
    let clauses = formula.proper_inputs().filter(|id| steps.is_needed(*id)).count() as u64;
    let (mut core, mut by_rule) = (CoreSummary { clauses, ..CoreSummary::default() }, [0; 4]);
    for step in &steps.list {
        core.hints += steps.hints(step).len() as u64;
        match &step.rule {
            Rule::Implied(_) => by_rule[0] += 1,
            Rule::Existential { pivot, .. } => {
                by_rule[1] += 1;
                core.new_variables |= formula.prefix.level(*pivot) == Level::NONE;
            }
            Rule::Universal(..) => by_rule[2] += 1,
            Rule::Paths(batch) => by_rule[3] += batch.reductions.len() as u64,
        }
    }
    let [implied, existential, universal, paths] = by_rule;
    core.lemmas = by_rule.iter().sum();
    (core.rules.rup, core.rules.rat) = (implied, existential);
    if *ignored_deletions > 0 {
        context.note(&format!("{ignored_deletions} deletions of unit and reason clauses ignored"));
    }
    context.note(&format!("core: {clauses} clauses, {} steps, {} hints", core.lemmas, core.hints));
    context.note(&match claim {
        Claim::True => format!("steps: {implied} N1, {existential} E1"),
        Claim::False => {
            format!("steps: {implied} N2, {existential} E2, {universal} U1, {paths} U2")
        }
    });
    let report = &mut *context.record();
    report.counts.extend([
        ("ignored_deletions", *ignored_deletions as u64),
        ("core_u1", universal),
        ("core_u2", paths),
    ]);
    report.core = Some(core);
}
