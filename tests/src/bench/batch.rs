//! `ratchet batch` beside the shell loops that it replaces.

use crate::contenders::Contender;
use crate::measure::{self, Measurement};
use crate::pairs::{self, Pair};
use anyhow::Context;
use std::path::{Path, PathBuf};
use std::time::Duration;

const TIMEOUT: Duration = Duration::from_secs(3600);
/// Runs the command in the further arguments on each pair of files, and stops at a failure.
const LOOP: &str = r#"for f in "$0"/*.cnf; do "$@" "$f" "${f%.cnf}.drat" >/dev/null || exit; done
echo s LOOPED"#;

/// Each folder has only pairs of NAME.cnf and NAME.drat.
pub fn report(folders: &[PathBuf], threads: u16, runs: u16) -> anyhow::Result<()> {
    for folder in folders {
        let pairs = pairs::find(folder).with_context(|| folder.display().to_string())?;
        let first = pairs.first().context("the folder has no formula with a proof")?;
        let contenders = contenders(folder, threads)?;
        let seconds = median_seconds(&contenders, first, runs)?;
        println!("| {} proofs | seconds | `batch` is so many times as fast |", pairs.len());
        println!("|---|--:|--:|");
        for (contender, took) in contenders.iter().zip(&seconds) {
            println!("| {} | {took:.2} | {:.2} |", contender.name, took / seconds[0]);
        }
    }
    Ok(())
}

/// The batch comes first.
fn contenders(folder: &Path, threads: u16) -> anyhow::Result<Vec<Contender>> {
    let ratchet = Contender::trim(1)?.program;
    let (folder, threads) = (folder.to_string_lossy(), format!("-j{threads}"));
    let in_loop = |name: &str, command: &[&str]| {
        Contender::of(name, "sh".into(), &[&["-c", LOOP, &folder], command].concat(), "s LOOPED")
    };
    let (name, arguments) = (format!("`ratchet batch {threads}`"), ["batch", &folder, &threads]);
    let mut contenders = vec![
        Contender::of(&name, ratchet.clone(), &arguments, "s VERIFIED ALL"),
        in_loop("a loop over `ratchet check -j1`", &[&ratchet.to_string_lossy(), "check", "-j1"]),
    ];
    if which::which("drat-trim").is_ok() {
        contenders.push(in_loop("a loop over drat-trim", &["drat-trim"]));
    }
    Ok(contenders)
}

/// The contenders take turns. Their commands name the folder, and make no use of `pair`.
fn median_seconds(contenders: &[Contender], pair: &Pair, runs: u16) -> anyhow::Result<Vec<f64>> {
    let scratch = tempfile::tempdir()?;
    let mut samples: Vec<Vec<Measurement>> = vec![Vec::new(); contenders.len()];
    for _ in 0..runs {
        for (contender, samples) in contenders.iter().zip(&mut samples) {
            let measured = measure::run(contender, pair, scratch.path(), TIMEOUT)?;
            anyhow::ensure!(measured.seconds.is_some(), "{}: {measured}", contender.name);
            eprintln!("{}: {measured}", contender.name);
            samples.push(measured);
        }
    }
    Ok(samples.into_iter().filter_map(|samples| measure::median(samples).seconds).collect())
}
