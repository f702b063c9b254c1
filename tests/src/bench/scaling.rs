//! How Ratchet's own time, memory and counted work change with threads and with unused clauses.
//!
//! More threads than cores can be counted, though not timed: their gain is the modelled one, of one
//! thread's work over the critical path.

use crate::contenders::Contender;
use crate::measure::{self, Measurement};
use crate::pairs::Pair;
use crate::table::geometric_mean;
use anyhow::Context;
use std::fmt::Write as _;
use std::path::Path;
use std::time::Duration;

const MANY: u16 = 16;
const MOST: u16 = 64;
const TIMED_RUNS: usize = 3;
/// A million clauses are added, in gates of three.
const UNUSED_GATES: u64 = 333_334;

/// One run of `ratchet trim`, with its report.
#[derive(Clone, Copy)]
struct Run {
    processor_seconds: f64,
    megabytes: f64,
    work: f64,
    critical_path: f64,
}

pub struct Scaling {
    pub timeout: Duration,
    /// More options for every run.
    pub options: Vec<String>,
}

impl Scaling {
    fn contender(&self, threads: u16) -> anyhow::Result<Contender> {
        let mut contender = Contender::trim(threads)?;
        contender.arguments.extend(self.options.iter().cloned());
        Ok(contender)
    }

    fn run(&self, pair: &Pair, threads: u16) -> anyhow::Result<Run> {
        let scratch = tempfile::tempdir()?;
        let report = scratch.path().join("report");
        let mut contender = self.contender(threads)?;
        contender.arguments.extend(["--json".into(), report.display().to_string()]);
        let measured: Measurement = measure::run(&contender, pair, scratch.path(), self.timeout)?;
        announce(pair, &contender, &measured)?;
        let report: serde_json::Value = serde_json::from_slice(&std::fs::read(report)?)?;
        let ticks = |name: &str| report["work"][name].as_f64().context("the report lacks its work");
        Ok(Run {
            processor_seconds: measured.processor_seconds,
            megabytes: measured.peak_bytes as f64 / 1e6,
            work: ticks("total")?,
            critical_path: ticks("critical_path")?,
        })
    }

    /// The median time without a report. For a report, the files are hashed on a thread of its own,
    /// which would cost nothing only beside fewer threads than cores.
    fn seconds(&self, pair: &Pair, threads: u16) -> anyhow::Result<f64> {
        let scratch = tempfile::tempdir()?;
        let contender = self.contender(threads)?;
        let once = |_| measure::run(&contender, pair, scratch.path(), self.timeout);
        let measured = measure::median((0..TIMED_RUNS).map(once).collect::<Result<_, _>>()?);
        announce(pair, &contender, &measured)
    }

    /// The mean time of two one-thread runs at once, which shows what a second core is worth.
    fn seconds_side_by_side(&self, pair: &Pair) -> anyhow::Result<f64> {
        std::thread::scope(|scope| {
            let other = scope.spawn(|| self.seconds(pair, 1));
            let ours = self.seconds(pair, 1)?;
            let other = other.join().ok().context("a run panicked")??;
            Ok((ours + other) / 2.0)
        })
    }

    pub fn threads(&self, pairs: &[Pair], scratch: &Path) -> anyhow::Result<String> {
        let columns = [
            "seconds, 1 thread",
            "gain of 2",
            "modelled",
            "share of two runs' gain",
            "16: memory",
            "16: in its bound",
            "16: work",
            "16: processor time",
            "16: modelled gain",
            "64: modelled gain",
        ];
        table(&columns, pairs, scratch, |pair| {
            let (one, two) = (self.run(pair, 1)?, self.run(pair, 2)?);
            let seconds = self.seconds(pair, 1)?;
            let gain = seconds / self.seconds(pair, 2)?;
            let separate_gain = 2.0 * seconds / self.seconds_side_by_side(pair)?;
            let (many, most) = (self.run(pair, MANY)?, self.run(pair, MOST)?);
            let memory_bound = 1.5 * one.megabytes + 8.0 * f64::from(MANY);
            Ok(vec![
                seconds,
                gain,
                one.work / two.critical_path,
                gain / separate_gain,
                many.megabytes / one.megabytes,
                many.megabytes / memory_bound,
                many.work / one.work,
                many.processor_seconds / one.processor_seconds,
                one.work / many.critical_path,
                one.work / most.critical_path,
            ])
        })
    }

    pub fn unused_clauses(&self, pairs: &[Pair], scratch: &Path) -> anyhow::Result<String> {
        let columns = ["seconds, 1 thread", "with a million unused clauses", "times as long"];
        table(&columns, pairs, scratch, |pair| {
            let padded = Pair { formula: scratch.join("padded"), ..pair.clone() };
            let formula = std::fs::read_to_string(&pair.formula)?;
            std::fs::write(&padded.formula, with_unused_gates(&formula)?)?;
            let (before, after) = (self.seconds(pair, 1)?, self.seconds(&padded, 1)?);
            Ok(vec![before, after, after / before])
        })
    }
}

/// Shows a measurement, and returns its seconds. A run without success is an error.
fn announce(pair: &Pair, contender: &Contender, measured: &Measurement) -> anyhow::Result<f64> {
    eprintln!("{} {}: {measured}", pair.name, contender.name);
    measured.seconds.with_context(|| format!("{}: {measured}", pair.name))
}

/// The gates' variables leave room for as many as a solver is likely to bring in.
fn with_unused_gates(formula: &str) -> anyhow::Result<String> {
    let (_, from_header) = formula.split_once("p cnf").context("the formula has no header")?;
    let (header, clauses) = from_header.split_once('\n').context("the formula has no clauses")?;
    let counts: Vec<u64> = header.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let &[variables, count] = &counts[..] else { anyhow::bail!("the header is malformed") };
    let first = 2 * variables + 50_000;
    let mut padded = format!("p cnf {} {}\n", first + UNUSED_GATES + 2, count + 3 * UNUSED_GATES);
    writeln!(padded, "{}", clauses.split('%').next().unwrap_or_default().trim_end())?;
    let mut random = fastrand::Rng::with_seed(1);
    for gate in first + 2..first + 2 + UNUSED_GATES {
        let (left, right) = (gate - 1, random.u64(first..gate - 1));
        writeln!(padded, "-{gate} {left} 0\n-{gate} {right} 0\n{gate} -{left} -{right} 0")?;
    }
    Ok(padded)
}

/// A row of figures for each pair, and one of their geometric means.
pub fn table(
    columns: &[&str],
    pairs: &[Pair],
    scratch: &Path,
    figures: impl Fn(&Pair) -> anyhow::Result<Vec<f64>>,
) -> anyhow::Result<String> {
    let rule = "--:|".repeat(columns.len());
    let mut text = format!("\n| proof | {} |\n|---|{rule}\n", columns.join(" | "));
    let mut by_column = vec![Vec::new(); columns.len()];
    for pair in pairs {
        write!(text, "| {} |", pair.name)?;
        for (figure, column) in figures(&pair.unpacked(scratch)?)?.into_iter().zip(&mut by_column) {
            write!(text, " {figure:.2} |")?;
            column.push(figure);
        }
        text.push('\n');
    }
    let means: Vec<String> = by_column.iter().map(|column| geometric_mean(column)).collect();
    Ok(text + &format!("| geometric mean | {} |\n", means.join(" | ")))
}
