//! Models, derivations and symmetries.

use crate::{UNSAT, expect, run};

#[test]
fn a_model_must_satisfy_every_clause() {
    let formula = b"p cnf 4 4\n1 2 0\n-1 3 0\n-2 -3 0\n4 1 -4 0\n";
    let sat = (0, "s VERIFIED SAT\n");
    for (model, outcome) in [
        ("c hi\ns SATISFIABLE\nv 1 -2\nv 3 -4 0\n", sat),
        ("SAT\r\n1 -2 3 9 0\r\n", sat),
        ("\u{FEFF}v -1 2 -3 0", sat),
        ("v 1 2 3 0\n", (1, "x: clause 3 of the formula has no true literal: [-2 -3 0]")),
        ("v 1 3 0\n", (1, "clause 3")),
        ("v 3 -3 1 -2 0\n", (1, "variable 3 has both values")),
        ("s UNSATISFIABLE\n", (1, "not SATISFIABLE")),
        ("v 1 3\n", (2, "closing 0")),
        ("v 1\nv x 0\n", (2, "x: line 2: expected a literal")),
        ("v 2147483649 -2 3 0\n", (2, "expected a literal")),
    ] {
        expect("f --model x", [formula, b"", model.as_bytes()], outcome);
    }
    expect("f --model x", [b"p cnf 1 1\n0\n", b"", b"v 1 0"], (1, "clause 1"));
    for (length, end) in [(20, "1 0]"), (21, "1 ... 0]")] {
        expect(
            "f --model -",
            [format!("p cnf 1 1\n{}0", "1 ".repeat(length)).as_bytes(), b"v 0", b""],
            (1, end),
        );
    }
}

#[test]
fn a_target_must_be_live_at_the_end() {
    let formula = b"p cnf 3 2\n1 2 0\n-1 3 0\n";
    let (steps, derived) =
        (b"3 2 3 0 1 2 0\n3 d 1 0\n4 9 0 0\n4 d 2 0\n", (0, "s VERIFIED DERIVATION\n"));
    for (target, outcome) in [
        ("p cnf 9 3\n3 2 3 0\n9 0\n1 -1 0\n", derived),
        (
            "p cnf 9 2\n9 0\n1 2 0\n",
            (1, "x: clause 2 is not live when the certificate ends: [1 2 0]"),
        ),
        ("p cnf 4 1\n4 1 0\n", (1, "clause 1")),
        ("p cnf 0 1\n0\n", (1, "clause 1")),
        ("p cnf 0 2\n0\n", (2, "x: line 1")),
    ] {
        expect("f --derives x", [formula, steps, target.as_bytes()], outcome);
    }
    expect("f p --derives x", [formula, b"3 -2 0 0\n", b"p cnf 2 1\n-2 0\n"], (1, "step 3"));
    expect(
        "f p --derives x",
        [b"p cnf 1 2\n1 0\n-1 0\n", b"3 0 1 2 0\n", b"p cnf 0 1\n0\n"],
        derived,
    );
}

const FULL: &[u8] = b"p cnf 2 5\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n1 -1 0\n";

#[test]
fn the_constraints_are_those_of_the_specification() {
    for (symmetries, header, constraints) in [
        ("( 1 2 ) ( -1 -2 )", "p cnf 3 9", "-1 2 0\n-1 3 0\n2 3 0\n-3 -2 1 0\n"),
        (
            "c x\n\n-- y\nrows 2 columns 1\n1\n2 0\norder -2 2",
            "p cnf 3 9",
            "2 -1 0\n2 3 0\n-1 3 0\n-3 -1 2 0\n",
        ),
        ("(1,-1),(2\t-2)\n( 1 )", "p cnf 2 6", "-1 0\n"),
        (
            "( 3 5 4 )",
            "p cnf 7 12",
            "-3 5 0\n-3 6 0\n5 6 0\n-6 -4 3 0\n-6 -4 7 0\n-6 3 7 0\n-7 -5 4 0\n",
        ),
        ("( 67108864 -67108864 )", "p cnf 67108864 6", "-67108864 0\n"),
    ] {
        let clauses = std::str::from_utf8(&FULL[10..]).unwrap();
        let expected =
            format!("{header}\n{clauses}{constraints}c with lex-leader constraints, encoding 1\n");
        assert_eq!(run("f --print-broken x", [FULL, b"", symmetries.as_bytes()]), (0, expected));
    }
    expect("f p --symmetries x", [FULL, b"7 0 6 1 2 0\n", b"( 1 -1 )"], UNSAT);
    expect("f p --symmetries x", [FULL, b"7 0 6 1 2 0\n", b""], (1, "hint 6"));
}

#[test]
fn what_is_no_symmetry_is_refused() {
    for (symmetries, outcome) in [
        ("\n( 1 3 )", (1, "x: line 2: not a symmetry: it maps the clause [1 2 0] to [2 3 0]")),
        (
            "( 1 2 ) ( -1 2 )",
            (1, "not a permutation that commutes with negation: -1 goes to both -2 and 2"),
        ),
        ("( 1 2 1 )", (1, "not a permutation")),
        ("rows 3 columns 1\n1\n2\n3\n", (1, "line 4: not a symmetry")),
        ("rows 2 columns 2\n1 2\n2 3\n", (1, "line 3: not a permutation")),
        ("rows 2 columns 2\n1 2\n3\n", (2, "line 3: expected a row of 2 literals")),
        ("rows 99999999999 columns 1\n1\n", (2, "line 1: the file ends before the last row")),
        ("rows x columns 1\n", (2, "expected two counts")),
        ("( 1 2", (2, "expected cycles")),
        ("( 1 0 2 )", (2, "expected a literal, found \"0\"")),
        ("order 1 x", (2, "expected a literal")),
        ("( 3 67108865 )", (2, "above the limit")),
    ] {
        expect("f p --symmetries x", [FULL, b"", symmetries.as_bytes()], outcome);
    }
}

/// With a cost for each symmetry that followed the clauses' length, this would take many minutes.
#[test]
fn many_symmetries_may_share_a_long_clause() {
    const LENGTH: usize = 50_000;
    let row = |first| String::from_iter((first..first + LENGTH).map(|lit| format!("{lit} ")));
    let formula = format!("p cnf {} 3\n{}0\n{}0\n0\n", 2 * LENGTH, row(1), row(LENGTH + 1));
    let mut symmetries = format!("rows 2 columns {LENGTH}\n{}\n{}\n", row(1), row(LENGTH + 1));
    symmetries += &format!("rows {LENGTH} columns 2\n");
    symmetries.extend((1..=LENGTH).map(|lit| format!("{lit} {}\n", LENGTH + lit)));
    expect("f p --symmetries x", [formula.as_bytes(), b"", symmetries.as_bytes()], UNSAT);
    symmetries += &format!("( 1 {} )\n", LENGTH + 1);
    let files = [formula.as_bytes(), b"", symmetries.as_bytes()];
    expect("f p --symmetries x", files, (1, "not a symmetry"));
}
