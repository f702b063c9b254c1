//! With `--xor`: proofs in FRAT-XOR beside frat-xor and cake_xlrup, how their cost grows, and
//! the search on parity formulas.

use crate::verifier::{Run, medians, ours};
use anyhow::{Context, ensure};
use fastrand::Rng;
use ratchet_tests::formula::{Formula, random_literal};
use ratchet_tests::parity::Mixed;
use std::path::{Path, PathBuf};
use std::process::Command;

const UNSAT: &str = "s VERIFIED UNSAT";
/// frat-xor has no `s` line. If it fails, so does cake_xlrup after it.
const ELABORATED: &str = "trimming...";

struct Measured {
    name: String,
    proof_bytes: f64,
    certificate_bytes: f64,
    seconds: f64,
    peers: Option<Peers>,
}

/// What frat-xor and then cake_xlrup take together, and what passes between them.
struct Peers {
    seconds: f64,
    xlrup_bytes: f64,
}

pub fn report(folders: &[PathBuf], threads: u16, runs: u16) -> anyhow::Result<()> {
    let mut rows = Vec::new();
    for folder in folders {
        let proofs = find_proofs(folder)?;
        if proofs.is_empty() {
            write_formulas(folder)?;
        }
        ensure!(!proofs.is_empty(), "{}: put NAME.xfrat beside each NAME.cnf", folder.display());
        for proof in proofs {
            rows.push(measure(&proof, threads, runs)?);
        }
    }
    rows.sort_by(|a, b| a.family().cmp(b.family()).then(a.proof_bytes.total_cmp(&b.proof_bytes)));
    print!("| proof | FRAT-XOR, MB | frat-xor and cake_xlrup | `check`, {threads} threads ");
    println!("| XLRUP, MB | our certificate, MB |\n|---|--:|--:|--:|--:|--:|");
    rows.iter().for_each(|row| println!("{}", row.cells()));
    println!("\n| growth | proof | `check` | our certificate |\n|---|--:|--:|--:|");
    for pair in rows.windows(2).filter(|pair| pair[0].family() == pair[1].family()) {
        let growth = |figure: fn(&Measured) -> f64| figure(&pair[1]) / figure(&pair[0]);
        println!(
            "| {} to {} | {:.1}x | {:.1}x | {:.1}x |",
            pair[0].name,
            pair[1].name,
            growth(|row| row.proof_bytes),
            growth(|row| row.seconds),
            growth(|row| row.certificate_bytes)
        );
    }
    report_search(threads, runs)
}

/// Gaussian elimination in the search. The proof to repair is the empty clause alone.
fn report_search(threads: u16, runs: u16) -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    std::fs::write(scratch.path().join("proof"), "0\n")?;
    println!("\n| seconds | `prove` | `check --repair` |\n|---|--:|--:|");
    let rng = &mut Rng::with_seed(1);
    let (tseitin, urquhart) = (Mixed::tseitin(rng, 200), Mixed::urquhart(rng, 10));
    for (name, formula) in [
        ("Tseitin, 200 vertices, in clauses", tseitin.in_clauses()),
        ("the same in `x` lines", tseitin),
        ("Urquhart, 200 vertices, in clauses", urquhart.in_clauses()),
        ("the same in `x` lines", urquhart),
    ] {
        std::fs::write(scratch.path().join("formula"), formula.dimacs())?;
        let mut commands = Vec::new();
        for arguments in ["prove formula", "check formula proof --repair"] {
            let mut command = Command::new(ours("ratchet")?);
            command.args(arguments.split(' ')).args(["--threads", &threads.to_string()]);
            command.current_dir(scratch.path());
            commands.push((command, UNSAT));
        }
        let times = medians(&mut commands, runs)?;
        println!("| {name} | {:.2} | {:.2} |", times[0].wall, times[1].wall);
    }
    Ok(())
}

fn find_proofs(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let entries = folder.read_dir().with_context(|| folder.display().to_string())?;
    let is_proof = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "xfrat");
    Ok(entries.flatten().map(|entry| entry.path()).filter(is_proof).collect())
}

/// Each family comes in two sizes, whose proofs differ about tenfold.
fn write_formulas(folder: &Path) -> std::io::Result<()> {
    let write = |family: &str, sizes: [usize; 2], make: fn(&mut Rng, usize) -> Mixed| {
        sizes.into_iter().try_for_each(|size| {
            let formula = make(&mut Rng::with_seed(1), size);
            std::fs::write(folder.join(format!("{family}-{size}.cnf")), formula.dimacs())
        })
    };
    write("tseitin", [200, 2000], Mixed::tseitin)?;
    write("tseitin-clauses", [100, 1000], |rng, size| Mixed::tseitin(rng, size).in_clauses())?;
    write("short-xors", [140, 180], |rng, size| random_mixed(rng, size, 4))?;
    write("long-xors", [50, 70], |rng, size| random_mixed(rng, size, size / 2))
}

/// For each two variables, six clauses of three literals and one XOR of this length.
fn random_mixed(rng: &mut Rng, variables: usize, length: usize) -> Mixed {
    let mut list = |length: usize| {
        let mut literals: Vec<i32> = Vec::new();
        while literals.len() < length {
            let lit = random_literal(rng, variables as i32);
            literals.extend(literals.iter().all(|other| other.abs() != lit.abs()).then_some(lit));
        }
        literals
    };
    let clauses = (0..3 * variables).map(|_| list(3)).collect();
    let xors = (0..variables / 2).map(|_| list(length)).collect();
    Mixed { cnf: Formula { variables: variables as i32, clauses }, xors }
}

fn measure(original: &Path, threads: u16, runs: u16) -> anyhow::Result<Measured> {
    // frat-xor leaves a file beside the proof.
    let scratch = tempfile::tempdir()?;
    let [proof, xlrup, certificate] =
        ["proof", "xlrup", "certificate"].map(|name| scratch.path().join(name));
    let proof_bytes = std::fs::copy(original, &proof)? as f64;
    let formula = original.with_extension("cnf");
    let ratchet = |subcommand: &str| -> anyhow::Result<Command> {
        let mut command = Command::new(ours("ratchet")?);
        command.arg(subcommand).arg(&formula).arg(&proof).args(["--threads", &threads.to_string()]);
        Ok(command)
    };
    let mut trim = ratchet("trim")?;
    trim.arg("-o").arg(&certificate);
    medians(&mut [(trim, "s TRIMMED")], 1)?;

    let mut commands: Vec<Run> = vec![(ratchet("check")?, UNSAT)];
    if let (Ok(first), Ok(second)) = (which::which("frat-xor"), which::which("cake_xlrup")) {
        let (mut elaborate, mut check) = (Command::new(first), Command::new(second));
        elaborate.arg("elab").args([&proof, &formula, &xlrup]);
        check.args([&formula, &xlrup]);
        commands.extend([(elaborate, ELABORATED), (check, UNSAT)]);
    } else {
        eprintln!("frat-xor or cake_xlrup is not on PATH, so both are left out");
    }
    let times = medians(&mut commands, runs)?;
    let peers = match &times[1..] {
        [] => None,
        stages => Some(Peers {
            seconds: stages.iter().map(|time| time.wall).sum(),
            xlrup_bytes: xlrup.metadata()?.len() as f64,
        }),
    };
    Ok(Measured {
        name: original.file_stem().unwrap_or_default().display().to_string(),
        proof_bytes,
        certificate_bytes: certificate.metadata()?.len() as f64,
        seconds: times[0].wall,
        peers,
    })
}

impl Measured {
    /// The name without its size.
    fn family(&self) -> &str {
        self.name.trim_end_matches(|letter: char| letter.is_ascii_digit())
    }

    /// Our speed and size beside the peers' follow our figures, in parentheses.
    fn cells(&self) -> String {
        let megabytes = |bytes: f64| format!("{:.2}", bytes / 1e6);
        let [theirs, speed, xlrup, size] = match &self.peers {
            Some(Peers { seconds, xlrup_bytes }) => [
                format!("{seconds:.3}"),
                format!(" ({:.2}x)", seconds / self.seconds),
                megabytes(*xlrup_bytes),
                format!(" ({:.1}x)", self.certificate_bytes / xlrup_bytes),
            ],
            None => Default::default(),
        };
        let [proof, certificate] = [self.proof_bytes, self.certificate_bytes].map(megabytes);
        let Measured { name, seconds, .. } = self;
        format!(
            "| {name} | {proof} | {theirs} | {seconds:.3}{speed} | {xlrup} | {certificate}{size} |"
        )
    }
}
