//! With `--incremental`: whole runs, beside idrup-check and lidrup-check.

use crate::bmc;
use crate::verifier::{Run, medians, ours};
use anyhow::Context;
use ratchet_tests::cadical::{ABSENT, Driver};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const ANSWERS: &str = "s VERIFIED ANSWERS";
const FORMATS: [&str; 2] = ["idrup", "lidrup"];

pub fn report(folders: &[PathBuf], threads: u16, runs: u16) -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    println!(
        "| seconds | peer | `check`, {threads} threads | `trim` alone | `ratchet-verify` on that |"
    );
    println!("|---|--:|--:|--:|--:|");
    for folder in folders {
        if find_proofs(folder)?.is_empty() {
            make_run(folder, scratch.path())?;
        }
        for proof in find_proofs(folder)? {
            print!("{}", row(&proof, threads, runs, scratch.path())?);
        }
    }
    Ok(())
}

/// Each NAME.idrup or NAME.lidrup that has a NAME.icnf.
fn find_proofs(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let entries = folder.read_dir().with_context(|| folder.display().to_string())?;
    let is_proof = |path: &PathBuf| {
        path.extension().is_some_and(|extension| FORMATS.iter().any(|format| extension == *format))
            && path.with_extension("icnf").exists()
    };
    let mut proofs: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(is_proof).collect();
    proofs.sort();
    Ok(proofs)
}

/// The solver may search otherwise when it keeps hints, so each proof has an interaction of its own.
fn make_run(folder: &Path, scratch: &Path) -> anyhow::Result<()> {
    let driver = Driver::build(scratch)?.context(ABSENT)?;
    let script = scratch.join("script");
    std::fs::write(&script, bmc::script())?;
    for format in FORMATS {
        let [interaction, proof] =
            ["icnf", format].map(|end| folder.join(format!("bmc-{format}.{end}")));
        let start = Instant::now();
        driver.run(&script, &format!("{format}=1 binary=0"), &interaction, &proof)?;
        eprintln!("{}: solved in {:.1} seconds", proof.display(), start.elapsed().as_secs_f64());
    }
    Ok(())
}

/// The speed beside the peer's follows the time of `check`, in parentheses.
fn row(proof: &Path, threads: u16, runs: u16, scratch: &Path) -> anyhow::Result<String> {
    let (interaction, certificate) = (proof.with_extension("icnf"), scratch.join("certificate"));
    let call = |program: PathBuf, subcommand: Option<&str>, file: &Path| {
        let mut command = Command::new(program);
        command.args(subcommand).arg(&interaction).arg(file);
        command
    };
    let mut commands: Vec<Run> = vec![
        (call(ours("ratchet")?, Some("check"), proof), ANSWERS),
        (call(ours("ratchet")?, Some("trim"), proof), "s TRIMMED"),
        (call(ours("ratchet-verify")?, None, &certificate), ANSWERS),
    ];
    commands[1].0.arg("-o").arg(&certificate);
    for (command, _) in &mut commands {
        command.args(["--threads", &threads.to_string()]);
    }
    let name = format!("{}-check", proof.extension().unwrap_or_default().display());
    match which::which(&name) {
        Ok(peer) => commands.push((call(peer, None, proof), "s VERIFIED")),
        Err(_) => eprintln!("{name} is not on PATH, so it is left out"),
    }
    let times: Vec<f64> = medians(&mut commands, runs)?.iter().map(|time| time.wall).collect();
    let (peer, ratio) = match times.get(3) {
        Some(peer) => (format!("{name} {peer:.2}"), format!(" ({:.2}x)", peer / times[0])),
        None => Default::default(),
    };
    let file = proof.file_name().unwrap_or_default().display();
    Ok(format!(
        "| {file} | {peer} | {:.2}{ratio} | {:.2} | {:.2} |\n",
        times[0], times[1], times[2]
    ))
}
