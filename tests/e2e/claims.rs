//! The caller's arguments and the formula choose the claim, and the claim fixes the verdict.

use crate::samples::{SMALL, SMALL_CERTIFICATE, SMALL_PROOF, json};
use ratchet::{Checker, Claim, ErrorKind, Input, Options, Verdict};
use ratchet_tests::program::Folder;

const OPEN: &str = "p cnf 5 2\n1 2 0\n-1 2 0\n";
const CLOSED: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
const CLOSED_RUN: &str =
    "i 1 2 0\ni 1 -2 0\ni -1 2 0\ni -1 -2 0\nq 0\nl 1 0\nl 0\ns UNSATISFIABLE\nu 0\n";
/// Incremental proofs whose answers are right for `OPEN`, and do not refute it.
const GAVE_UP: &str = "i 1 2 0\ni -1 2 0\nq 0\ns UNKNOWN\n";
const HAS_CORE: &str = "i 1 2 0\ni -1 2 0\nq -2 0\ns UNSATISFIABLE\nu -2 0\n";
const HAS_MODEL: &str = "i 1 2 0\ni -1 2 0\nq 0\ns SATISFIABLE\nm 1 2 0\n";
/// Writes the file `p` as its proof, and says nothing.
const REPLAY: &str = "--solver 'sh -c \"cat p > $1\" {cnf} {proof}'";

fn all_kinds() -> Folder {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("c", SMALL_CERTIFICATE).write("open", OPEN).write("m", "v 1 2 0\n");
    folder.write("closed", CLOSED).write("run", CLOSED_RUN);
    folder.write("interaction", "p icnf\ni 1 2 0\ni -1 2 0\nq -2 0\ns UNSATISFIABLE\nu -2 0\n");
    folder
        .write("answers", HAS_CORE)
        .write("q", "p cnf 1 1\na 1 0\n1 0\n")
        .write("qrat", "u 1 0\n");
    folder
}

#[test]
fn a_named_claim_succeeds_with_its_own_verdict_alone() {
    let folder = all_kinds();
    let cases = [
        ("f p", "unsat"),
        ("open m", "sat"),
        ("open --model m", "sat"),
        ("interaction answers", "answers"),
        ("open answers", "answers"),
        ("q qrat", "false"),
    ];
    for (files, holds) in cases {
        for claim in ["unsat", "sat", "answers", "false"] {
            let run = folder.ratchet(&format!("check {files} --claim {claim}"));
            // A formula without quantifiers is false if it is unsatisfiable.
            if claim == holds || (holds, claim) == ("unsat", "false") {
                run.says(&format!("VERIFIED {}", claim.to_uppercase()));
            } else {
                assert_eq!(run.verdict(), "NOT VERIFIED", "{files} {claim}");
            }
        }
    }
    folder.ratchet("check closed run").says("VERIFIED ANSWERS");
    folder.ratchet("check closed run --claim unsat --core k -o l").verified();
    folder.ratchet("verify closed l --claim unsat --threads 1").verified();
    folder.ratchet("verify open --model m").says("VERIFIED SAT");
    folder.ratchet("verify f c --claim answers").fails(2, &["f: ", "no interaction"]);
    folder.ratchet("trim open m --claim sat -o out").fails(2, &["no steps to trim"]);
}

#[test]
fn a_certificate_cannot_choose_the_claim() {
    let folder = Folder::with("p cnf 1 1\n1 0\n", "d 1 0\n");
    folder.ratchet("trim f p --claim true -o c").says("TRIMMED");
    folder.ratchet("verify f c --claim true").says("VERIFIED TRUE");
    assert_eq!(folder.ratchet("verify f c").verdict(), "NOT VERIFIED");
}

#[test]
fn solve_takes_the_expected_answer() {
    let folder = all_kinds();
    folder.ratchet("solve f --claim unsat").verified();
    folder.ratchet("solve open --claim sat -q").says("VERIFIED SAT");
    folder.ratchet("solve f --claim sat -q").fails(1, &["f: the claim does not hold"]);
    let checker = Checker::default();
    let error = checker.solve(Claim::unsat(Input::bytes(OPEN))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotProved);
    assert!(error.model().unwrap().contains(&2));
    assert_eq!(checker.solve(Claim::sat(Input::bytes(OPEN))).unwrap().verdict(), Verdict::Sat);
}

#[cfg(unix)]
#[test]
fn a_solver_with_an_incremental_proof_decides_the_formula_or_nothing() {
    for (formula, proof, words, status) in [
        (OPEN, GAVE_UP, "UNKNOWN", 1),
        (OPEN, HAS_CORE, "UNKNOWN", 1),
        (OPEN, CLOSED_RUN, "UNKNOWN", 1),
        (CLOSED, HAS_MODEL, "UNKNOWN", 1),
        (OPEN, HAS_MODEL, "SATISFIABLE", 10),
        (CLOSED, CLOSED_RUN, "UNSATISFIABLE", 20),
    ] {
        let folder = Folder::with(formula, proof);
        let solver = REPLAY.strip_prefix("--solver ").unwrap();
        for script in [
            format!("$RATCHET solve f -q --competition {REPLAY}"),
            format!("RATCHET_SOLVER={solver} $RATCHET f c --lrat --binary=false"),
        ] {
            let run = folder.shell(&script);
            assert_eq!(run.stdout.lines().next(), Some(&*format!("s {words}")), "{proof}");
            assert_eq!(run.status, Some(status), "{proof}");
        }
        assert_eq!(folder.path("c").exists(), status == 20);
    }
}

#[test]
fn in_a_solver_s_place_each_declared_variable_gets_a_value() {
    let run = Folder::with(OPEN, "").shell("PATH= $RATCHET solve f --competition -q");
    let values = run.stdout.lines().filter_map(|line| line.strip_prefix("v "));
    let variables = values.flat_map(str::split_whitespace).map(|word| word.trim_start_matches('-'));
    assert_eq!(Vec::from_iter(variables), ["1", "2", "3", "4", "5", "0"]);
}

#[test]
fn a_success_leaves_no_older_output() {
    let folder = all_kinds();
    let all = "-o out --core k --lemmas l --trace t --lean n --model v --explain e --json r";
    folder.write("e", "an older explanation").ratchet(&format!("solve f {all}")).verified();
    assert!(!folder.path("e").exists());
    let run = folder.ratchet(&format!("solve open {all}"));
    assert!(run.says("VERIFIED SAT").stderr.contains("k: this answer has no such output"));
    assert!(["out", "k", "l", "t", "n"].iter().all(|name| !folder.path(name).exists()));
    assert_eq!(json(&folder, "r")["warnings"].as_array().unwrap().len(), 5);
    folder.ratchet(&format!("prove f {all}")).verified();
    assert!(!folder.path("v").exists() && folder.path("k").exists());
}

#[test]
fn what_does_not_combine_is_refused_or_named() {
    let folder = all_kinds();
    for (arguments, message) in [
        ("f p --repair --forward", "--repair cannot go with --forward"),
        ("open --model m --core k", "--core does not apply to a model"),
        ("interaction answers --skolem k", "--skolem does not apply to an incremental run"),
        ("closed run --lean k", "--lean does not apply to an incremental run"),
        ("q qrat --trace k", "--trace does not apply to a quantified formula"),
    ] {
        folder.ratchet(&format!("check {arguments}")).fails(2, &[message]);
        assert!(!folder.path("k").exists());
    }
    let run = folder.ratchet("check open --model m --forward --checkpoint k");
    for option in ["--forward", "--checkpoint"] {
        assert!(run.says("VERIFIED SAT").stderr.contains(&format!("{option} has no effect")));
    }
    assert!(folder.ratchet("check f p --text").verified().stderr.contains("--text has no effect"));
    assert_eq!(folder.ratchet("check f p --text -o k --forward").verified().stderr, "");
    let checker = Checker::new(Options::default().optimize(true)).unwrap();
    let report = checker.verify(Input::bytes(SMALL), Input::bytes(SMALL_CERTIFICATE)).unwrap();
    assert!(report.warnings()[0].starts_with("`Options::optimize` has no effect"));
}

#[test]
fn advice_names_only_what_the_call_could_add() {
    let folder = Folder::with(OPEN, "2 0\n");
    let advice = |options: &str| folder.ratchet(&format!("check f p {options}")).stderr;
    assert!(advice("").contains("--repair") && advice("").contains("--assume"));
    assert!(!advice("--forward").contains("--repair"));
    assert!(!advice("--lean l").contains("--assume"));
}

#[test]
fn solve_refuses_an_output_that_the_expected_answer_cannot_have() {
    let folder = all_kinds();
    folder.write("none", "");
    for output in ["--output", "--core", "--lemmas", "--trace", "--lean"] {
        let run = folder.ratchet(&format!("solve open --claim sat {output} k"));
        run.fails(2, &[&format!("{output} cannot go with --claim sat")]);
    }
    let run = folder.ratchet("solve open --claim sat --symmetries none --core k");
    run.fails(2, &["--core cannot go with --claim sat"]);
    let run = folder.ratchet("solve f --claim unsat --model k");
    run.fails(2, &["--model cannot go with --claim unsat"]);
}

#[test]
fn an_output_that_the_answer_lacks_is_named() {
    let folder = all_kinds();
    for (arguments, unwritten) in [
        ("solve open -o c1 --core k --model v", &["c1", "k"][..]),
        ("solve open --claim either -o c2 --lean n", &["n"]),
        ("check open m --claim either --trace t", &["t"]),
        ("trim open m --claim either --lemmas l", &["l"]),
        ("prove f -o c3 --model w", &["w"]),
    ] {
        let run = folder.ratchet(arguments);
        let comments = run.stdout.lines().filter_map(|line| line.strip_prefix("c "));
        let named = comments.filter_map(|text| Some(text.split_once(": not written")?.0));
        assert_eq!(Vec::from_iter(named), unwritten, "{arguments}");
    }
    folder.ratchet("check f p -o nowhere/c").fails(2, &["nowhere/c: its folder does not exist"]);
}

#[test]
fn an_option_that_the_claim_or_the_proof_leaves_idle_is_named() {
    let folder = all_kinds();
    for (arguments, option) in [
        ("solve open --claim sat --optimize", "--optimize"),
        ("check closed run --claim unsat --format lrat", "--format"),
        ("prove closed --search gauss,cdcl --rules rup", "--search with gauss or pure"),
    ] {
        let run = folder.ratchet(arguments);
        assert_eq!(run.status, Some(0), "{run:?}");
        assert!(run.stderr.contains(&format!("{option} has no effect")), "{run:?}");
    }
    assert_eq!(folder.ratchet("prove closed --rules rup").verified().stderr, "");
}

#[cfg(unix)]
#[test]
fn an_incremental_proof_may_come_alone_through_a_pipe() {
    let folder = all_kinds();
    for options in ["", "--claim answers"] {
        folder.shell(&format!("cat run | $RATCHET check - {options}")).says("VERIFIED ANSWERS");
    }
    folder.shell("cat run | $RATCHET trim - -o k").says("TRIMMED");
    // Propagation alone refutes this formula, so an empty proof would pass.
    folder.write("units", "p cnf 1 2\n1 0\n-1 0\n");
    for options in ["", "--claim answers", "--claim unsat", "--assume 1", "--derives open"] {
        let run = folder.shell(&format!("cat units | $RATCHET check - {options}"));
        run.fails(2, &["only one input"]);
    }
}
