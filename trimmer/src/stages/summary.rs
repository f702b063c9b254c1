//! What the notes and the report say of a proof and its core.

use super::trimming::Trimming;
use crate::base::error::Error;
use crate::base::types::Var;
use crate::context::Context;
use crate::context::record::{CoreSummary, StepsByRule};
use crate::proof::witness::Rule;
use crate::trim::Statistics;
use crate::write::certificate::StepCounts;

/// Tells the size of a certificate that has just been written, if it is LRAT, LPR or LSR.
pub fn report_core(context: &Context, trimming: &Trimming, steps: StepCounts) -> Result<(), Error> {
    if let Trimming::Steps(hinted, formula_variables) = trimming {
        let needed = hinted.needed_inputs().map_err(|it| Error::io("the trimmed proof", &it))?;
        report_steps(context, &needed, steps, *formula_variables);
    }
    Ok(())
}

/// The statistics of the proof must be in the report already.
pub fn report_steps(
    context: &Context,
    needed_inputs: &[bool],
    steps: StepCounts,
    formula_variables: Var,
) {
    let [rup, rat, spr, pr, sr] = Rule::ALL.map(|rule| steps.of_rule(rule));
    let core = CoreSummary {
        clauses: needed_inputs.iter().filter(|is_needed| **is_needed).count() as u64,
        lemmas: steps.steps(),
        hints: steps.hints,
        rules: StepsByRule { rup, rat, spr, pr, sr },
        new_variables: steps.largest_defined > formula_variables,
    };
    let count = |name: &str| context.record().counts.get(name).copied().unwrap_or_default();
    context.note(&format!("read {} clauses and {} lemmas", count("clauses"), count("lemmas")));
    let CoreSummary { clauses, lemmas, hints, .. } = core;
    context.note(&format!("core: {clauses} clauses, {lemmas} steps, {hints} hints"));
    let variables = if core.new_variables { "with" } else { "no" };
    context.note(&format!(
        "steps: {rup} RUP, {rat} RAT, {spr} SPR, {pr} PR, {sr} SR; {variables} new variables"
    ));
    context.record().core = Some(core);
}

/// Tells what stage one found and cost, whatever came of it.
pub fn report_statistics(context: &Context, statistics: &Statistics) {
    let counts = statistics.counts;
    if let Some(syntax) = statistics.syntax {
        context.report_syntax(syntax);
    }
    if statistics.conflicts > 0 {
        context.note(&format!("the search met {} conflicts", statistics.conflicts));
    }
    if statistics.wrong_hints > 0 {
        context.note(&format!(
            "{} lemmas have wrong hints, which were not used",
            statistics.wrong_hints
        ));
    }
    if statistics.ignored_deletions > 0 {
        context.note(&format!(
            "{} deletions of unit and reason clauses ignored",
            statistics.ignored_deletions
        ));
    }
    if counts.absent_deletions > 0 {
        context.note(&format!("{} deletions of absent clauses ignored", counts.absent_deletions));
    }
    if let Some((file, place)) = &statistics.remarks.first_absent_deletion {
        context.note(&format!("{file}: {place}: the first deletion of an absent clause"));
    }
    if let Some(revival) = statistics.revival {
        context.note(&format!("all deletions ignored: {}", revival.cause()));
    }
    for file in &statistics.remarks.unchecked_files {
        context.warn(&format!(
            "{file} was not needed and not checked: the refutation comes before it"
        ));
    }
    let report = &mut *context.record();
    report.counts.extend([
        ("clauses", statistics.input_clauses),
        ("lemmas", counts.lemmas),
        ("deletions", counts.deletions),
        ("absent_deletions", counts.absent_deletions),
        ("ignored_deletions", statistics.ignored_deletions),
        ("wrong_hints", statistics.wrong_hints),
        ("conflicts", statistics.conflicts),
    ]);
    if let Some(on_disk) = statistics.on_disk {
        report.counts.insert("resumed_steps", on_disk.resumed_steps);
        report.counts.insert("stretches", on_disk.stretches);
    }
    report.timings.extend([
        ("read", statistics.reading.as_secs_f64()),
        ("check", statistics.checking.as_secs_f64()),
    ]);
    if report.wants_profile {
        report.profile = statistics.profile.clone();
        report.explanation = statistics.explanation.clone();
    }
    let work = statistics.work;
    report.work.insert("ticks", work.ticks());
    report.work.extend(work.counters());
}
