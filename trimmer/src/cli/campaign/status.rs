//! `ratchet campaign status`: how far a campaign is, and what the rest may cost.

use crate::base::error::Error;
use crate::campaign::folder::Campaign;
use crate::campaign::survey::{Certificate, Survey};
use crate::campaign::{Part, one_line};
use crate::cli::options::Console;
use crate::cli::run::{self, Verdict};
use indicatif::DecimalBytes;
use std::path::PathBuf;

const MOST_FAILURES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// The campaign's folder
    dir: PathBuf,
    #[command(flatten)]
    console: Console,
}

pub fn run(Arguments { dir, console }: &Arguments) -> Result<Verdict, Error> {
    super::begin("campaign status", console, dir, &[])?;
    let campaign = Campaign::open(dir)?;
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
    counts.into_iter().for_each(|(name, count)| super::count(name, count));
    run::comment(&format!(
        "{cubes} cubes: {done} done, {failed} failed, {pending} pending; {kept} certificates kept"
    ));
    let is_covered = survey.cover().certificate() == Some(Certificate::Kept);
    run::comment(if is_covered { "the cover is done" } else { "the cover is not done" });
    let failures = survey.parts().filter_map(|(part, state)| Some((part, state.error()?)));
    for (part, error) in failures.take(MOST_FAILURES_SHOWN) {
        run::comment(&format!("{} failed: {}", part.title(), one_line(error)));
    }
    if campaign.has_model() {
        run::comment(&format!(
            "a cube is satisfiable: the model is in {}",
            campaign.model_path().display()
        ));
        return Ok("FINISHED");
    }
    tell_cost(&survey, done, cubes - done);
    Ok(if is_covered && done == cubes { "FINISHED" } else { "UNFINISHED" })
}

/// The estimate takes the cubes that are left to be like those that are done.
fn tell_cost(survey: &Survey, done: usize, left: usize) {
    let (Some(pace), cost) = (survey.pace(), survey.cost()) else { return };
    let stages = [
        ("solve", cost.solve_seconds),
        ("trim", cost.trim_seconds),
        ("verify", cost.verify_seconds),
    ];
    let spent = stages.map(|(stage, seconds)| format!("{} to {stage}", span(seconds)));
    run::comment(&format!("work so far: {}", spent.join(", ")));
    let [proofs, certificates] = [cost.proof_bytes, cost.certificate_bytes].map(DecimalBytes);
    run::comment(&format!("written so far: {proofs} of proofs, {certificates} of certificates"));
    let (work, clock) = (cost.seconds() / done as f64 * left as f64, pace * left as f64);
    if left > 0 {
        run::comment(&format!(
            "estimate: {} of work left, or {} at the recent pace",
            span(work),
            span(clock)
        ));
    }
    let report = &mut run::state().report;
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
