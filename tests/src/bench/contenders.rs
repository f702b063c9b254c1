//! Who runs, and how each is called.

use crate::pairs::Kind;
use anyhow::Context;
use std::path::PathBuf;

pub struct Contender {
    pub name: String,
    pub program: PathBuf,
    /// F is the formula, P the proof, OUT this run's output and IN that of the stage before.
    /// B is `-b` for a binary proof and else nothing.
    pub arguments: Vec<String>,
    /// The start of the line that means success.
    pub success: &'static str,
    /// For a second stage: the first one's position and name. Their times are added up.
    pub after: Option<usize>,
    pub first_stage: String,
    pub is_ours: bool,
    /// Whether it ends in a verified verdict, and not just in a certificate.
    pub verifies: bool,
}

/// Name, command, success line. A name with `+` is a second stage. N is the number of threads.
fn roster(kind: Kind) -> Vec<[&'static str; 3]> {
    let ours = [
        ["trim -j1", "ratchet trim F P -o OUT --threads 1", "s TRIMMED"],
        ["trim -jN", "ratchet trim F P -o OUT --threads N", "s TRIMMED"],
        ["check -jN", "ratchet check F P --threads N", "s VERIFIED UNSAT"],
    ];
    // An earlier build of our own, under another name.
    let release = [
        ["release -j1", "released-ratchet trim F P -o OUT --threads 1", "s TRIMMED"],
        ["release -jN", "released-ratchet trim F P -o OUT --threads N", "s TRIMMED"],
    ];
    let rate = ["rate", "rate --skip-unit-deletions F P -L OUT", "s VERIFIED"];
    let dsr = [
        ["dsr-trim", "dsr-trim F P OUT", "s VERIFIED"],
        ["dsr-trim+lsr-check", "lsr-check F IN", "s VERIFIED"],
    ];
    let peers = match kind {
        Kind::Drat => vec![
            ["gratgen -j1", "gratgen F P B --no-progress-bar -j 1 -o OUT", "s VERIFIED"],
            ["gratgen -jN", "gratgen F P B --no-progress-bar -j N -o OUT", "s VERIFIED"],
            ["drat-trim", "drat-trim F P -C -L OUT", "s VERIFIED"],
            ["drat-trim+cake_lpr", "cake_lpr F IN", "s VERIFIED UNSAT"],
            rate,
        ],
        Kind::Pr => vec![
            ["dpr-trim", "dpr-trim F P -L OUT", "s VERIFIED"],
            ["dpr-trim+cake_lpr", "cake_lpr F IN", "s VERIFIED UNSAT"],
            ["rate", "rate --skip-unit-deletions F P", "s VERIFIED"],
            dsr[0],
            dsr[1],
        ],
        Kind::Sr => dsr.to_vec(),
        Kind::Lrat => {
            return vec![
                ["verify", "ratchet-verify F P", "s VERIFIED UNSAT"],
                ["lrat_isa", "lrat_isa F P", "s VERIFIED UNSAT"],
                ["lrat-trim", "lrat-trim -S F P", "s VERIFIED"],
                ["cake_lpr", "cake_lpr F P", "s VERIFIED UNSAT"],
            ];
        }
    };
    ours.into_iter().chain(release).chain(peers).collect()
}

impl Contender {
    /// A single stage that is in no roster.
    pub fn of(
        name: &str,
        program: PathBuf,
        arguments: &[&str],
        success: &'static str,
    ) -> Contender {
        Contender {
            name: name.into(),
            program,
            arguments: arguments.iter().map(|word| word.to_string()).collect(),
            success,
            after: None,
            first_stage: String::new(),
            is_ours: false,
            verifies: false,
        }
    }

    /// Our own trimmer, on this many threads.
    pub fn trim(threads: u16) -> anyhow::Result<Contender> {
        let others = ["check", "release", "dsr"].map(String::from);
        available(Kind::Sr, threads, &others)?.pop().context("the roster lacks our trimmer")
    }
}

/// Our programs are those beside the benchmark's own; a peer that is not on PATH is left out.
pub fn available(kind: Kind, threads: u16, skip: &[String]) -> anyhow::Result<Vec<Contender>> {
    let mut contenders: Vec<Contender> = Vec::new();
    for [name, command, success] in roster(kind) {
        let name = name.replace('N', &threads.to_string());
        let mut words = command
            .split(' ')
            .map(|word| if word == "N" { threads.to_string() } else { word.into() });
        let program = words.next().unwrap_or_default();
        let (is_ours, first_stage) = (
            program.starts_with("ratchet"),
            name.split_once('+').unwrap_or_default().0.to_string(),
        );
        let after = contenders.iter().position(|other| other.name == first_stage);
        if skip.iter().any(|text| name.contains(text)) || (name.contains('+') && after.is_none()) {
            continue;
        }
        let found = if is_ours {
            let path = std::env::current_exe()?
                .with_file_name(format!("{program}{}", std::env::consts::EXE_SUFFIX));
            anyhow::ensure!(
                path.exists(),
                "{} is missing: run `cargo build --release`",
                path.display()
            );
            Ok(path)
        } else {
            which::which(&program)
        };
        let verifies = kind == Kind::Lrat || after.is_some() || name.starts_with("check");
        match found {
            Ok(program) => contenders.push(Contender {
                name,
                program,
                arguments: words.collect(),
                success,
                after,
                first_stage,
                is_ours,
                verifies,
            }),
            Err(_) => println!("{program} is not on PATH, so \"{name}\" is left out"),
        }
    }
    Ok(contenders)
}
