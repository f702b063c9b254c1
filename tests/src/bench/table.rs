//! The results as Markdown tables.

use crate::Row;
use crate::contenders::Contender;
use crate::measure::Measurement;

const RATIOS: &str = "
| ours | beside | proofs | times as fast (geometric mean) | at worst | our output, in theirs |
|---|---|--:|--:|--:|--:|
";

fn megabytes(bytes: u64) -> String {
    format!("{:.1}", bytes as f64 / 1e6)
}

pub fn tables(title: &str, contenders: &[Contender], rows: &[Row]) -> String {
    let peak =
        |result: &Measurement| result.seconds.map_or("-".into(), |_| megabytes(result.peak_bytes));
    let output = |result: &Measurement| result.output_bytes.map_or("-".into(), megabytes);
    let mut text = format!("\n## {title}\n");
    text += &grid("seconds", contenders, rows, Measurement::to_string);
    text += &grid("peak MB", contenders, rows, peak);
    text += &grid("output MB", contenders, rows, output);
    text += RATIOS;
    for (at, ours) in contenders.iter().enumerate().filter(|(_, contender)| contender.is_ours) {
        let is_rival = |other: usize| {
            contenders[other].verifies == ours.verifies
                && (other < at || !contenders[other].is_ours)
        };
        let rivals: Vec<usize> = (0..contenders.len()).filter(|other| is_rival(*other)).collect();
        for rival in &rivals {
            let pairs = rows.iter().map(|row| (row.results[at], row.results[*rival]));
            text.extend(compare(ours, &contenders[*rival].name, pairs));
        }
        let fastest = |row: &Row| {
            let is_peer = |other: &Contender| !other.is_ours && !other.name.starts_with("release");
            let peers = rivals.iter().filter(|rival| is_peer(&contenders[**rival]));
            let best = peers.filter_map(|rival| row.results[*rival].seconds).min_by(f64::total_cmp);
            (row.results[at], Measurement { seconds: best, ..Measurement::default() })
        };
        text.extend(compare(ours, "the fastest peer on each", rows.iter().map(fastest)));
    }
    text
}

fn grid(
    unit: &str,
    contenders: &[Contender],
    rows: &[Row],
    cell: impl Fn(&Measurement) -> String,
) -> String {
    let names: Vec<&str> = contenders.iter().map(|contender| contender.name.as_str()).collect();
    let line = |row: &Row| {
        format!(
            "| {} | {} |\n",
            row.name,
            row.results.iter().map(&cell).collect::<Vec<_>>().join(" | ")
        )
    };
    let body: String = rows.iter().map(line).collect();
    format!("\n| {unit} | {} |\n|---|{}\n{body}", names.join(" | "), "--:|".repeat(names.len()))
}

/// A row of ratios, over the proofs on which both succeed, if there are any.
fn compare(
    ours: &Contender,
    rival: &str,
    pairs: impl Iterator<Item = (Measurement, Measurement)> + Clone,
) -> Option<String> {
    let speed = |(ours, theirs): (Measurement, Measurement)| Some(theirs.seconds? / ours.seconds?);
    let size = |(ours, theirs): (Measurement, Measurement)| {
        Some(ours.output_bytes? as f64 / theirs.output_bytes? as f64)
    };
    let speeds: Vec<f64> = pairs.clone().filter_map(speed).collect();
    let worst = speeds.iter().copied().min_by(f64::total_cmp)?;
    let [speed, size] =
        [&speeds, &pairs.filter_map(size).collect()].map(|ratios| geometric_mean(ratios));
    Some(format!(
        "| {} | {rival} | {} | {speed} | {worst:.2} | {size} |\n",
        ours.name,
        speeds.len()
    ))
}

pub fn geometric_mean(ratios: &[f64]) -> String {
    if ratios.is_empty() {
        return "-".into();
    }
    format!(
        "{:.2}",
        (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
    )
}
