//! How far a campaign is, and what the rest may cost.

use super::Part;
use super::folder::Campaign;
use super::survey::{Certificate, Survey};
use crate::base::error::Error;
use crate::context::Context;
use indicatif::DecimalBytes;
use std::path::Path;

const MOST_FAILURES_SHOWN: usize = 10;

/// Puts it into notes and the report, and returns whether the campaign is finished.
pub fn report(context: &Context, folder: &Path) -> Result<bool, Error> {
    let campaign = Campaign::look_at(&context.files, folder)?;
    let (survey, cubes) = (Survey::take(&campaign, Part::Cover), campaign.cubes.len());
    let done = survey.count_cubes(|state| state.certificate().is_some());
    let failed = survey.count_cubes(|state| state.error().is_some());
    let kept = survey.count_cubes(|state| state.certificate() == Some(Certificate::Kept));
    let pending = cubes - done - failed;
    let counts = [
        ("cubes", cubes),
        ("done", done),
        ("failed", failed),
        ("pending", pending),
        ("kept", kept),
    ];
    for (name, count) in counts {
        context.count(name, count);
    }
    context.note(&format!(
        "{cubes} cubes: {done} done, {failed} failed, {pending} pending; {kept} certificates kept"
    ));
    if let Some(path) = campaign.refined_cubes_path() {
        context.note(&format!("the cubes are now those in {}", path.display()));
    }
    let is_covered = survey.cover().certificate() == Some(Certificate::Kept);
    context.note(if is_covered { "the cover is done" } else { "the cover is not done" });
    let failures = survey.parts().filter_map(|(part, state)| Some((part, state.error()?)));
    for (part, error) in failures.take(MOST_FAILURES_SHOWN) {
        context.note(&format!("{} failed: {}", part.title(), error.one_line()));
    }
    if campaign.has_model() {
        context.note(&format!(
            "a cube is satisfiable: the model is in {}",
            campaign.model_path().display()
        ));
        return Ok(true);
    }
    report_cost(context, &survey, done, cubes - done);
    Ok(is_covered && done == cubes)
}

/// The estimate takes the cubes that are left to be like those that are done.
fn report_cost(context: &Context, survey: &Survey, done: usize, left: usize) {
    let (Some(pace), cost) = (survey.pace(), survey.cost()) else { return };
    let stages = [
        ("solve", cost.solve_seconds),
        ("trim", cost.trim_seconds),
        ("verify", cost.verify_seconds),
    ];
    let spent = stages.map(|(stage, seconds)| format!("{} to {stage}", span(seconds)));
    context.note(&format!("work so far: {}", spent.join(", ")));
    let [proofs, certificates] = [cost.proof_bytes, cost.certificate_bytes].map(DecimalBytes);
    context.note(&format!("written so far: {proofs} of proofs, {certificates} of certificates"));
    let (work, clock) = (cost.seconds() / done as f64 * left as f64, pace * left as f64);
    if left > 0 {
        context.note(&format!(
            "estimate: {} of work left, or {} at the recent pace",
            span(work),
            span(clock)
        ));
    }
    let report = &mut *context.record();
    report
        .counts
        .extend([("proof_bytes", cost.proof_bytes), ("certificate_bytes", cost.certificate_bytes)]);
    report.timings.extend(stages.into_iter().chain([("work_left", work), ("time_left", clock)]));
}

fn span(seconds: f64) -> String {
    let units = [("days", 86400.0), ("hours", 3600.0), ("minutes", 60.0)];
    let fitting = units.into_iter().find(|(_, length)| seconds >= 2.0 * length);
    let (unit, length) = fitting.unwrap_or(("seconds", 1.0));
    format!("{:.1} {unit}", seconds / length)
}
