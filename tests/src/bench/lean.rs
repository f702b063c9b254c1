//! With `--lean`: the checker in Lean as a program, as a tactic, and in Lean's kernel.

use crate::Arguments;
use crate::contenders::Contender;
use crate::pairs::Pair;
use crate::verifier::ours;
use anyhow::{Context, ensure};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Subject {
    /// `ratchet-lean` beside cake_lpr, on our certificates
    Program,
    /// From a proof to a theorem: `by ratchet` beside `Ratchet.unsat`, in one run
    Theorem,
    /// `by ratchet +kernel`, in one run
    Kernel,
}

const BY_TACTIC: &str = r#"import Ratchet.Tactic
theorem goal : (cnf% "formula.cnf").Unsat := by ratchet "certificate""#;
const IN_KERNEL: &str = r#"import Ratchet.Tactic
theorem goal : (cnf% +kernel "formula.cnf").Unsat := by ratchet +kernel "certificate""#;
const BY_LEANS_CHECKER: &str = r#"import Ratchet
def formula := Ratchet.dimacs (include_str "formula.cnf")
theorem goal : formula.Unsat := Ratchet.unsat (include_str "certificate") (by native_decide)"#;

struct Cost {
    seconds: f64,
    /// Of the largest process.
    peak_bytes: u64,
}

/// A Lake project that requires the package. It holds the files of one proof at a time.
struct Project<'a> {
    folder: &'a Path,
    package: &'a Path,
    pairs: &'a [Pair],
}

/// Prints each row as soon as it is measured, since some take minutes.
pub fn report(
    subject: Subject,
    pairs: &[Pair],
    arguments: &Arguments,
    scratch: &Path,
) -> anyhow::Result<()> {
    let package = &arguments.lean_package;
    let package = &package.canonicalize().with_context(|| package.display().to_string())?;
    let project = Project { folder: scratch, package, pairs };
    let lakefile = format!(
        "name = \"bench\"\n[[require]]\nname = \"ratchet\"\npath = {package:?}\n\
         [[lean_lib]]\nname = \"Main\"\n"
    );
    fs::write(scratch.join("lakefile.toml"), lakefile)?;
    project.run(Command::new("lake").arg("--dir").arg(package).arg("build"))?;
    match subject {
        Subject::Program => project.program_table(arguments),
        Subject::Theorem => project.theorem_table(),
        Subject::Kernel => project.kernel_table(),
    }
}

fn checker(name: &str, program: PathBuf) -> Contender {
    Contender {
        name: name.into(),
        program,
        arguments: vec!["F".into(), "P".into()],
        success: "s VERIFIED UNSAT",
        after: None,
        first_stage: String::new(),
        is_ours: name != "cake_lpr",
        verifies: true,
    }
}

impl Project<'_> {
    fn program_table(&self, arguments: &Arguments) -> anyhow::Result<()> {
        let checkers = [
            checker("cake_lpr", which::which("cake_lpr").context("cake_lpr is not on PATH")?),
            checker("ratchet-lean", self.package.join(".lake/build/bin/ratchet-lean")),
        ];
        println!("| proof | certificate, MB | cake_lpr | `ratchet-lean` | times as fast |");
        println!("|---|--:|--:|--:|--:|");
        let mut logarithms = Vec::new();
        for pair in self.pairs {
            self.certify(pair, &["trim", "-o", "certificate"])?;
            let [formula, proof] =
                ["formula.cnf", "certificate"].map(|name| self.folder.join(name));
            let megabytes = proof.metadata()?.len() as f64 / 1e6;
            let row = crate::row(&Pair { formula, proof, ..pair.clone() }, &checkers, arguments)?;
            let (peer, lean) = (row.results[0], row.results[1]);
            let gain = match (peer.seconds, lean.seconds) {
                (Some(peer), Some(lean)) => {
                    logarithms.push((peer / lean).ln());
                    format!("{:.2}", peer / lean)
                }
                (None, Some(lean)) if peer.timed_out => {
                    format!("over {}", (arguments.timeout as f64 / lean).floor())
                }
                _ => String::new(),
            };
            println!("| {} | {megabytes:.1} | {peer} | {lean} | {gain} |", pair.name);
        }
        if logarithms.len() == self.pairs.len() {
            let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
            println!("| geometric mean | | | | {mean:.2} |");
        }
        println!();
        Ok(())
    }

    fn theorem_table(&self) -> anyhow::Result<()> {
        print!("| proof | `trim` | `by ratchet` | `check --lean` | `Ratchet.unsat` ");
        println!("| times as fast, in all |\n|---|--:|--:|--:|--:|--:|");
        for pair in self.pairs {
            let trim = self.certify(pair, &["trim", "-o", "certificate"])?.seconds;
            let tactic = self.prove(BY_TACTIC)?.seconds;
            let check = self.certify(pair, &["check", "--lean", "certificate"])?.seconds;
            let leans = self.prove(BY_LEANS_CHECKER)?.seconds;
            let gain = (check + leans) / (trim + tactic);
            let name = &pair.name;
            println!("| {name} | {trim:.1} | {tactic:.1} | {check:.1} | {leans:.1} | {gain:.1} |");
        }
        println!();
        Ok(())
    }

    fn kernel_table(&self) -> anyhow::Result<()> {
        println!("| proof | hints | seconds | microseconds a hint | GB |\n|---|--:|--:|--:|--:|");
        for pair in self.pairs {
            let arguments = ["trim", "-o", "certificate", "--rules-out", "rat", "--json", "report"];
            self.certify(pair, &arguments)?;
            let report: serde_json::Value =
                serde_json::from_slice(&fs::read(self.folder.join("report"))?)?;
            let hints = report["core"]["hints"].as_u64().context("the report counts no hints")?;
            let Cost { seconds, peak_bytes } = self.prove(IN_KERNEL)?;
            let (each, gigabytes) = (1e6 * seconds / hints as f64, peak_bytes as f64 / 1e9);
            println!("| {} | {hints} | {seconds:.1} | {each:.0} | {gigabytes:.1} |", pair.name);
        }
        println!();
        Ok(())
    }

    /// Puts the formula into the project, and runs `ratchet` on it and its proof.
    fn certify(&self, pair: &Pair, arguments: &[&str]) -> anyhow::Result<Cost> {
        let pair = pair.unpacked(self.folder)?;
        fs::write(self.folder.join("formula.cnf"), fs::read(&pair.formula)?)?;
        let mut command = Command::new(ours("ratchet")?);
        self.run(command.args(arguments).arg("formula.cnf").arg(pair.proof.canonicalize()?))
    }

    fn prove(&self, source: &str) -> anyhow::Result<Cost> {
        // Lake would take the theorem of the last proof to be up to date.
        drop(fs::remove_dir_all(self.folder.join(".lake")));
        fs::write(self.folder.join("Main.lean"), source)?;
        self.run(Command::new("lake").args(["build", "Main"]))
    }

    fn run(&self, command: &mut Command) -> anyhow::Result<Cost> {
        let log_path = self.folder.join("log");
        let log = File::create(&log_path)?;
        command.current_dir(self.folder).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        let began = Instant::now();
        let used = command.spawn().with_context(|| format!("{command:?}"))?.wait4()?;
        let seconds = began.elapsed().as_secs_f64();
        ensure!(used.status.success(), "{command:?} fails:\n{}", fs::read_to_string(log_path)?);
        Ok(Cost { seconds, peak_bytes: used.rusage.maxrss })
    }
}
