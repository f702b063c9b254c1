//! `--claim either`: whichever answer the solver gave.

use crate::samples::{MEDIUM, SMALL, SMALL_CERTIFICATE, SMALL_PROOF, json};
use ratchet_tests::program::{Folder, program};

const SATISFIABLE: &str = "p cnf 3 2\n1 2 0\n-1 3 0\n";
const ANSWER: &str = "c\nc ---- [ result ] ----\ns SATISFIABLE\nv 1 -2\nv 3 0\nc 0 conflicts\n";

/// What a solver prints for that formula: its answer alone, or behind steps.
fn outputs() -> Vec<Vec<u8>> {
    let steps: [&[u8]; 4] = [
        b"",
        b"c a solver\n2 3 0\nd 2 3 0\n",
        b"c a solver\na\x04\x06\0d\x04\x06\0",
        b"a\x04\x06\0",
    ];
    let mut outputs = steps.map(|steps| [steps, ANSWER.as_bytes()].concat()).to_vec();
    outputs.extend(["v 1 3 0", "SAT\n1 -2 3 0\n", "s SATISFIABLE\r\nv 1 3\r\n"].map(Vec::from));
    outputs
}

#[test]
fn a_model_is_found_in_a_file_and_in_a_pipe() {
    for output in outputs() {
        let folder = Folder::with(SATISFIABLE, &output);
        let piped = |arguments| folder.run(program("ratchet"), arguments, &output);
        folder.ratchet("check f p --claim either").says("VERIFIED SAT");
        folder.ratchet("verify f p --claim either").says("VERIFIED SAT");
        piped("check f --claim either --follow 4").says("VERIFIED SAT");
        piped("trim f --claim either --follow 4 -o c").says("TRIMMED");
        assert!(folder.text("c").starts_with("v 1 "));
        folder.verify("f c --claim either").says("VERIFIED SAT");
        assert!(!folder.ratchet("check f p").accepts());
    }
}

#[test]
fn a_refutation_in_a_pipe_is_checked_as_it_arrives() {
    let folder = Folder::with(&MEDIUM.0, "");
    let output = format!("c a solver\n{}s UNSATISFIABLE\n", MEDIUM.1);
    let arguments = "check f --claim either --follow 20000 --json r";
    folder.run(program("ratchet"), arguments, output.as_bytes()).verified();
    assert!(json(&folder, "r")["counts"]["followed_stretches"].as_u64() > Some(1));
}

#[test]
fn a_proof_may_come_with_what_the_solver_printed() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("g", SATISFIABLE).write("no", "s UNSATISFIABLE\n").write("yes", ANSWER);
    folder.write("lrat", SMALL_CERTIFICATE);
    folder.ratchet("check f p --model no --claim either").verified();
    folder.ratchet("verify f lrat --model no --claim either").verified();
    folder.ratchet("check g absent --model yes --claim either -o c").says("VERIFIED SAT");
    assert_eq!(folder.text("c"), "v 1 -2 3\nv 0\n");
    folder.ratchet("trim f p --model no --claim either -o c").says("TRIMMED");
    folder.ratchet("verify f c --claim either").verified();
    folder.ratchet("check f p --model yes --claim either").fails(1, &["yes: clause"]);
}

#[test]
fn a_wrong_answer_fails_in_its_own_words() {
    let folder = Folder::with(SATISFIABLE, "");
    for (output, status, cause) in [
        ("2 3 0\ns SATISFIABLE\nv 1 -3 0\n", 1, "clause 2 of the formula has no true literal"),
        ("2 3 0\nc\ns SATISFIABLE\nv 1 x 0\n", 2, "line 4"),
        ("s SATISFIABLE\n", 2, "there is no model"),
        ("0\ns UNSATISFIABLE\n", 1, "line 1"),
    ] {
        folder.write("p", output).ratchet("check f p --claim either").fails(status, &[cause]);
        let arguments = "check f --claim either --follow 4";
        folder.run(program("ratchet"), arguments, output.as_bytes()).fails(status, &[cause]);
    }
}

#[test]
fn under_forward_a_model_counts_only_if_every_lemma_holds() {
    let folder = Folder::with("p cnf 3 3\n1 2 0\n-1 3 0\n1 -2 0\n", "");
    for (lemma, is_right) in [("3 0", true), ("-3 0", false)] {
        let output = format!("{lemma}\n{ANSWER}");
        let from_file = folder.write("p", &output).ratchet("check f p --claim either --forward");
        let piped =
            folder.run(program("ratchet"), "check f --claim either --forward", output.as_bytes());
        assert_eq!([from_file.accepts(), piped.accepts()], [is_right; 2], "{lemma}");
    }
}

#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn a_real_solver_gives_either_answer_through_a_pipe() {
    // Without its first clause, the formula has a model.
    let (_, clauses) = MEDIUM.0.split_once('\n').unwrap();
    let fewer = Vec::from_iter(clauses.lines().skip(1));
    let folder = Folder::with(SMALL, "");
    folder.write("g", format!("p cnf 56 {}\n{}\n", fewer.len(), fewer.join("\n")));
    // Debian's CaDiCaL 1.5 writes no LRAT.
    let lrat = folder.shell("cadical --help").stdout.contains("--lrat").then_some("--lrat");
    for options in ["", "--no-binary"].into_iter().chain(lrat) {
        for (formula, verdict) in [("f", "VERIFIED UNSAT"), ("g", "VERIFIED SAT")] {
            let solver = format!("cadical {options} {formula} -");
            folder
                .shell(&format!("{solver} | $RATCHET check {formula} --claim either"))
                .says(verdict);
        }
    }
}

#[test]
fn the_proof_and_the_output_may_both_be_pipes() {
    // Each is more than a pipe holds, so the solver waits unless both are being read.
    let comments = "c a message\n".repeat(20_000);
    let folder = Folder::with(SMALL, format!("{comments}{SMALL_PROOF}"));
    folder.write("lrat", format!("{comments}{SMALL_CERTIFICATE}")).write("comments", &comments);
    folder.write("g", SATISFIABLE).write("no", "s UNSATISFIABLE\n").write("yes", ANSWER);
    folder.write("steps", "2 3 0\n".repeat(40_000)).shell("mkfifo pipe");
    for (command, proof, answer, verdict) in [
        ("check f", "p", "no", "VERIFIED UNSAT"),
        ("check g", "steps", "yes", "VERIFIED SAT"),
        ("trim -o c f", "p", "no", "TRIMMED"),
        ("verify f", "lrat", "no", "VERIFIED UNSAT"),
    ] {
        let solver = format!("cat comments; timeout 60 sh -c 'cat {proof} >pipe'; cat {answer}");
        let check = format!("timeout 60 $RATCHET {command} pipe --model - --claim either");
        folder.shell(&format!("({solver}) | {check}")).says(verdict);
    }
}
