//! `ratchet solve`, with real solvers and with scripts that behave as badly as one might.

use crate::samples::{MEDIUM, SMALL, SMALL_PROOF, json, medium};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::{Folder, Run, peer};

const SATISFIABLE: &str = "p cnf 3 2\n1 0\n-1 -2 0\n";

/// In `script`, `$1` is the formula and `$2` the proof. Checks that the run leaves no file of its own.
pub fn solve(folder: &Folder, script: &str, options: &str) -> Run {
    folder.write("solver", script);
    let run =
        folder.shell(&format!("$RATCHET solve f --solver 'sh solver {{cnf}} {{proof}}' {options}"));
    assert!(folder.files().iter().all(|name| !name.contains("ratchet")), "{:?}", folder.files());
    run
}

fn is_found_and_followed(solver: &str) {
    let folder = Folder::with(Formula::pigeonhole(8).dimacs(), "");
    folder.write("g", SATISFIABLE);
    std::fs::create_dir(folder.path(solver)).unwrap();
    std::os::unix::fs::symlink(peer(solver), folder.path(solver).join(solver)).unwrap();
    let ratchet = format!("PATH=$PWD/{solver} $RATCHET solve");
    folder.shell(&format!("{ratchet} f --follow 30K -o c --json r")).verified();
    let report = json(&folder, "r");
    assert_eq!(report["versions"]["solver"], solver);
    assert!(report["counts"]["followed_stretches"].as_u64().unwrap() > 2);
    folder.verify("f c").verified();
    assert_eq!(folder.shell(&format!("{ratchet} -q --model m < g")).stdout, "s VERIFIED SAT\n");
    folder.ratchet("check g --model m").says("VERIFIED SAT");
}

#[test]
#[cfg_attr(not(peer = "kissat"), ignore = "needs kissat")]
fn kissat_is_found_and_followed() {
    is_found_and_followed("kissat");
}

#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn cadical_is_found_and_followed() {
    is_found_and_followed("cadical");
}

#[test]
fn without_a_solver_the_embedded_search_answers() {
    let run = Folder::with(SMALL, "").shell("PATH=$PWD $RATCHET solve f");
    assert!(run.verified().stdout.contains("the embedded search"));
}

#[test]
fn competition_answers_are_a_solvers() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let answer = |script: &str| {
        let run = solve(&folder, script, "--competition -q --json r");
        (run.status.unwrap(), run.stdout)
    };
    assert_eq!(answer("cat p > $2; exit 20"), (20, "s UNSATISFIABLE\n".into()));
    let report = json(&folder, "r");
    assert_eq!(
        (&report["verdict"], &report["exit_status"]),
        (&"VERIFIED UNSAT".into(), &20.into())
    );
    assert_eq!(answer("echo 0 > $2; echo s UNSATISFIABLE; exit 20"), (1, "s UNKNOWN\n".into()));

    folder.write("f", SATISFIABLE);
    let says = |model: &str| answer(&format!("echo s SATISFIABLE; echo v {model} 0; exit 10"));
    assert_eq!(says("1 -2 3"), (10, "s SATISFIABLE\nv 1 -2 3\nv 0\n".into()));
    assert_eq!(says("1 2 3"), (1, "s UNKNOWN\n".into()));
}

#[test]
fn the_proof_may_come_in_any_way() {
    let folder = medium();
    for script in [
        "test -p $2 && cat p > $2",
        "head -c 20000 p > $2; sleep 0.1; tail -c +20001 p >> $2",
        "gzip < p > $2",
        "cp p own; mv own $2",
        "cat p > $2; setsid sleep 5 3> $2 < /dev/null > /dev/null 2>&1 &",
    ] {
        solve(&folder, script, "--follow 9K").verified();
    }
    solve(&folder, "cat p > $2", "--core k --lemmas l").verified();
    folder.ratchet("check k l").verified();
    solve(&folder, "cat p > $2", "--follow 9K --verifier $VERIFY").verified();
}

#[test]
fn a_solver_that_does_not_deliver_is_named() {
    let folder = medium();
    let half = format!("head -n {} p > $2", MEDIUM.1.lines().count() / 2);
    for (script, status, parts) in [
        (format!("{half}; echo sorry >&2; kill -KILL $$"), 3, ["sh: ended with signal", "sorry"]),
        (format!("{half}; echo s UNSATISFIABLE; exit 20"), 1, ["the solver's proof", "cut short"]),
        (format!("{half}; exit 1"), 1, ["ended with exit status: 1", "without the empty clause"]),
        ("echo s UNSATISFIABLE; exit 20".into(), 1, ["exit status: 20", "it wrote no proof"]),
        (format!("{half}; echo s SATISFIABLE; echo v 1 0"), 1, ["the solver's model", "clause"]),
        ("exit 10".into(), 2, ["the solver's answer", "v lines"]),
    ] {
        solve(&folder, &script, "--follow 9K -o c").fails(status, &parts);
        assert!(!folder.path("c").exists());
    }
    folder
        .shell("$RATCHET solve f --solver './absent {cnf} {proof}'")
        .fails(2, &["no such program"]);
    folder.write("f", "p cnf 1 1\ny 0\n");
    solve(&folder, "touch ran", "").fails(2, &["f: line 2"]);
    assert!(!folder.path("ran").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_solver_is_ended_by_the_time_limit_or_its_first_bad_lemma() {
    let folder = medium();
    let is_gone = || {
        let arguments = std::fs::read(format!("/proc/{}/cmdline", folder.text("id").trim()));
        arguments.unwrap_or_default().is_empty()
    };
    // On a busy machine a short limit may pass before the solver has started.
    for seconds in [2, 10, 60] {
        let script = "echo $$ > new-id; mv new-id id; exec sleep 600";
        solve(&folder, script, &format!("--time-limit {seconds}")).fails(3, &["time limit"]);
        if folder.path("id").exists() {
            break;
        }
    }
    assert!(is_gone());
    let script = "echo $$ > id; (head -n 50 p; echo 1 0) > $2; exec sleep 600";
    solve(&folder, script, "--forward").fails(1, &["line 51: lemma [1 0]"]);
    assert!(is_gone());
}

#[test]
fn a_worker_with_threads_to_spare_follows_its_solver() {
    let folder = medium();
    // Comments make the proof long enough for a stretch, and the pause lets that be checked.
    let (first, second) = MEDIUM.1.split_at(MEDIUM.1[..9000].rfind('\n').unwrap() + 1);
    folder.write("first", first.to_string() + &"c padding\n".repeat(120_000));
    folder.write("second", second).write("cubes", "a 0\n");
    for (name, ending) in [("appended", "cat second >> $2"), ("rewritten", "gzip < p > $2")] {
        folder.write("solver", format!("cat first > $2; sleep 0.5; {ending}; exit 20"));
        let solver = "--solver 'sh solver {cnf} {proof}'";
        let command =
            format!("$RATCHET campaign run f cubes --dir {name} --threads 2 --keep {solver}");
        folder.shell(&command).verified();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_program_s_file_may_be_replaced_while_the_solver_runs() {
    let folder = Folder::with("p cnf 1 1\n1 0\n", "");
    folder.write("solver", "rm copy; echo > copy; echo s SATISFIABLE; echo v 1 0");
    let script = "cp $RATCHET copy && ./copy solve f -q --solver 'sh solver {cnf} {proof}'";
    folder.shell(script).says("VERIFIED SAT");
}
