//! The benchmark: runs Ratchet and whichever peers are on PATH, in turn, over folders of formulas
//! and proofs.

mod batch;
mod bmc;
mod contenders;
mod incremental;
mod lean;
mod measure;
mod pairs;
mod plot;
mod scaling;
mod solving;
mod table;
mod verifier;
mod xor;

use anyhow::Context;
use clap::Parser;
use contenders::Contender;
use measure::Measurement;
use pairs::{Kind, Pair};
use scaling::Scaling;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Times Ratchet beside its peers. Run it on an idle machine.
#[derive(Parser)]
struct Arguments {
    /// Folders of NAME.cnf with NAME.drat, .pr, .sr or .lrat (or NAME.SOLVER.drat), plain or .xz
    #[arg(required_unless_present = "redraw")]
    folders: Vec<PathBuf>,
    /// Draw the times as an SVG plot
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Measure nothing, and draw the times in this Markdown file
    #[arg(long, value_name = "FILE", requires = "plot", conflicts_with = "folders")]
    redraw: Option<PathBuf>,
    /// Run each program this often, and keep its median time
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Repeat no run that took longer than this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 5.0)]
    repeat_below: f64,
    /// Stop a run after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    timeout: u64,
    /// The number of threads for the parallel runs
    #[arg(long, default_value_t = 2)]
    threads: u16,
    /// Leave out the columns whose names contain this
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,
    /// Time only the verifier: beside lrat_isa on LRAT, and beside the trimmer on other proofs
    #[arg(long, conflicts_with = "plot")]
    verifier: bool,
    /// Time incremental runs: NAME.icnf with NAME.idrup or .lidrup. A folder without any gets one
    #[arg(long, conflicts_with_all = ["plot", "verifier"])]
    incremental: bool,
    /// Time proofs with XOR steps: NAME.cnf with NAME.xfrat. A folder without any gets formulas to solve
    #[arg(long, conflicts_with_all = ["plot", "verifier", "incremental"])]
    xor: bool,
    /// Time `ratchet batch` beside shell loops, on folders of NAME.cnf with NAME.drat
    #[arg(long, conflicts_with_all = ["plot", "verifier", "incremental", "xor"])]
    batch: bool,
    /// Time the Lake package in `lean/`. The `lake` on PATH builds it first
    #[arg(long, value_name = "WHAT", conflicts_with_all = ["plot", "verifier", "incremental", "xor", "batch"])]
    lean: Option<lean::Subject>,
    /// Where that package is
    #[arg(long, value_name = "FOLDER", default_value = "lean", requires = "lean")]
    lean_package: PathBuf,
    /// Take only the proofs with these names
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    /// Run no peers, and show how Ratchet scales with this
    #[arg(long, value_name = "WHAT", conflicts_with = "plot")]
    scaling: Option<Dimension>,
    /// Time `ratchet solve` with this solver, which wrote the proofs
    #[arg(long, value_name = "SOLVER", conflicts_with_all = ["plot", "scaling"], value_parser = ["kissat", "cadical"])]
    solving: Option<String>,
    /// Give Ratchet this memory limit
    #[arg(long, value_name = "SIZE", requires = "scaling")]
    memory_limit: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Dimension {
    Threads,
    UnusedClauses,
}

/// One proof, and how each contender did on it.
pub struct Row {
    pub name: String,
    pub results: Vec<Measurement>,
}

fn main() -> anyhow::Result<()> {
    let arguments = Arguments::parse();
    if arguments.incremental {
        return incremental::report(&arguments.folders, arguments.threads, arguments.runs);
    }
    if arguments.batch {
        return batch::report(&arguments.folders, arguments.threads, arguments.runs);
    }
    if arguments.xor {
        return xor::report(&arguments.folders, arguments.threads, arguments.runs);
    }
    if arguments.verifier {
        return verifier::report(&arguments.folders, arguments.threads, arguments.runs);
    }
    let scratch = tempfile::tempdir()?;
    let mut report =
        arguments.redraw.as_ref().map_or(Ok(String::new()), std::fs::read_to_string)?;
    for folder in &arguments.folders {
        let mut pairs = pairs::find(folder).with_context(|| folder.display().to_string())?;
        pairs.retain(|pair| arguments.only.is_empty() || arguments.only.contains(&pair.name));
        anyhow::ensure!(!pairs.is_empty(), "{}: no formula with a proof", folder.display());
        if let Some(subject) = arguments.lean {
            lean::report(subject, &pairs, &arguments, scratch.path())?;
            continue;
        }
        if let Some(solver) = &arguments.solving {
            let timeout = Duration::from_secs(arguments.timeout);
            print!("{}", solving::tables(solver, &pairs, scratch.path(), timeout)?);
            continue;
        }
        if let Some(dimension) = arguments.scaling {
            print!("{}", scale(dimension, &pairs, &arguments, scratch.path())?);
            continue;
        }
        for kind in [Kind::Drat, Kind::Pr, Kind::Sr, Kind::Lrat] {
            let pairs: Vec<&Pair> = pairs.iter().filter(|pair| pair.kind == kind).collect();
            if pairs.is_empty() {
                continue;
            }
            let contenders = contenders::available(kind, arguments.threads, &arguments.skip)?;
            let run = |pair: &&Pair| row(&pair.unpacked(scratch.path())?, &contenders, &arguments);
            let rows = pairs.iter().map(run).collect::<anyhow::Result<Vec<Row>>>()?;
            let title = format!("{}: {kind:?}", folder.file_name().unwrap_or_default().display());
            let tables = table::tables(&title, &contenders, &rows);
            print!("{tables}");
            report += &tables;
        }
    }
    arguments.plot.iter().try_for_each(|path| plot::draw(path, &report))
}

fn scale(
    dimension: Dimension,
    pairs: &[Pair],
    arguments: &Arguments,
    scratch: &Path,
) -> anyhow::Result<String> {
    let options = arguments.memory_limit.iter().map(|size| format!("--memory-limit={size}"));
    let timeout = Duration::from_secs(arguments.timeout);
    let scaling = Scaling { timeout, options: options.collect() };
    match dimension {
        Dimension::Threads => scaling.threads(pairs, scratch),
        Dimension::UnusedClauses => scaling.unused_clauses(pairs, scratch),
    }
}

/// The contenders take turns, so that a slow spell of the machine hits them all.
fn row(pair: &Pair, contenders: &[Contender], arguments: &Arguments) -> anyhow::Result<Row> {
    let mut samples: Vec<Vec<Measurement>> = vec![Vec::new(); contenders.len()];
    for _ in 0..arguments.runs {
        let scratch = tempfile::tempdir()?;
        for (contender, samples) in contenders.iter().zip(&mut samples) {
            let is_quick = |sample: &Measurement| {
                sample.seconds.is_some_and(|seconds| seconds < arguments.repeat_below)
            };
            if samples.iter().all(is_quick) {
                samples.push(measure::run(
                    contender,
                    pair,
                    scratch.path(),
                    Duration::from_secs(arguments.timeout),
                )?);
                eprintln!("{} {}: {}", pair.name, contender.name, samples[samples.len() - 1]);
            }
        }
    }
    let mut results: Vec<Measurement> = samples.into_iter().map(measure::median).collect();
    for (at, contender) in contenders.iter().enumerate() {
        if let Some(first) = contender.after {
            results[at] = results[first].then(results[at]);
        }
    }
    Ok(Row { name: pair.name.clone(), results })
}
