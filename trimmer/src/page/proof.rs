//! What the page shows of a proof: its course, its lemmas and its rules.

use super::chart::{Bar, Columns, Series, bars, grid, note, section, tile};
use super::text::{count, percent, range, ratio, short};
use crate::context::record::{Record, StepsByRule};
use crate::trim::profile::{Histogram, Profile, Slice};

const NEEDED: [Series; 1] = [("needed", "")];

pub fn tiles(record: &Record) -> String {
    let mut tiles = String::new();
    if let Some(clauses) = record.counts.get("clauses") {
        let needed = record.core.as_ref().map(|core| share_needed(core.clauses, *clauses));
        tiles += &tile(&count(clauses), &format!("clauses{}", needed.unwrap_or_default()));
    }
    let (Some(lemmas), profile) = (record.counts.get("lemmas"), &record.profile) else {
        return tiles;
    };
    // A repaired proof has other lemmas than the file.
    let traced = profile.as_ref().filter(|it| it.has_core && record.repair.is_none());
    // The report does not count the lemmas of the embedded search.
    let lemmas = traced.map_or(0, |profile| profile.total().lemmas).max(*lemmas);
    let needed = traced.map(|profile| share_needed(profile.total().needed, lemmas));
    tiles += &tile(&count(lemmas), &format!("lemmas{}", needed.unwrap_or_default()));
    if let Some(profile) = profile.as_ref().filter(|profile| !profile.slices.is_empty()) {
        tiles += &tile(&count(profile.total().live), "live clauses at most");
    }
    tiles.extend(
        record.core.as_ref().map(|core| tile(&count(core.hints), "hints in the certificate")),
    );
    tiles
}

fn share_needed(needed: u64, all: u64) -> String {
    format!(", {} needed", percent(ratio(needed, all)))
}

pub fn along(record: &Record) -> String {
    let Some(profile) = record.profile.as_ref().filter(|it| !it.slices.is_empty()) else {
        return String::new();
    };
    let length = |slice: &Slice| vec![ratio(slice.literals, slice.lemmas)];
    let lengths = chart(profile, "Literals per lemma", &[("all", "")], short, length);
    let figures = if profile.has_core {
        let series = [("all", "in the proof"), ("needed", "once trimmed")];
        let live = |slice: &Slice| vec![slice.live as f64, slice.live_needed as f64];
        let needed = |slice: &Slice| vec![ratio(slice.needed, slice.lemmas)];
        let hints = |slice: &Slice| vec![ratio(slice.hints, slice.needed)];
        vec![
            chart(profile, "Live clauses", &series, short, live),
            chart(profile, "Share of lemmas needed", &NEEDED, percent, needed),
            lengths,
            chart(profile, "Hints per needed lemma", &NEEDED, short, hints),
        ]
    } else {
        let live = |slice: &Slice| vec![slice.live as f64];
        vec![chart(profile, "Live clauses", &[("all", "")], short, live), lengths]
    };
    section("Along the proof", &(grid(&figures) + &remarks(record, profile)))
}

fn chart(
    profile: &Profile,
    title: &str,
    series: &[Series],
    unit: fn(f64) -> String,
    measure: impl Fn(&Slice) -> Vec<f64>,
) -> String {
    let (mut columns, mut before) = (Vec::new(), 0);
    for slice in &profile.slices {
        let values = measure(slice);
        let worded = Vec::from_iter(values.iter().copied().map(unit)).join(" and ");
        let label = format!("{}: {worded}", range("lemma", before, slice.lemmas));
        columns.push((slice.lemmas, Bar { label, values }));
        before += slice.lemmas;
    }
    Columns { title, series, columns, unit, axis: "lemma", mark: profile.failure }.draw()
}

fn remarks(record: &Record, profile: &Profile) -> String {
    if record.repair.is_some() {
        return note("This is the proof as it was repaired.");
    }
    let counted = |name: &str| record.counts.get(name).copied().unwrap_or_default();
    let mut remarks = String::new();
    if counted("lemmas") > 0 && counted("deletions") == 0 {
        remarks += &note("The proof deletes nothing, so a checker must keep every lemma.");
    }
    let oddities = [
        (
            "Lemmas after a conflict or the empty clause, not drawn",
            counted("lemmas").saturating_sub(profile.total().lemmas),
        ),
        ("Deletions of absent clauses", counted("absent_deletions")),
        ("Deletions of unit and reason clauses, ignored", counted("ignored_deletions")),
        ("Lemmas with wrong hints", counted("wrong_hints")),
    ];
    for (what, number) in oddities.into_iter().filter(|(_, number)| *number > 0) {
        remarks += &note(&format!("{what}: {}.", count(number)));
    }
    remarks
}

/// The figures on lengths, hints and rules, as far as there are any.
pub fn lemmas(record: &Record) -> Vec<String> {
    let mut figures = Vec::new();
    if let Some(Profile { lengths, needed_lengths, hints, has_core, .. }) = &record.profile {
        let series = [("all", "all"), ("needed", "needed")];
        let shown = &[lengths, needed_lengths][..if *has_core { 2 } else { 1 }];
        figures.push(bars("Lemmas by length", &series[..shown.len()], &classes(shown), whole));
        figures.push(bars("Needed lemmas by hints", &NEEDED, &classes(&[hints]), whole));
    }
    if let Some(core) = &record.core {
        let StepsByRule { rup, rat, spr, pr, sr } = core.rules;
        let rules = [("RUP", rup), ("RAT", rat), ("SPR", spr), ("PR", pr), ("SR", sr)];
        let rules =
            rules.map(|(name, steps)| Bar { label: name.into(), values: vec![steps as f64] });
        figures.push(bars("Steps of the certificate by rule", &NEEDED, &rules, whole));
    }
    figures
}

pub fn whole(number: f64) -> String {
    count(number as u64)
}

/// From the lowest class of the first histogram to its highest.
fn classes(histograms: &[&Histogram]) -> Vec<Bar> {
    let bar = |class: usize| {
        let label = match Histogram::limit(class) {
            limit @ 0..=2 => count(limit),
            limit => format!("{}–{}", count(limit / 2 + 1), count(limit)),
        };
        let value = |histogram: &&Histogram| histogram.0.get(class).map_or(0.0, |it| *it as f64);
        Bar { label, values: histograms.iter().map(value).collect() }
    };
    (0..histograms[0].0.len()).map(bar).skip_while(|bar| bar.values[0] == 0.0).collect()
}
