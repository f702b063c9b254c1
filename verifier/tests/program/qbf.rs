//! Quantified formulas: the prefix, each rule of hinted QRAT, and circuits.

use crate::{expect, run};

const TRUE: (i32, &str) = (0, "s VERIFIED TRUE\n");
const FALSE: (i32, &str) = (0, "s VERIFIED FALSE\n");
/// Every step is valid, and the refutation is not done.
const VALID: (i32, &str) = (1, "at the end, universal reduction empties no clause");

#[track_caller]
fn check(formula: &str, claim: bool, steps: &str, outcome: (i32, &str)) {
    let certificate = format!("p hqrat 1 {claim} text\n{steps}");
    let arguments = format!("f p --claim {claim} --ignore-header");
    expect(&arguments, [formula.as_bytes(), certificate.as_bytes(), b""], outcome);
}

#[test]
fn a_refutation_ends_in_a_clause_of_universals() {
    for (formula, outcome) in [
        ("0", FALSE),
        ("a 1 2 0 1 -2 1 0", FALSE),
        ("a 1 0 1 -1 0", VALID),
        ("a 1 0 1 2 0", VALID),
        ("a 1 0 e 2 0 1 2 0", VALID),
        ("", VALID),
    ] {
        check(formula, false, "", outcome);
    }
    check("a 1 0 1 0", false, "d 1 0 0 0", VALID);
}

#[test]
fn a_satisfaction_proof_ends_with_no_clause() {
    check("", true, "", TRUE);
    check("1 0", true, "E 1 0 1 0 0", TRUE);
    check("1 0 2 0", true, "E 1 0 1 0 0", (1, "p: line 2: clause 2 is left at the end"));
    check("1 0", true, "a 2 0 0 0 N 1 0 0 2 0", (1, "clause 2 is left"));
}

#[test]
fn a_free_step_suits_only_one_claim() {
    let misfit = (1, "line 2: the step does not fit");
    check("1 0", false, "a 2 0 0 0", misfit);
    check("0", true, "d 1 0 0 0", misfit);
    check("1 0", true, "a 3 0 1 0 0", misfit);
    for step in ["n 3 0 1 0 1 0", "e 2 0 0 0", "N 1 0 1 0 0", "E 1 0 0 0", "u 1 0 0 0", "x 1 0 0 0"]
    {
        check("1 0", false, step, misfit);
    }
    check("1 0", false, "d 1 1 0 0 0", (1, "clause 1 is deleted or was never added"));
}

#[test]
fn hints_must_be_unit_and_end_in_a_conflict() {
    let formula = "1 2 2 0 -2 3 0 1 -3 0 3 4 -1 0 1 3 0";
    for (steps, outcome) in [
        ("n 6 0 1 0 1 2 3 0", VALID),
        ("n 6 0 1 0 4 1 1 2 3 9 0", VALID),
        ("n 6 0 4 -4 0 0", VALID),
        ("N 5 0 0 1 2 0", VALID),
        ("N 5 0 0 5 0", (1, "clause 5 is deleted")),
        ("n 6 0 1 0 1 2 0", (1, "the hints end without a conflict")),
        ("n 6 0 1 0 2 1 3 0", (1, "hint 2 is not unit")),
        ("n 6 0 1 0 1 2 3 0\nn 7 0 4 0 3 0", (1, "line 3: hint 3 is not unit")),
    ] {
        check(formula, false, steps, outcome);
    }
}

#[test]
fn an_outer_resolvent_takes_no_inner_literal() {
    let (step, open) = ("E 1 0 2 0 0", (1, "the outer resolvent with clause 2 has no conflict"));
    for (prefix, outcome) in [
        ("a 1 0 e 2 0", VALID),
        ("e 2 1 0", VALID),
        ("e 2 0 a 1 0", open),
        ("a 1 0", open),
        ("e 2 0 a 3 0 e 1 0", VALID),
        ("e 1 0 a 2 0", (1, "the pivot is not an existential literal")),
    ] {
        check(&format!("{prefix} 2 1 0 -2 -1 0"), false, step, outcome);
    }
    let formula = "e 2 0 a 3 0 e 1 0 2 1 0 -2 -1 0 3 4 0 3 -4 0";
    check(formula, false, step, open);
    check(formula, false, &format!("d 3 0 0 0 {step}"), open);
    check(formula, false, &format!("d 3 4 0 0 0 {step}"), VALID);
    check(formula, false, &format!("x 3 4 0 3 0 0 {step}"), VALID);
    let reduced = format!("x 3 0 4 0 0 {step}");
    check("e 2 0 a 3 0 e 1 0 a 4 0 2 1 0 -2 -1 0 3 4 0", false, &reduced, open);
    check(formula, false, "E 1 0 4 0 0", (1, "not an existential literal of the clause"));
}

#[test]
fn every_candidate_needs_its_own_conflict() {
    let formula = "-1 2 0 -1 3 0 2 4 0 2 -4 0 3 -4 0 3 4 0";
    for (steps, outcome) in [
        ("e 7 0 1 0 -2 5 6 -1 3 4 0", VALID),
        ("d 2 0 0 0 e 7 0 1 0 -1 3 4 0", VALID),
        ("e 7 0 1 0 -1 3 4 0", (1, "with clause 2")),
        ("e 7 0 1 0 -1 3 4 -2 5 0", (1, "with clause 2")),
        ("e 7 0 1 0 -1 3 4 -2 4 0", (1, "hint 4 is not unit")),
        ("n 7 0 1 0 -1 3 4 -2 5 6 0", (1, "without a conflict")),
    ] {
        check(formula, false, steps, outcome);
    }
}

#[test]
fn a_new_variable_is_existential_and_has_the_level_given() {
    let steps = "e 2 0 3 1 0 0 e 3 0 -3 -1 0 0";
    for (level, outcome) in [
        (3, VALID),
        (5, VALID),
        (1, (1, "with clause 2")),
        (2, (1, "does not fit")),
        (7, (1, "does not fit")),
    ] {
        check("a 1 0 e 2 0 1 2 0", false, &format!("v {level} 0 0 0 {steps}"), outcome);
    }
    check("a 1 0 e 2 0 1 2 0", false, steps, (2, "variable 3 is unknown"));
}

#[test]
fn a_universal_pivot_may_have_qrat() {
    let step = "u 1 0 1 0 0";
    check("e 2 0 a 1 0 1 2 1 0 -1 -2 0", false, &format!("{step} n 3 0 -1 0 1 2 0"), FALSE);
    check("a 1 2 0 e 3 0 1 2 3 0 -1 -2 -3 0", false, step, VALID);
    check("a 1 0 e 2 0 1 2 0 -1 -2 0", false, step, (1, "with clause 2"));
    check("a 1 0 e 3 0 a 2 0 1 2 3 0 -1 -2 -3 0", false, step, (1, "with clause 2"));
    check("a 1 0 1 -1 0", false, step, (1, "the clause has its negation"));
    check("1 0", false, step, (1, "the pivot is not universal"));
}

#[test]
fn no_resolution_path_may_meet_the_negated_pivot() {
    let chain = "1 2 0 -2 3 0 -3 4 0 -4 -1 0";
    for (prefix, reached, outcome) in [
        ("a 1 0 e 2 3 4 0", "2 3 4", (1, "a path reaches -1 in clause 4")),
        ("a 1 0 e 2 3 4 0", "2 3", (1, "a path reaches 4 in clause 3")),
        ("a 1 0 e 2 3 4 0", "", (1, "a path reaches 2 in clause 1")),
        ("e 4 0 a 1 0 e 2 3 0", "2 3", VALID),
        ("a 1 3 0 e 2 4 0", "2", VALID),
        ("e 2 0 a 1 0 e 3 4 0", "", VALID),
        ("e 1 2 3 4 0", "", (1, "not universal")),
    ] {
        check(&format!("{prefix} {chain}"), false, &format!("x 1 0 1 {reached} 0 0"), outcome);
    }
    check("a 1 0 1 -1 0", false, "x 1 0 1 0 0", (1, "a path reaches -1 in clause 1"));
    let two = "a 1 0 e 2 3 0 1 2 0 1 -2 0 -1 3 0";
    check(two, false, "x 1 2 0 1 2 -2 0 0 n 4 0 0 1 2 0", FALSE);
    check(two, false, "x 1 2 0 1 2 0 0", (1, "a path reaches -2 in clause 2"));
}

#[test]
fn the_prefix_is_read_by_its_grammar() {
    let refute = |formula: &str, outcome| {
        expect("f p --claim false", [formula.as_bytes(), b"p hqrat 1 false text", b""], outcome)
    };
    refute("\u{FEFF}c a 2 0\r\np cnf 1 1\r\ne 0\ta\n9 c e 1 0\n1 0 1 0", FALSE);
    refute("p cnf c x a 1 0\n1 1\n1 0", VALID);
    refute("p cnf 1 1\nc a 1 0\n1 0", VALID);
    refute("p cnf 1 1\na 67108864 01 00\n1 0", FALSE);
    for prefix in ["a 1 1 0", "a -1 0", "a +1 0", "a 67108865 0", "a 1 e 0"] {
        refute(&format!("p cnf 1 1\n{prefix}\n1 0"), (2, "f: line 2: expected a new variable"));
    }
    refute("a 1 0\np cnf 1 1\n1 0", (2, "f: line 2: the header must come first"));
    refute("p cnf 1 0\na 1", (2, "line 2: the formula ends inside the prefix"));
    refute("p cnf 1 2\na 1 0\n1 0", (2, "f: line 1: the number of clauses"));
    expect("f p", [b"p cnf 1 1\ne 1 0\n0\n", b"", b""], (2, "f: line 2"));
}

#[test]
fn a_certificate_states_its_version_claim_and_encoding() {
    let formula = b"p cnf 1 1\ne 1 0\n1 0\n";
    for (certificate, outcome) in [
        (&b"p hqrat 1 true binary\nE\x02\0\x02\0\0"[..], TRUE),
        (b"\xEF\xBB\xBFp hqrat 1 true text\r\nc so\r\nE 1 0 1 0 0\r\n", TRUE),
        (b"p hqrat 1 true binary\nE\x02\0\x02\0", (2, "byte 22: the file ends inside a step")),
        (b"p hqrat 1 false text\n", (1, "its claim is 'false'")),
        (b"p hqrat 2 true text\n", (2, "line 1: expected 'p hqrat 1")),
        (b"p hqrat 1 true text\nq 1 0 0 0", (2, "line 2: expected the letter of a rule")),
        (b"p hqrat 1 true text\nE -1 0 1 0 0", (2, "positive numbers")),
        (b"p hqrat 1 true text\nE 1 0 4294967297 0 0", (2, "variable 4294967297 is unknown")),
    ] {
        expect("f --claim true", [formula, certificate, b""], outcome);
    }
    expect("f p --claim maybe", [formula, b"", b""], (2, "--claim takes"));
    expect("f p --claim true --rules rat", [formula, b"", b""], (2, "takes no --rules"));
    expect("f p p --claim true", [formula, b"", b""], (2, "expected a formula and a certificate"));
    expect("f p --print-circuit x", [formula, b"", b""], (2, "does not go with"));
}

/// Variable 3 is the conjunction of 1 and 2.
const AND: &str = "p cnf 3 3\na 1 2 0\ne 3 0\n-3 1 0\n3 -1 -2 0\n3 -3 0\n";
const GATE: &str = "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 1\ni1 2\no0 3\nc\no0 1\n";

#[test]
fn a_circuit_is_checked_against_a_formula_of_the_verifiers_making() {
    let encoded = "p cnf 7 10\n-4 0\n-5 1 0\n-5 2 0\n5 -1 -2 0\n-6 5 0\n-6 -1 0\n\
        -7 -5 0\n-7 1 0\n-7 2 0\n6 7 0\nc circuit and matrix, encoding 1\n";
    assert_eq!(
        run("f --print-circuit x", [AND.as_bytes(), b"", GATE.as_bytes()]),
        (0, encoded.into())
    );
    let certificate = b"11 -6 0 5 6 2 0\n12 0 11 10 7 8 9 4 0\n";
    expect("f p --circuit x", [AND.as_bytes(), certificate, GATE.as_bytes()], TRUE);
    for wrong in [GATE.replace("6 2 4", "6 2 5"), GATE.replace("\n6\n", "\n7\n")] {
        expect("f p --circuit x", [AND.as_bytes(), certificate, wrong.as_bytes()], (1, "p: line "));
    }
    for (prefix, inner) in [("a 1 0\ne 3 0\na 2 0", 2), ("a 2 0\ne 3 0\na 1 0", 1), ("a 1 2 0", 2)]
    {
        let (formula, message) =
            (AND.replace("a 1 2 0\ne 3 0", prefix), format!("x: variable 3 depends on {inner},"));
        expect(
            "f p --circuit x",
            [formula.as_bytes(), certificate, GATE.as_bytes()],
            (1, &message),
        );
    }
}

#[test]
fn a_circuit_must_be_in_order_and_name_its_ports() {
    for (from, to, message) in [
        ("aag 3 2 0", "aag 3 2 1", "line 1: expected 'aag M I 0 O A'"),
        ("aag", "aig", "line 1"),
        ("i0 1", "i0 3", "line 2: expected an input named after a universal"),
        ("i0 1", "i0 -1", "line 2: expected an input"),
        ("i1 2", "i1 4", "line 3: expected an input"),
        ("\n4\n", "\n2\n", "line 3: expected an even literal that is not yet defined"),
        ("\n4\n", "\n5\n", "line 3: expected an even literal"),
        ("\n4\n", "\n4 2 2\n", "line 3: expected the next input or gate"),
        ("6 2 4", "6 2 6", "line 5: expected known operands"),
        ("6 2 4", "0 2 4", "line 5: expected an even literal"),
        ("6 2 4", "6", "line 5: expected the next input or gate"),
        ("\n6\n", "\n8\n", "line 4: expected a known literal"),
        ("\n6\n", "\n6 6\n", "line 4: expected a known literal"),
        ("o0 3", "o0 2", "line 4: expected a known literal, named after"),
        ("1 1\n2\n4\n6\n6 2 4\n", "2 1\n2\n4\n6\n6\n6 2 4\no1 3\n", "line 5: expected a known"),
    ] {
        let circuit = GATE.replacen(from, to, 1);
        expect("f --print-circuit x", [AND.as_bytes(), b"", circuit.as_bytes()], (2, message));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn one_large_variable_needs_no_large_table() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let formula = folder.join(format!("large-variable-{}", std::process::id()));
    std::fs::write(&formula, "p cnf 67108864 1\na 67108864 0\n67108864 0\n").unwrap();
    for (input, flag, last_line) in [
        ("p hqrat 1 false text", "--claim false", "s VERIFIED FALSE\n"),
        ("aag 0 0 0 0 0", "--print-circuit -", "c circuit and matrix, encoding 1\n"),
    ] {
        let script = format!("ulimit -v 100000; echo {input} | \"$0\" \"$1\" {flag}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_ratchet-verify")]).arg(&formula);
        let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
        assert!(printed.ends_with(last_line), "{printed}");
    }
    std::fs::remove_file(formula).unwrap();
}
