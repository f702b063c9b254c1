//! With `--verifier`: how the replay scales, how the small program compares with cake_lpr, and how a
//! check divides between the two stages.

use crate::pairs::{self, Kind, Pair};
use anyhow::{Context, ensure};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

const UNSAT: &str = "s VERIFIED UNSAT";
/// More threads than most machines have cores show what threads cost in processor time.
const MANY_THREADS: u16 = 16;

#[derive(Clone, Copy)]
pub struct Seconds {
    pub wall: f64,
    processor: f64,
}

/// How many times as fast as lrat_isa the replay is.
struct Speed {
    one_core: f64,
    all_threads: f64,
}

/// A command, and the line that means success.
pub type Run = (Command, &'static str);

pub fn report(folders: &[PathBuf], threads: u16, runs: u16) -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut replays = String::new();
    let mut speeds = Vec::new();
    let mut small = String::new();
    let mut stages = String::new();
    for folder in folders {
        for pair in pairs::find(folder).with_context(|| folder.display().to_string())? {
            let pair = pair.unpacked(scratch.path())?;
            match pair.kind {
                Kind::Lrat => {
                    replays += &replay_row(&pair, threads, runs, &mut speeds)?;
                    small += &small_row(&pair)?;
                }
                _ => stages += &stages_row(&pair, threads, runs, scratch.path())?,
            }
        }
    }
    ensure!(!replays.is_empty() || !stages.is_empty(), "no formula with a proof");
    if !speeds.is_empty() {
        let one = geometric_mean(speeds.iter().map(|speed| speed.one_core));
        let all = geometric_mean(speeds.iter().map(|speed| speed.all_threads));
        replays += &format!("| geometric mean | | {one:.2}x | {all:.2}x | |\n");
    }
    if !replays.is_empty() {
        print!("| seconds | lrat_isa | one core | {threads} threads ");
        println!(
            "| processor time at {MANY_THREADS} threads, beside one |\n|---|--:|--:|--:|--:|\n{replays}"
        );
        print!("| seconds, one run | cake_lpr | `ratchet-verify-unsat` ");
        println!("|\n|---|--:|--:|\n{small}");
    }
    if !stages.is_empty() {
        print!("| seconds, {threads} threads | `check` | `trim` alone | `ratchet-verify` alone ");
        println!("| the verifier's share of the two |\n|---|--:|--:|--:|--:|\n{stages}");
    }
    Ok(())
}

/// The speed beside lrat_isa's follows each time, in parentheses.
fn replay_row(
    pair: &Pair,
    threads: u16,
    runs: u16,
    speeds: &mut Vec<Speed>,
) -> anyhow::Result<String> {
    let mut commands = vec![
        on_one_core(verify(&pair.formula, &pair.proof, 1)?),
        verify(&pair.formula, &pair.proof, threads)?,
        verify(&pair.formula, &pair.proof, MANY_THREADS)?,
    ];
    commands.extend(peer("lrat_isa", pair));
    let times = medians(&mut commands, runs)?;
    let peer = times.get(3).map(|peer| peer.wall);
    speeds.extend(
        peer.map(|peer| Speed {
            one_core: peer / times[0].wall,
            all_threads: peer / times[1].wall,
        }),
    );
    Ok(format!(
        "| {} | {} | {} | {} | {:.2}x |\n",
        pair.name,
        peer.map_or(String::new(), |peer| format!("{peer:.2}")),
        beside(peer, times[0]),
        beside(peer, times[1]),
        times[2].processor / times[0].processor,
    ))
}

/// Both programs take many seconds, so each is timed once.
fn small_row(pair: &Pair) -> anyhow::Result<String> {
    let mut commands = vec![on_files(ours("ratchet-verify-unsat")?, pair)];
    commands.extend(peer("cake_lpr", pair));
    let times = medians(&mut commands, 1)?;
    let peer = times.get(1).map(|peer| peer.wall);
    let shown = peer.map_or(String::new(), |peer| format!("{peer:.2}"));
    Ok(format!("| {} | {shown} | {} |\n", pair.name, beside(peer, times[0])))
}

fn peer(name: &str, pair: &Pair) -> Option<Run> {
    let program = which::which(name).ok();
    if program.is_none() {
        eprintln!("{name} is not on PATH, so it is left out");
    }
    program.map(|program| on_files(program, pair))
}

fn on_files(program: PathBuf, pair: &Pair) -> Run {
    let mut command = Command::new(program);
    command.arg(&pair.formula).arg(&pair.proof);
    (command, UNSAT)
}

fn beside(peer: Option<f64>, ours: Seconds) -> String {
    match peer {
        Some(peer) => format!("{:.2} ({:.2}x)", ours.wall, peer / ours.wall),
        None => format!("{:.2}", ours.wall),
    }
}

fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

/// `check` overlaps the stages, so each is also timed alone.
fn stages_row(pair: &Pair, threads: u16, runs: u16, scratch: &Path) -> anyhow::Result<String> {
    let certificate = scratch.join("certificate");
    let ratchet = |subcommand: &str| -> anyhow::Result<Command> {
        let mut command = Command::new(ours("ratchet")?);
        command.arg(subcommand).arg(&pair.formula).arg(&pair.proof);
        command.args(["--threads", &threads.to_string()]);
        Ok(command)
    };
    let mut trim = ratchet("trim")?;
    trim.arg("-o").arg(&certificate);
    let mut commands = [
        (ratchet("check")?, UNSAT),
        (trim, "s TRIMMED"),
        verify(&pair.formula, &certificate, threads)?,
    ];
    let times = medians(&mut commands, runs)?;
    let [check, trim, replay] = [0, 1, 2].map(|at| times[at].wall);
    let share = 100.0 * replay / (trim + replay);
    Ok(format!("| {} | {check:.2} | {trim:.2} | {replay:.2} | {share:.0}% |\n", pair.name))
}

pub fn ours(program: &str) -> anyhow::Result<PathBuf> {
    let name = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    Ok(std::env::current_exe()?.with_file_name(name))
}

fn verify(formula: &Path, certificate: &Path, threads: u16) -> anyhow::Result<Run> {
    let mut command = Command::new(ours("ratchet-verify")?);
    command.arg(formula).arg(certificate).args(["--threads", &threads.to_string()]);
    Ok((command, UNSAT))
}

/// One thread is one core anyway, so without `taskset` the command stays as it is.
fn on_one_core((command, success): Run) -> Run {
    let Ok(taskset) = which::which("taskset") else { return (command, success) };
    let mut held = Command::new(taskset);
    held.args(["-c", "0"]).arg(command.get_program()).args(command.get_args());
    (held, success)
}

/// The commands take turns, so that a slow spell of the machine hits them all.
pub fn medians(commands: &mut [Run], runs: u16) -> anyhow::Result<Vec<Seconds>> {
    let mut samples = vec![Vec::new(); commands.len()];
    for _ in 0..runs {
        for (run, samples) in commands.iter_mut().zip(&mut samples) {
            samples.push(time(run)?);
        }
    }
    let median = |mut samples: Vec<Seconds>| {
        samples.sort_by(|a, b| a.wall.total_cmp(&b.wall));
        samples[(samples.len() - 1) / 2]
    };
    Ok(samples.into_iter().map(median).collect())
}

fn time((command, success): &mut Run) -> anyhow::Result<Seconds> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let began = Instant::now();
    let mut child = command.spawn().with_context(|| format!("{command:?}"))?;
    let mut printed = String::new();
    child.stdout.take().context("no pipe")?.read_to_string(&mut printed)?;
    let used = child.wait4()?.rusage;
    let wall = began.elapsed().as_secs_f64();
    ensure!(printed.lines().any(|line| line == *success), "{command:?} does not print {success}");
    Ok(Seconds { wall, processor: (used.utime + used.stime).as_secs_f64() })
}
