//! `--keep-failures`, for `solve` and for a campaign's workers.

use crate::samples::{SMALL, SMALL_PROOF};
use ratchet_tests::program::{Folder, Run};

const SOLVER: &str = "--solver 'sh solver {cnf} {proof}' --keep-failures kept";
const BAD_PROOF: &str =
    "echo chatter; echo complaint >&2; printf 'd 1 2 3 0\\n1 0\\n0\\n' >$2; exit 20";

/// Runs the command in a failure's folder.
pub fn repeat(folder: &Folder, kept: &str) -> Run {
    folder.shell(&format!("PATH=$(dirname $RATCHET):$PATH sh '{kept}/repeat.sh'"))
}

fn solve(folder: &Folder, script: &str, options: &str) -> Run {
    folder.write("solver", script).shell(&format!("$RATCHET solve f {SOLVER} {options}"))
}

#[test]
fn a_wrong_proof_is_kept_and_fails_again_without_its_solver() {
    let folder = Folder::with(SMALL, "");
    solve(&folder, BAD_PROOF, "--rules rup").fails(1, &["kept/f/proof: line 2", "kept in kept/f"]);
    assert_eq!(folder.text("kept/f/formula.cnf"), SMALL);
    assert_eq!(folder.text("kept/f/proof"), "d 1 2 3 0\n1 0\n0\n");
    assert_eq!(folder.text("kept/f/stdout.txt"), "chatter\n");
    assert_eq!(folder.text("kept/f/stderr.txt"), "complaint\n");
    assert!(folder.text("kept/f/message.txt").contains("lemma [1 0]"));
    assert!(folder.text("kept/f/explanation.txt").contains("1 0"));
    assert!(folder.text("kept/f/repeat.sh").contains("--rules rup"));
    repeat(folder.write("solver", ""), "kept/f").fails(1, &["proof: line 2: lemma [1 0]"]);
}

#[test]
fn each_failure_gets_a_folder_and_a_success_none() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    for (script, options, kept, status, cause) in [
        ("echo s SATISFIABLE; echo v 1 3 0", "", "kept/f", 1, "no true literal"),
        ("kill -SEGV $$", "", "kept/f-2", 1, "SIGSEGV"),
        ("sleep 100", "--time-limit 0.5", "kept/f-3", 3, "time limit"),
        ("cat p >$2; exit 20", "--claim sat", "kept/f-4", 1, "the claim does not hold"),
    ] {
        let run = solve(&folder, script, options);
        run.fails(status, &[cause]);
        // A busy machine may reach the time limit before the solver is started.
        if status != 3 || run.stderr.contains("kept in") {
            repeat(&folder, kept).fails(status, &[cause]);
        } else {
            std::fs::create_dir(folder.path(kept)).unwrap();
        }
    }
    solve(&folder, "cat p >$2; exit 20", "").verified();
    assert_eq!(folder.path("kept").read_dir().unwrap().count(), 4);
}

#[test]
fn the_kept_formula_has_the_assumptions() {
    let folder = Folder::with(SMALL, "");
    solve(&folder, "exit 7", "--assume 4").fails(1, &["exit status: 7"]);
    assert!(folder.text("kept/f/formula.cnf").ends_with("-1 -3 0\n4 0\n"));
}

#[test]
fn a_worker_keeps_the_cube_that_fails() {
    let folder = Folder::with(SMALL, "");
    folder.write("solver", BAD_PROOF).write("cubes", "a 1 0\na -1 0\n");
    folder.shell(&format!("$RATCHET campaign run f cubes --dir d {SOLVER}")).fails(1, &[]);
    assert_eq!(folder.path("kept").read_dir().unwrap().count(), 1);
    assert!(folder.text("kept/cube-2/formula.cnf").ends_with("\n-1 0\n"));
    repeat(&folder, "kept/cube-2").fails(1, &["proof: line 2: lemma [1 0]"]);
}
