//! Skolem functions: ours, and other tools'.

use super::{FALSE, FALSE_PROOF, TRUE, TRUE_PROOF, verdict};
use ratchet_tests::program::Folder;

/// Variable 2 is the negation of 1, and 3 is its copy.
const CIRCUIT: &str = "aag 1 1 0 2 0\n2\n3\n2\ni0 1\no0 2\no1 3\n";

#[test]
fn an_extracted_circuit_is_valid_in_either_encoding() {
    let folder = Folder::with(TRUE, TRUE_PROOF);
    for name in ["s.aag", "s.aig", "s.aig.gz"] {
        folder.ratchet(&format!("check f p --skolem {name}")).says(verdict(true));
        folder.ratchet(&format!("check f --circuit {name} -o c")).says(verdict(true));
        folder.ratchet(&format!("verify f c --circuit {name}")).says(verdict(true));
    }
    assert_eq!(folder.text("s.aag"), CIRCUIT);
    assert!(folder.read("s.aig").starts_with(b"aig 1 1 0 2 0\n3\n2\n"));
    folder.ratchet("trim f --circuit s.aag -o c").says("TRIMMED");
    folder.verify("f c --circuit s.aag").says(verdict(true));
}

#[test]
fn a_false_formula_leaves_no_circuit() {
    let folder = Folder::with(FALSE, FALSE_PROOF);
    folder.ratchet("check f p --skolem s").fails(1, &["p: "]);
    assert_eq!(folder.files(), ["f", "p"]);
}

#[test]
fn other_tools_circuits_are_read() {
    for circuit in [
        "\u{FEFF}aag 1 1 0 2 0\r\n2\r\n3\r\n2\r\ni0 1\r\no0 2\r\no1 3\r\nc\r\nby hand\r\n",
        "aag 9 1 0 2 2\n2\n18\n19\n18 8 8\n8 3 1\no1 3\no0 2\ni0 1\n",
        "aag 1 1 0 3 0 0 0\n2\n3\n2\n1\ni0 x 1\no0 y 2\no1 y 3\no2 result\n",
        "aag 3 1 0 2 2\n2\n6\n4\n4 3 3\n6 2 2\n",
        "aag 1 1 0 2 0\n2\n3\n2\n",
        "aig 2 1 0 2 1\n4\n5\n\x01\x02",
    ] {
        let run = Folder::with(TRUE, circuit).ratchet("check f --circuit p");
        assert_eq!(run.verdict(), verdict(true), "{circuit}{}", run.stderr);
    }
}

#[test]
fn a_wrong_circuit_is_refused_with_a_reason() {
    let folder = Folder::with(TRUE, CIRCUIT.replace("\n3\n", "\n0\n"));
    folder.ratchet("check f --circuit p -o c").fails(1, &["p: ", "the universals are [-1 0]"]);
    folder.write("p", "aag 1 1 0 1 0\n2\n3\ni0 1\no0 2\n");
    folder.ratchet("check f --circuit p").fails(1, &["they can falsify the matrix"]);
    folder.write("f", FALSE).write("p", CIRCUIT);
    folder.ratchet("check f --circuit p").fails(1, &["p: variable 2 depends on 1"]);
    assert_eq!(folder.files(), ["f", "p"]);
}

#[test]
fn a_malformed_circuit_is_refused_with_its_place() {
    for (circuit, message) in [
        ("", "line 1: expected an AIGER header"),
        ("aag 1 0 1 0 0\n2 3\n", "line 1: the circuit has latches"),
        ("aig 4000000000 4000000000 0 0 0\n", "more inputs than"),
        ("aag 1 1 0 4000000000 0\n2\n", "line 3: expected an output: the file was cut short"),
        ("aig 2 1 0 2 4000000000\n4\n5\n\x01", "expected a gate"),
        ("aig 2 1 0 2 1\n4\n5\n\x05\x00", "expected a gate"),
        ("aag 2 1 0 2 1\n2\n4\n4\n4 4 2\n", "line 5: literal 4 depends on itself"),
        ("aag 2 1 0 2 0\n2\n3\n4\n", "line 4: literal 4 is not defined"),
        ("aag 1 1 0 2 1\n2\n3\n2\n2 0 0\n", "defined twice"),
        (
            "aag 1 1 0 1 0\n2\n3\ni0 2\no0 3\n",
            "line 4: input 0 stands for variable 2, which is not",
        ),
        (
            "aag 1 1 0 2 0\n2\n3\n2\ni0 1\no0 2\no1 2\n",
            "line 7: output 1 stands for variable 2 again",
        ),
        ("aag 1 1 0 1 0\n2\n3\n", "name the ports"),
    ] {
        Folder::with(TRUE, circuit).ratchet("check f --circuit p").fails(2, &["p: ", message]);
    }
}

#[cfg(unix)]
#[test]
fn another_solver_is_not_believed() {
    let folder = Folder::with(TRUE, TRUE_PROOF);
    folder.write("wrong", CIRCUIT.replace("\n3\n", "\n2\n"));
    for (status, message) in
        [(20, "it wrote no proof"), (10, "no Skolem functions"), (7, "status: 7")]
    {
        let solver = format!("--solver 'sh -c \"exit {status}\" {{cnf}} {{proof}}'");
        folder.shell(&format!("$RATCHET check f --circuit wrong {solver}")).fails(1, &[message]);
    }
    let run = folder.shell("$RATCHET check f p --skolem s -o c --solver 'false {cnf} {proof}'");
    run.fails(1, &["false: "]);
    assert_eq!(folder.files(), ["f", "p", "wrong"]);
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn cadical_validates_circuits() {
    let folder = Folder::with(TRUE, TRUE_PROOF);
    folder.write("wrong", CIRCUIT.replace("\n3\n", "\n2\n"));
    let solver = "--solver 'cadical {cnf} {proof}'";
    folder.shell(&format!("$RATCHET check f p --skolem s {solver}")).says(verdict(true));
    let run = folder.shell(&format!("$RATCHET check f --circuit wrong {solver}"));
    run.fails(1, &["the universals are"]);
}
