//! Forward checking, readings of deletions and witnesses, capped rules, models, other verifiers.

use crate::samples::{SMALL, SMALL_PROOF, case, medium};
use ratchet_tests::program::{Folder, program};

#[test]
fn forward_mode_reports_the_first_bad_lemma_used_or_not() {
    let folder = case("p_unused_bad_first_lemma.drat");
    folder.ratchet("check f p --forward").fails(1, &["p: line 1: lemma [-6 -5 0]"]);
    folder
        .write("p", "1 2 0\n-6 -5 0\nd -6 -5 0\n-5 0\n")
        .ratchet("check f p --forward")
        .fails(1, &["p: line 2: "]);
    medium().ratchet("check f p --forward").verified();
}

#[test]
fn strict_deletions_takes_no_deleted_unit_or_reason() {
    for name in ["p_unit_deleted.drat", "p_reason_deleted.drat"] {
        let folder = case(name);
        assert!(
            folder
                .ratchet("check f p")
                .verified()
                .stdout
                .contains("c 1 deletions of unit and reason clauses ignored")
        );
        folder.ratchet("check f p --strict-deletions").fails(1, &["deletion of", "p: line 1"]);
    }
    let folder = case("p_reason_deleted.drat");
    folder
        .write("p", "6 0\nd -5 6 0\n1 2 0\n1 0\n0\n")
        .ratchet("check f p --strict-deletions")
        .verified();
}

#[test]
fn a_proof_may_rely_on_a_unit_being_deleted() {
    // With 5 deleted, -5 is RAT. With the deletion ignored it is not, and the refutation needs both.
    let folder = Folder::with(
        SMALL.replace("cnf 4 6", "cnf 5 7") + "5 0\n",
        format!("d 5 0\n-5 0\n{SMALL_PROOF}"),
    );
    folder.ratchet("check f p").verified();
    folder.ratchet("check f p --strict-deletions --forward").verified();
}

#[test]
fn a_repeated_first_literal_need_not_start_a_witness() {
    // As a witness this would claim the unit 3, which does not follow.
    let formula = "p cnf 4 8\n1 2 3 0\n1 -2 3 0\n-1 2 4 0\n-1 2 -4 0\n-1 -2 4 0\n-1 -2 -4 0\n-3 1 4 0\n-3 1 -4 0\n";
    let folder = Folder::with(formula, "3 3 1 0\n1 0\n2 0\n0\n");
    folder.ratchet("check f p --rup-only").verified();
}

#[test]
fn rules_are_capped_in_both_programs() {
    for (name, weakest, below) in [
        ("h_text", "rup", None),
        ("h_rat_binary", "rat", Some("rup")),
        ("h_pr", "pr", Some("rat")),
        ("h_sr", "sr", Some("pr")),
    ] {
        let folder = case(&format!("{name}.lrat"));
        folder.verify(&format!("f p --rules {weakest}")).verified();
        folder.ratchet(&format!("check f p --rules {weakest}")).verified();
        if let Some(below) = below {
            folder
                .verify(&format!("f p --rules {below}"))
                .fails(1, &[&format!("needs --rules {weakest}")]);
            folder
                .ratchet(&format!("verify f p --rules {below}"))
                .fails(1, &[&format!("needs --rules {weakest}")]);
        }
    }
    case("p_rat.drat")
        .ratchet("trim f p -o c --rup-only")
        .fails(1, &["line 1: lemma [1 0] is not RUP"]);
    case("p_pr.drat").ratchet("trim f p -o c --rules rat").fails(1, &["line 1", "rules exclude"]);
    case("p_pr_witness_not_needed.drat").ratchet("check f p --rup-only").verified();
}

#[test]
fn a_time_limit_ends_a_run_that_waits_for_input() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let mut child = folder
        .command(program("ratchet"), "check f --time-limit 0.2 -o c --json r")
        .spawn()
        .unwrap();
    let _open = child.stdin.take();
    ratchet_tests::program::Run::of(child).fails(3, &["time limit"]);
    assert_eq!(crate::samples::json(&folder, "r")["failure"]["kind"], "exhausted");
    assert_eq!(folder.files(), ["f", "p", "r"]);
    folder.ratchet("check f p --time-limit 100").verified();
}

#[test]
fn a_model_is_verified_or_refused_with_a_clause() {
    let folder = Folder::with("p cnf 4 4\n1 2 0\n-1 3 0\n-2 -3 0\n4 -4 0\n", "");
    for model in
        ["c hi\ns SATISFIABLE\nv 1 -2\nv 3 -4 0\n", "SAT\r\n1 -2 3 9 0\r\n", "\u{FEFF}v -1 2 -3 0"]
    {
        folder.write("m", model).ratchet("check f --model m").says("VERIFIED SAT");
        folder.run(program("ratchet-verify"), "f --model -", model.as_bytes()).says("VERIFIED SAT");
    }
    let refusal = "m: clause 3 of the formula has no true literal: [-2 -3 0]";
    folder.write("m", "v 1 2 3 0\n").ratchet("check f --model m").fails(1, &[refusal]);
    folder.write("m", "v 1 3\n").ratchet("check f --model m").fails(2, &["m: ", "closing 0"]);
    folder.ratchet("check f p --model m").fails(2, &["cannot be used with"]);
}

#[cfg(unix)]
#[test]
fn only_the_verifier_decides() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.shell("$RATCHET check f p --verifier $VERIFY").verified();
    for (script, status) in [
        ("echo s NOT VERIFIED", 1),
        ("echo s VERIFIED UNSAT; exit 1", 1),
        ("echo c s VERIFIED UNSAT", 1),
        ("kill -9 $$", 3),
    ] {
        folder.write("v", format!("#!/bin/sh\n{script}\n"));
        folder
            .shell("cp v w; chmod +x w; $RATCHET check f p -o c --verifier ./w")
            .fails(status, &[]);
        assert_eq!(folder.files(), ["f", "p", "v", "w"]);
    }
    folder.ratchet("check f p --verifier ./absent").fails(2, &["./absent", "could not be started"]);
}
