//! What the notes and the report say of a proof and its core.

use crate::base::types::Var;
use crate::parity::Derivation;
use crate::proof::witness::Rule;
use crate::run::Run;
use crate::run::record::CoreSummary;
use crate::trim::Tally;
use crate::trim::follow::JournalStep;
use crate::write::certificate::Layout;

/// The core in numbers, gathered part by part.
#[derive(Default)]
pub struct Summary {
    core: CoreSummary,
    clauses_read: u64,
    lemmas_read: u64,
}

impl Summary {
    pub fn add(&mut self, layout: &Layout) {
        self.clauses_read += layout.inputs().count() as u64;
        self.lemmas_read = layout.proof.counts.lemmas;
        self.core.clauses += layout.inputs().filter(|id| layout.core.is_needed(*id)).count() as u64;
        self.add_lemmas(layout);
    }

    pub fn add_lemmas(&mut self, Layout { proof, core, lemmas, .. }: &Layout) {
        for lemma in lemmas.iter().copied() {
            let rule = core.witness(lemma).map_or(Rule::Rup, |witness| witness.rule(proof, lemma));
            let is_new = || proof.external(lemma).any(|lit| lit.var() > proof.formula_variables);
            self.add_step(rule, core.hints(lemma).iter().len(), is_new);
        }
    }

    pub fn add_journal_step(&mut self, step: &JournalStep, formula_variables: Var) {
        let is_new = || step.clause.iter().any(|lit| lit.var() > formula_variables);
        self.add_step(step.rule, step.hints.len(), is_new);
    }

    pub fn add_derivation(&mut self, derivation: &Derivation) {
        let (summary, definitions) = (&mut self.core, derivation.rat_step_count());
        summary.lemmas += derivation.step_count();
        summary.hints += derivation.hint_count();
        summary.rules.rup += derivation.step_count() - definitions;
        summary.rules.rat += definitions;
        summary.new_variables |= definitions > 0;
    }

    #[inline]
    fn add_step(&mut self, rule: Rule, hints: usize, has_new_variable: impl Fn() -> bool) {
        let summary = &mut self.core;
        summary.lemmas += 1;
        summary.hints += hints as u64;
        *match rule {
            Rule::Rup => &mut summary.rules.rup,
            Rule::Rat => &mut summary.rules.rat,
            Rule::Spr => &mut summary.rules.spr,
            Rule::Pr => &mut summary.rules.pr,
            Rule::Sr => &mut summary.rules.sr,
        } += 1;
        // A new variable can be of use only if some step with a witness brings it in.
        summary.new_variables |= rule != Rule::Rup && has_new_variable();
    }

    /// For a core that has no layout. The counts of its proof are in the report already.
    pub fn report_with_counts(mut self, run: &Run, core_clauses: usize) {
        let count = |name: &str| run.record().counts.get(name).copied().unwrap_or_default();
        self.clauses_read = count("clauses");
        self.lemmas_read = count("lemmas");
        self.core.clauses = core_clauses as u64;
        self.report(run);
    }

    pub fn report(self, run: &Run) {
        let Summary { core, clauses_read, lemmas_read } = self;
        let (rules, variables) = (&core.rules, if core.new_variables { "with" } else { "no" });
        run.note(&format!("read {clauses_read} clauses and {lemmas_read} lemmas"));
        run.note(&format!(
            "core: {} clauses, {} steps, {} hints",
            core.clauses, core.lemmas, core.hints
        ));
        run.note(&format!(
            "steps: {} RUP, {} RAT, {} SPR, {} PR, {} SR; {variables} new variables",
            rules.rup, rules.rat, rules.spr, rules.pr, rules.sr
        ));
        run.record().core = Some(core);
    }
}

/// Tells what stage one found and cost, whatever came of it.
pub fn report_counts(run: &Run, tally: &Tally) {
    let counts = tally.counts;
    if tally.conflicts > 0 {
        run.note(&format!("the search met {} conflicts", tally.conflicts));
    }
    if tally.wrong_hints > 0 {
        run.note(&format!("{} lemmas have wrong hints, which were not used", tally.wrong_hints));
    }
    if tally.ignored_deletions > 0 {
        run.note(&format!(
            "{} deletions of unit and reason clauses ignored",
            tally.ignored_deletions
        ));
    }
    if counts.absent_deletions > 0 {
        run.note(&format!("{} deletions of absent clauses ignored", counts.absent_deletions));
    }
    if let Some((file, place)) = &tally.remarks.first_absent_deletion {
        run.note(&format!("{file}: {place}: the first deletion of an absent clause"));
    }
    if let Some(revival) = tally.revival {
        run.note(&format!("all deletions ignored: {}", revival.cause()));
    }
    for file in &tally.remarks.unchecked_files {
        run.warn(&format!("{file} was not needed and not checked: the refutation comes before it"));
    }
    let report = &mut *run.record();
    report.counts.extend([
        ("clauses", tally.input_clauses),
        ("lemmas", counts.lemmas),
        ("deletions", counts.deletions),
        ("absent_deletions", counts.absent_deletions),
        ("ignored_deletions", tally.ignored_deletions),
        ("wrong_hints", tally.wrong_hints),
        ("conflicts", tally.conflicts),
    ]);
    report
        .timings
        .extend([("read", tally.reading.as_secs_f64()), ("check", tally.checking.as_secs_f64())]);
    if report.wants_profile {
        report.profile = tally.profile.clone();
        report.explanation = tally.explanation.clone();
    }
    let work = tally.work;
    report.work.insert("ticks", work.ticks());
    report.work.extend(work.counters());
}
