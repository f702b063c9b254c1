//! What each command makes of `x` lines.

use super::{TRIANGLE, TRIANGLE_PROOF};
use ratchet_tests::program::Folder;

#[test]
fn both_readers_take_any_layout() {
    for formula in [
        "p cnf 3 3\nx1 2 0\nx-2 -3 0\nx\t1 3 0",
        "p cnf 3 3 x 1\n2 0 x c why\n2 3 0 x\n1 3 0\n%\nx 0\n",
        "\u{FEFF}c x\r\np cnf 3 3\r\nx 1 2 0\r\nx 2 3 0\r\nx 2 2 3 1 0\r\n",
    ] {
        let folder = Folder::with(formula, TRIANGLE_PROOF);
        folder.ratchet("check f p -o c").verified();
        folder.verify("f c").verified();
    }
}

#[test]
fn both_readers_refuse_the_same_faults() {
    for (formula, line) in [
        ("p cnf 3 2\nx 1 2 0\nx 1", "line 3: "),
        ("p cnf 3 2\nx 1 2 0\nx", "line 3: "),
        ("p cnf 3 2\n1 x 2 0\n3 0\n", "line 2: "),
        ("p cnf 3 1\nx x 1 0\n", "line 2: "),
        ("p cnf 3 1\nx 1 0x 2 0\n", "line 2: "),
        ("p cnf 3 1\nx 1 -0\n", "line 2: "),
        ("p cnf 3 1\n1 0\nx 1 2 0\n", "line "),
        ("p cnf 3 1\nx 1 4 0\n", "line "),
    ] {
        let folder = Folder::with(formula, "");
        folder.ratchet("trim f p -o c").fails(2, &["f: ", line]);
        folder.verify("f p").fails(2, &["f: ", line]);
    }
}

#[test]
fn the_other_claims_refuse_them() {
    let folder = Folder::with("p cnf 2 2\n1 2 0\nx 1 2 0\n", "");
    folder.write("g", "p cnf 2 1\n1 2 0\n").write("s", "( 1 2 )\n").write("m", "v 1 2 0\n");
    folder.write("k", "a 1 0\na -1 0\n").write("q", "p cnf 2 1\ne 1 2 0\nx 1 2 0\n");
    let cause = "refuted or satisfied as a whole";
    for claim in ["f p --assume 1", "f p --derives g", "g p --derives f", "f p --symmetries s"] {
        folder.ratchet(&format!("check {claim}")).fails(2, &["f: line 3: ", cause]);
        folder.verify(claim).fails(2, &["f: line 3: ", cause]);
    }
    for command in [
        "cube f --depth 1 -o c",
        "campaign run f k --dir d",
        "break-symmetries f s -o b",
        "extend-model f p m",
        "solve f --assume 1",
    ] {
        folder.ratchet(command).fails(2, &["f: line 3: ", cause]);
    }
    folder.ratchet("check q p").fails(2, &["q: line 3: ", cause]);
    folder
        .write("h", "p hqrat 1 true\n")
        .verify("q h --claim true")
        .fails(2, &["q: line 3: ", cause]);
}

#[test]
fn outputs_that_need_clauses_say_so() {
    let folder = Folder::with(TRIANGLE, TRIANGLE_PROOF);
    let run = folder.ratchet("check f p --core k --lemmas l");
    assert!(run.verified().stderr.contains("are those of its encoding"), "{run:?}");
    folder.ratchet("check k l").verified();
    for command in ["check f p", "prove f"] {
        folder
            .ratchet(&format!("{command} --lean n"))
            .fails(2, &["--lean does not apply to a formula with XORs"]);
    }
    let certificate = ratchet::trim(TRIANGLE.as_bytes(), TRIANGLE_PROOF.as_bytes()).unwrap();
    assert!(certificate.core().is_err());
}

#[test]
fn a_model_needs_a_value_for_each_variable_that_counts() {
    let folder = Folder::with("p cnf 4 2\n1 0\nx 2 3 4 4 0\n", "");
    let check = |model: &str| folder.write("m", model).ratchet("check f --model m");
    check("v 1 2 -3 0\n").says("VERIFIED SAT");
    check("v 1 2 3 0\n").fails(1, &["XOR 1 of the formula has an even number of true literals"]);
    check("v 1 2 0\n").fails(1, &["XOR 1 of the formula lacks a value for variable 3"]);
    check("v 1 2").fails(2, &["before the model's closing 0"]);
}

#[test]
fn a_comment_does_not_hide_an_xor_behind_a_carriage_return() {
    for hidden in ["x -1 0", "x-1 0"] {
        let folder = Folder::with(format!("1 0\nc note\r{hidden}\n"), "v 1 0\n");
        folder.verify("f --model p --ignore-header").fails(2, &["f: line 2: ", "carriage return"]);
        folder.ratchet("prove f --ignore-header").fails(2, &["f: ", "carriage return"]);
    }
}

#[test]
fn a_drat_proof_is_about_the_encoding() {
    let folder = Folder::with(TRIANGLE, "1 0\n0\n");
    folder.ratchet("check f p --rules rup").verified();
    let run = folder.write("p", "").ratchet("check f p");
    assert!(!run.fails(1, &["the proof is empty"]).stderr.contains("--assume"));
    let run = folder.write("p", "1 2 3 0\n").ratchet("check f p");
    assert!(!run.fails(1, &["without the empty clause"]).stderr.contains("--assume"));
}

#[cfg(unix)]
#[test]
fn the_users_solver_gets_the_x_lines_and_a_known_one_their_encoding() {
    let folder = Folder::with(TRIANGLE, TRIANGLE_PROOF);
    folder.write("solver", "cmp f $1 && cat p > $2; exit 20");
    folder.shell("$RATCHET solve f --solver 'sh solver {cnf} {proof}' -o c").verified();
    folder.verify("f c").verified();
    folder.ratchet("solve f").verified();
    folder
        .write("g", "p cnf 2 2\nx 1 2 0\n1 0\n")
        .ratchet("solve g --model m")
        .says("VERIFIED SAT");
    assert_eq!(folder.text("m").replace("\nv", ""), "v 1 -2 0\n");
}
