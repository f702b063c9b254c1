//! Solvers as they are: their builds, their exit statuses, their crashes and their output.

use crate::samples::{SMALL, SMALL_PROOF, json};
use crate::solve::solve;
use ratchet_tests::program::{Folder, Run};

/// Its only model makes both variables true.
const SATISFIABLE: &str = "p cnf 2 3\n1 2 0\n1 -2 0\n-1 2 0\n";
const MODEL: &str = "printf 's SATISFIABLE\\nv 1 2 0\\n'";

#[track_caller]
fn assert_warns(run: &Run, parts: &[&str]) {
    assert_eq!(run.status, Some(0), "{run:?}");
    let warning = run.stderr.lines().find(|line| line.contains("warning: the solver"));
    assert!(warning.is_some_and(|line| parts.iter().all(|part| line.contains(part))), "{run:?}");
}

#[test]
fn under_forward_a_model_counts_only_if_every_lemma_holds() {
    let folder = Folder::with(SATISFIABLE, "");
    let answer = |proof: &str, options: &str| {
        folder.write("p", proof);
        solve(&folder, &format!("cat p > $2; {MODEL}; exit 10"), &format!("--model m {options}"))
    };
    let padding = "3 4 0\nd 3 4 0\n".repeat(100);
    for options in ["-j1", "-j2", "--follow 100", "--core k", "--memory-limit 1G --stretch 300"] {
        let options = &format!("--forward --explain e {options}");
        for proof in ["", "3 0\n", &padding] {
            answer(proof, options).says("VERIFIED SAT");
            assert!(!folder.path("e").exists());
        }
        for proof in ["-1 0\n", &format!("{padding}-1 -2 5 0\n-5 -1 0\n{padding}")] {
            answer(proof, options).fails(1, &["neither RUP nor RAT"]);
            std::fs::remove_file(folder.path("e")).unwrap();
        }
    }
    answer("-1 0\n", "").says("VERIFIED SAT");
    // The last lemma is RAT only once the unit is deleted.
    for options in ["--forward", "--forward --stretch 1"] {
        answer("3 0\nd 3 0\n-4 -5 6 0\n-3 4 0\n", options).says("VERIFIED SAT");
    }
}

#[test]
fn an_exit_status_that_contradicts_the_answer_is_named() {
    let run =
        solve(&Folder::with(SMALL, SMALL_PROOF), "cat p > $2; echo s UNSATISFIABLE; exit 10", "");
    assert_warns(run.verified(), &["exit status: 10", "take for 's SATISFIABLE'"]);
    let folder = Folder::with(SATISFIABLE, "");
    let run = solve(&folder, &format!("{MODEL}; exit 20"), "--model m");
    assert_warns(run.says("VERIFIED SAT"), &["exit status: 20", "take for 's UNSATISFIABLE'"]);
    for status in [0, 10] {
        assert_eq!(solve(&folder, &format!("{MODEL}; exit {status}"), "").stderr, "");
    }
}

#[test]
fn a_failure_after_the_answer_is_a_warning() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    for (ending, how) in
        [("exit 1", "status: 1"), ("kill -SEGV $$", "SIGSEGV"), ("exit 134", "134")]
    {
        let script = format!("cat p > $2; echo c freeing; echo double free >&2; {ending}");
        let run = solve(&folder, &script, "--json r");
        assert_warns(run.verified(), &[how, "c freeing", "double free"]);
        assert_eq!(json(&folder, "r")["warnings"].as_array().unwrap().len(), 1);
    }
    let run =
        solve(folder.write("f", SATISFIABLE), &format!("{MODEL}; kill -ABRT $$"), "--model m");
    assert_warns(run.says("VERIFIED SAT"), &["SIGABRT"]);
}

#[test]
fn a_crash_is_no_lack_of_resources() {
    let folder = Folder::with(SMALL, "");
    for (ending, status, kind) in [
        ("kill -SEGV $$", 1, "not_proved"),
        ("kill -ABRT $$", 1, "not_proved"),
        ("exit 136", 1, "not_proved"),
        ("echo 'what(): std::bad_alloc' >&2; kill -ABRT $$", 3, "exhausted"),
        ("kill -KILL $$", 3, "exhausted"),
        ("exit 152", 3, "exhausted"),
    ] {
        let script = format!("echo c restart 7; echo d 1 0 > $2; {ending}");
        solve(&folder, &script, "--json r").fails(status, &["sh: ended with", "c restart 7"]);
        assert_eq!(json(&folder, "r")["failure"]["kind"], kind);
    }
}

#[test]
fn values_may_come_before_the_s_line() {
    let folder = Folder::with(SATISFIABLE, "");
    for output in [
        "v 1\ns SATISFIABLE\nv 2 0\n",
        "v 1 2 0\nsolved in 1 s\ns SATISFIABLE\n",
        "v1.2 of a solver\nv -1 0\ns SATISFIABLE\nv 1 2 0\n",
    ] {
        solve(folder.write("output", output), "cat output", "--model m").says("VERIFIED SAT");
    }
}

#[test]
fn a_known_solver_gets_no_option_and_must_be_executable() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let script = format!("#!/bin/sh\n[ $# = 2 ] || exit 1\nprintf '{SMALL_PROOF}' > $2\nexit 20\n");
    folder.write("script", script).shell("mkdir bin; cp script bin/kissat; cp script bin/cadical");
    for solver in ["cadical", "kissat"] {
        let command = format!("chmod +x bin/{solver}; PATH=$PWD/bin $RATCHET solve f --json r");
        folder.shell(&command).verified();
        assert_eq!(json(&folder, "r")["versions"]["solver"], solver);
    }
}

#[test]
fn an_empty_tmpdir_is_the_usual_folder() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("solver", "echo $1 >> names; cat p > $2; exit 20");
    folder.write("verifier", "echo $2 >> names; echo s VERIFIED UNSAT");
    let options = "--solver 'sh solver {cnf} {proof}' --verifier 'sh verifier'";
    folder.shell(&format!("TMPDIR= $RATCHET solve f {options} --memory-limit 1G")).verified();
    let names = folder.text("names");
    assert_eq!(names.lines().filter(|name| name.starts_with("/tmp/")).count(), 2, "{names}");
}

#[test]
fn an_s_line_that_contradicts_the_evidence_is_named() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let run = solve(&folder, "cat p > $2; echo s UNKNOWN", "");
    assert_warns(run.verified(), &["whole proof", "printed 's UNKNOWN'"]);
    let run = solve(&folder, "cat p > $2; echo s SATISFIABLE; echo s UNSATISFIABLE; exit 20", "");
    assert_warns(run.verified(), &["whole proof", "printed 's SATISFIABLE'"]);
    let run = solve(
        &Folder::with(SATISFIABLE, ""),
        &format!("echo s UNSATISFIABLE; {MODEL}"),
        "--model m",
    );
    assert_warns(run.says("VERIFIED SAT"), &["gave a model", "printed 's UNSATISFIABLE'"]);
}

#[test]
fn a_model_in_an_incremental_proof_is_held_against_the_solver_s_ending() {
    let proof = "i 1 2 0\ni 1 -2 0\ni -1 2 0\nq 0\ns SATISFIABLE\nm 1 2 0\n";
    let folder = Folder::with(SATISFIABLE, proof);
    let run = solve(&folder, "cat p > $2; exit 20", "--model m");
    assert_warns(run.says("VERIFIED SAT"), &["gave a model", "take for 's UNSATISFIABLE'"]);
    let run = solve(&folder, "cat p > $2; echo s UNSATISFIABLE", "--model m");
    assert_warns(run.says("VERIFIED SAT"), &["gave a model", "printed 's UNSATISFIABLE'"]);
}
