//! Cube-and-conquer campaigns, and the samples that their tests share.

mod audits;
mod checkers;
mod joining;
mod kills;
mod pages;
mod runs;
mod sites;
mod slurm;
mod splitting;
mod symmetries;

use crate::samples::{json, sha256};
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::program::{Folder, wait_until};
use std::path::{Path, PathBuf};

const RECEIPTS: &str = "RECEIPTS COMPLETE";
/// Propagation refutes it once variable 1 has a value.
const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
/// A run with the script `solver`, for `Folder::shell`.
const SCRIPTED: &str = "$RATCHET campaign run f c --dir d --solver 'sh solver {cnf} {proof}'";

/// The leaves of the full tree on these variables. The first cube is all positive.
fn tree(variables: &[i32]) -> String {
    let cube = |number: usize| {
        let signs = (0..variables.len()).rev().map(|bit| 1 - 2 * (number >> bit & 1) as i32);
        let literals: Vec<i32> =
            variables.iter().zip(signs).map(|(var, sign)| var * sign).collect();
        format!("a {}", line(&literals))
    };
    (0..1 << variables.len()).map(cube).collect()
}

/// With the formula `f` and the cubes `c`.
fn split(formula: &str, cubes: &str) -> Folder {
    let folder = Folder::default();
    folder.write("f", formula).write("c", cubes);
    folder
}

/// Eight cubes, each of which takes a search.
fn pigeons() -> Folder {
    split(&Formula::pigeonhole(6).dimacs(), &tree(&[1, 8, 15]))
}

/// Eight trivial cubes, and a solver that adds its cube to the file `calls`, then does `mischief`.
/// In that, `$cube` is a word such as `1_-3_4`, and `once NAME` succeeds the first time.
fn scripted(mischief: &str) -> Folder {
    let folder = split(SQUARE, &tree(&[1, 3, 4]));
    folder.write(
        "solver",
        format!(
            "once() {{ mkdir \"once-$1\" 2> /dev/null; }}\n\
             cube=$(tail -n 3 \"$1\" | cut -d ' ' -f 1 | paste -s -d _ -)\n\
             echo \"$cube\" >> calls\n{mischief}\necho 0 > \"$2\"\nexit 20\n"
        ),
    );
    folder
}

fn calls(folder: &Folder) -> usize {
    folder.text("calls").lines().count()
}

/// The cubes that are done, failed and pending.
#[track_caller]
fn counts(folder: &Folder) -> [u64; 3] {
    assert_eq!(folder.ratchet("campaign status d --json status").status, Some(0));
    let report = json(folder, "status");
    ["done", "failed", "pending"].map(|name| report["counts"][name].as_u64().unwrap())
}

pub fn files_below(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else { return vec![path.into()] };
    let mut files: Vec<_> = entries.flat_map(|entry| files_below(&entry.unwrap().path())).collect();
    files.sort();
    files
}

fn has_scratch(folder: &Folder) -> bool {
    folder.files().iter().any(|name| name.starts_with("ratchet-work-"))
}
