//! The ways in which an instance fails, none of which touches another.

use super::{BAD_PROOF, MODEL, SATISFIABLE, listed, two_instances};
use crate::kept_failures::repeat;
use crate::samples::{SMALL, SMALL_PROOF};
use ratchet_tests::program::Folder;

const SOLVER: &str = "--solver 'sh solver {cnf} {proof}'";
/// Takes about 64 MB, and holds them.
const HOG: &str = "x=x; for i in $(seq 26); do x=$x$x; done; sleep 300";

/// The solver runs the command in each formula's first comment.
fn with_solver(commands: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("solver", "eval \"$(sed -n '1s/^c //p' $1)\"").write("bad", BAD_PROOF);
    for (name, command) in commands {
        folder.write(&format!("{name}.cnf"), format!("c {command}\n{SMALL}"));
    }
    folder
}

#[test]
fn given_files_fail_in_different_ways_and_are_kept() {
    let folder = two_instances();
    folder.write("bad.drat", BAD_PROOF).write("bad.out", "v 1 -3 0\n").write("bad.cnf", "p cnf x");
    folder.write("g.cnf", SATISFIABLE).write("g.out", MODEL).write("no.out", "s UNSATISFIABLE\n");
    let rows = [
        "name,formula,proof,output,expected",
        "answer,g.cnf,,g.out,unsat",
        "proof,in/no.cnf,bad.drat,no.out",
        "model,g.cnf,,bad.out",
        "file,bad.cnf,in/no.drat",
        "none,in/no.cnf,,no.out",
        "good,in/no.cnf,in/no.drat,,unsat",
    ];
    let run =
        folder.write("list", rows.join("\n")).ratchet("batch list --json r --keep-failures k");
    run.fails(1, &["answer: wrong answer: g.cnf: unsat is expected", "5 of 6 instances failed"]);
    let statuses = "answer: wrong_answer, proof: wrong_proof, model: wrong_model, file: bad_file, \
                    none: no_proof, good: verified";
    assert_eq!(listed(&folder, "status").join(", "), statuses);
    assert_eq!(folder.path("k").read_dir().unwrap().count(), 5);
    assert!(folder.path("k/proof/explanation.txt").is_file());
    repeat(&folder, "k/answer").fails(1, &[]);
    repeat(&folder, "k/proof").fails(1, &["proof: line 2: lemma [1 0]"]);
    repeat(&folder, "k/model").fails(1, &["no true literal"]);
    repeat(&folder, "k/file").fails(2, &["formula.cnf: line 1"]);
}

#[test]
fn a_solver_fails_in_different_ways() {
    let folder = with_solver(&[
        ("a", "cat p >$2; exit 20"),
        ("b", "cat bad >$2; echo s UNSATISFIABLE"),
        ("c", "echo s SATISFIABLE; echo v 1 0; exit 10"),
        ("d", "echo 1 2 0 >$2; kill -SEGV $$"),
        ("e", "echo 1 2 0 >$2; echo s UNKNOWN"),
        ("f", "exit 1"),
    ]);
    folder.shell(&format!("$RATCHET batch . {SOLVER} --json r --keep-failures k")).fails(1, &[]);
    let statuses = "a: verified, b: wrong_proof, c: wrong_model, d: crash, e: no_proof, f: crash";
    assert_eq!(listed(&folder, "status").join(", "), statuses);
    repeat(&folder, "k/b").fails(1, &["k/b/proof: line 2"]);
    repeat(&folder, "k/d").fails(1, &["SIGSEGV"]);
}

#[test]
fn an_instance_that_hangs_does_not_hold_up_the_next() {
    let folder =
        with_solver(&[("hangs", "sleep 300; : a longer file comes first"), ("next", "cat p >$2")]);
    folder.shell("mkfifo pipe.drat");
    folder.write("list", "hangs.cnf\t0.2\nnext.cnf\tpipe.drat\t0.2\nnext.cnf\n");
    let run = folder.shell(&format!("$RATCHET batch list -j 1 {SOLVER} --json r"));
    run.fails(3, &["hangs: time-out: the time limit of 0.2 seconds"]);
    assert_eq!(
        listed(&folder, "status"),
        ["hangs: time_out", "next: time_out", "next (2): verified"]
    );
}

#[test]
#[cfg(target_os = "linux")]
fn an_instance_that_takes_too_much_memory_is_ended_alone() {
    let folder = with_solver(&[("hog", &format!("echo >>tries; {HOG}")), ("small", "cat p >$2")]);
    for (limit, tries) in [("--memory-limit 40M", 1), ("--total-memory 40M", 2)] {
        let command = format!("$RATCHET batch . -j 2 {SOLVER} {limit} --json r");
        folder.write("tries", "").shell(&command).fails(3, &["hog: out of memory"]);
        assert_eq!(listed(&folder, "status"), ["hog: exhausted", "small: verified"]);
        assert_eq!(folder.text("tries").len(), tries);
    }
}

#[test]
fn an_instance_whose_worker_was_killed_gets_a_second_try() {
    let folder = with_solver(&[("once", "mkdir tried && kill -KILL $PPID; cat p >$2; exit 20")]);
    folder.shell(&format!("$RATCHET batch . {SOLVER}")).says("VERIFIED ALL");
    assert!(folder.path("tried").is_dir());
}
