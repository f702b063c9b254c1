//! What solvers really print, and files whose lines end in CR.

use crate::samples::{MEDIUM, SMALL, SMALL_CERTIFICATE, SMALL_PROOF};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::Folder;

const MESSAGES: &str = "c -  0.02  4 1 0 57%\nc\nc i  0.03  4 1 0 50%\n";
const SATISFIABLE: &str = "p cnf 4 3\n1 0\n-2 3 0\n-1 4 0\n";

#[test]
fn a_message_may_land_between_any_two_bytes_of_a_text_proof() {
    let proof = "-10 123 0\nd -10 123 0\n0\n";
    let interrupt = |at: usize| [&proof[..at], MESSAGES, &proof[at..]].concat();
    let folder = Folder::with("", (0..proof.len()).map(interrupt).collect::<String>());
    folder.ratchet("convert p -o t --text").says("CONVERTED");
    assert_eq!(folder.text("t"), proof.repeat(proof.len()));

    let blocks: Vec<&[u8]> = MEDIUM.1.as_bytes().chunks(997).collect();
    let folder = Folder::with(&MEDIUM.0, blocks.join(MESSAGES.as_bytes()));
    folder.ratchet("convert p -o t --text").says("CONVERTED");
    assert!(folder.text("t") == MEDIUM.1);
}

#[test]
fn messages_may_land_inside_binary_steps() {
    let folder = Folder::with(&MEDIUM.0, &MEDIUM.1);
    folder.ratchet("trim f p -o c --lemmas l").says("TRIMMED");
    for file in ["c", "l"] {
        let steps = folder.read(file);
        let blocks: Vec<&[u8]> = [&[][..]].into_iter().chain(steps.chunks(4096)).collect();
        folder.write("mixed", blocks.join(MESSAGES.as_bytes()));
        folder.ratchet("convert mixed -o b").says("CONVERTED");
        assert!(folder.read("b") == steps);
    }
}

#[test]
fn a_comment_does_not_split_a_number_of_a_formula() {
    let folder = Folder::with("p cnf 12 2\n1c note\n2 0\n-12 0\n", "0\n");
    folder.ratchet("trim f p -o c").fails(2, &["f: line 2: ", "expected a number"]);
}

#[cfg(unix)]
fn writes_into_one_pipe(solver: &str) {
    let folder = Folder::with(Formula::pigeonhole(8).dimacs(), "");
    folder.write("g", SATISFIABLE);
    folder.shell(&format!("{solver} f - | $RATCHET check f")).verified();
    folder.shell(&format!("{solver} -f f /dev/stdout | $RATCHET check f")).verified();
    folder.shell(&format!("{solver} g - | $RATCHET check g --model -")).says("VERIFIED SAT");
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "kissat"), ignore = "needs kissat")]
fn kissat_may_write_proof_and_messages_into_one_pipe() {
    writes_into_one_pipe("kissat");
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn cadical_may_write_proof_and_messages_into_one_pipe() {
    writes_into_one_pipe("cadical");
}

#[test]
fn the_model_is_found_in_any_solvers_output() {
    let folder = Folder::with(SATISFIABLE, "");
    let outputs: [&[u8]; 9] = [
        b"c solver\n2 0\nd 1 2 0\ns SATISFIABLE\nv 1 -2\nv 3 4 0\n",
        b"a\x04\nv\x06\0d\x04\0s SATISFIABLE\nv 1 -2 4 0\n",
        b"=====[ Statistics ]=====\nSATISFIABLE\nv 1 -2 4 0\n",
        b"v 1 -2 4 0\ns SATISFIABLE\n",
        b"s SATISFIABLE\nv 1 -2 3 4 \n",
        b"sat\n1 -2 3 4 \n",
        b"SAT\n1 -2 3 4 0\n",
        b"1 -2 4 0",
        b"c solver\rs SATISFIABLE\rv 1 -2 4 0\r",
    ];
    for output in outputs {
        folder.write("m", output).ratchet("check f --model m").says("VERIFIED SAT");
        folder.ratchet("extend-model f p m -q").says("VERIFIED SAT");
    }
    for (output, status, cause) in [
        ("1 4 3 0\ns UNSATISFIABLE\n", 1, "not SATISFIABLE"),
        ("unsat\n", 1, "not SATISFIABLE"),
        ("2 0\ns UNKNOWN\n", 2, "no answer"),
        ("2 0\n3 0\ns SATISFIABLE\n", 2, "no model"),
        ("", 2, "no model"),
        ("s SATISFIABLE\nv 1 -2", 2, "closing 0"),
        ("s SATISFIABLE\nv 1 -2 -4\n", 1, "clause 3"),
    ] {
        folder.write("m", output).ratchet("check f --model m").fails(status, &["m: ", cause]);
    }
}

fn with_cr(text: &str) -> String {
    format!("c note\n{text}c end\n").replace('\n', "\r")
}

#[test]
fn lines_may_end_in_cr_alone() {
    let folder = Folder::with(with_cr(SMALL), with_cr(SMALL_PROOF));
    assert!(folder.ratchet("check f p").verified().stdout.contains("CR line ends"));
    assert!(ratchet::trim(&folder.read("f"), &folder.read("p")).is_ok());
    folder.write("c", with_cr(SMALL_CERTIFICATE)).ratchet("verify f c").verified();
    folder.ratchet("convert p -o t --text").says("CONVERTED");
    assert_eq!(folder.text("t"), SMALL_PROOF);
    folder.write("p", "1 2 0\r\r1 2 -0\r").ratchet("check f p").fails(2, &["p: line 3: "]);

    folder.write("f", with_cr("p cnf 2 2\n1 0\nc note\n-1 0\n")).write("m", "v 1 0\n");
    folder.ratchet("check f --model m --ignore-header").fails(1, &["clause 2"]);

    folder.write("f", with_cr("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n"));
    folder.write("p", with_cr("d 2 1 0\n")).ratchet("check f p").says("VERIFIED TRUE");
    folder.write("k", "aag 1 1 0 1 0\r2\r1\ri0 1\ro0 2\r");
    folder.ratchet("check f --circuit k").says("VERIFIED TRUE");

    folder.write("f", "p cnf 2 1\n1 2 0\n").write("s", with_cr("( 1 2 )\n"));
    folder.ratchet("break-symmetries f s -o b").says("BROKEN");
    assert!(folder.text("b").contains("\n-1 2 0\n"));
}

#[test]
fn a_cr_does_not_end_a_comment_where_the_formula_is_whole_without_that() {
    for formula in ["p cnf 1 1\nc note\r-1 0\n1 0\n", "p cnf 1 1\r1 0\rc note\r-1 0\r"] {
        let folder = Folder::with(formula, "0\n");
        folder.ratchet("check f p").fails(1, &["warning: f: line ", "carriage return"]);
        folder.write("m", "v 1 0\n").ratchet("check f --model m").says("VERIFIED SAT");
    }
    Folder::with(SMALL, "c note\r1 0\n0\n").ratchet("check f p").fails(1, &["(CR)"]);
}
