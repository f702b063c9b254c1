//! FRAT-XOR and XLRUP: real proofs, wrong steps, and what a sum costs.

use super::{TRIANGLE, TRIANGLE_PROOF, real};
use crate::samples::{count, json};
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::program::{Folder, peer, program};

/// Each with its format, and whether that is binary. The formula `plain.cnf` has no `x` lines.
pub const REAL: [(&str, &str, bool); 6] = [
    ("mixed.xfrat", "frat-xor", false),
    ("mixed.xlrup", "xlrup", false),
    ("mixed.binary.xlrup", "xlrup", true),
    ("plain.xfrat", "frat-xor", false),
    ("plain.xlrup", "xlrup", false),
    ("plain.binary.xlrup", "xlrup", true),
];

#[test]
fn what_cryptominisat_writes_is_verified_from_a_file_and_from_a_pipe() {
    for (name, format, is_binary) in REAL {
        let folder = real(name);
        folder.ratchet("check f p -o c --json r").verified();
        let report = json(&folder, "r");
        assert_eq!(report["inputs"]["proof"]["format"], format);
        assert_eq!(report["inputs"]["proof"]["binary"], is_binary);
        assert_eq!(report["core"]["new_variables"], true, "{name}");
        folder.verify("f c --rules rat").verified();
        folder.ratchet("check f p --forward").verified();
        for options in ["", "--follow 200", "--follow 200 -o d"] {
            let arguments = format!("check f {options}");
            folder.run(program("ratchet"), &arguments, &folder.read("p")).verified();
        }
        folder.verify("f d").verified();
    }
}

#[test]
#[cfg_attr(not(peer = "cake_lpr"), ignore = "needs cake_lpr")]
fn cake_lpr_accepts_the_certificates() {
    let checker = peer("cake_lpr");
    for ((name, ..), options) in REAL.iter().zip(["", "--text"].iter().cycle()) {
        let folder = real(name);
        if name.starts_with("plain") {
            folder.ratchet(&format!("trim f p -o c {options}")).says("TRIMMED");
            assert!(folder.run(&checker, "f c", b"").stdout.contains("s VERIFIED UNSAT"), "{name}");
        } else if cfg!(unix) {
            folder.shell("$RATCHET check f p --verifier 'cake_lpr {cnf} {proof}'").verified();
        }
    }
}

#[test]
fn a_proof_that_is_cut_short_is_repaired() {
    for (name, ..) in REAL {
        let folder = real(name);
        let whole = folder.read("p");
        assert!(!folder.write("cut", &whole[..whole.len() / 3]).ratchet("check f cut").accepts());
        folder.ratchet("check f cut --repair").verified();
    }
}

#[test]
fn a_wrong_step_is_named_with_its_place_and_cause() {
    for (right, wrong, message) in [
        (
            "x 4 -1 3",
            "x 4 1 3",
            "line 4: XOR [1 3 0] is not the sum of its hints: that is XOR [-1 3 0]",
        ),
        (
            "0 3 4 0",
            "0 4 4 0",
            "line 5: XOR [0] is not the sum of its hints: that is the XOR that is always true",
        ),
        (
            "0 3 4 0",
            "0 3 u 1 0",
            "line 5: XOR [0] is not the sum of its hints, even with its units: that is XOR [1 3 0]",
        ),
        (
            "1 0 5 0",
            "1 0 4 0",
            "line 6: lemma [0] does not follow from the sum of its hints: that is XOR [-1 3 0]",
        ),
        ("o x 2 2 3", "o x 2 2 -3", "line 2: XOR [-2 3 0] is not in the formula"),
        (
            "o x 2 2 3 0",
            "i x 2 2 3 0 0",
            "line 2: XOR [2 3 0] does not follow from its hints: none subsumes [",
        ),
        (
            "x 5 0",
            "x d 3 0\nx 5 0",
            "line 6: the step cites XOR 3, which is deleted or was never added",
        ),
        ("i cx 1 0 5 0\n", "", "without the empty clause"),
    ] {
        let folder = Folder::with(TRIANGLE, TRIANGLE_PROOF.replace(right, wrong));
        folder.ratchet("check f p -o c").fails(1, &["p: ", message]);
        assert_eq!(folder.files(), ["f", "p"]);
    }
}

#[test]
fn a_malformed_step_is_bad_input() {
    for (step, cause) in [
        ("x 0 1 0 1 0", "id must be positive"),
        ("x 9 1 0 -1 0", "negative id"),
        ("i cb 9 1 0 1 u 0", "BNN"),
        ("x 9 1 y 0 1 0", "expected a number"),
    ] {
        let folder = Folder::with(TRIANGLE, format!("o x 1 1 2 0\n{step}\n{TRIANGLE_PROOF}"));
        folder.ratchet("check f p").fails(2, &["p: line 2: ", cause]);
    }
}

#[test]
fn a_wrong_step_that_is_not_needed_fails_only_a_forward_check() {
    let folder = Folder::with(TRIANGLE, TRIANGLE_PROOF.replace("x 5", "x 9 1 0 1 2 0\nx 5"));
    folder.ratchet("check f p").verified();
    folder.ratchet("check f p --forward").fails(1, &["p: line 5: XOR [1 0] is not the sum"]);
}

#[test]
fn what_cannot_take_xor_steps_says_so() {
    let folder = real("plain.xlrup");
    folder.ratchet("check f p --rules rup").fails(1, &["need new variables"]);
    for (name, ..) in REAL {
        real(name).ratchet("convert p -o c").fails(2, &["p: ", "this is an XOR step"]);
    }
}

/// The sums take new variables, which must not be the target's 4 and 5.
#[test]
fn a_target_is_derived_by_xor_steps() {
    let formula = "p cnf 3 4\n1 2 0\n-1 -2 0\n2 3 0\n-2 -3 0\n";
    let proof = "i x 1 1 2 0 1 2 0\ni x 2 2 3 0 3 4 0\ni cx 5 1 -3 0 1 2 0\n5 d 1 2 3 4 0\n";
    let folder = Folder::with(formula, proof);
    for options in ["", "--forward", "--stretch 1"] {
        let command = format!("check f p --derives t -o c --text {options}");
        folder.write("t", "p cnf 5 3\n1 -3 0\n1 -3 4 -5 0\n4 -4 0\n");
        folder.ratchet(&command).says("VERIFIED DERIVATION");
        folder.verify("f c --derives t").says("VERIFIED DERIVATION");
        let certificate = folder.text("c");
        let first_literal = |step: &str| step.split(' ').nth(1)?.parse::<i32>().ok();
        let defined = certificate.lines().filter_map(first_literal).map(i32::abs);
        assert_eq!(defined.filter(|var| *var > 3).min(), Some(6));
        folder.write("t", "p cnf 5 2\n1 -3 0\n4 0\n");
        folder.ratchet(&command).fails(1, &["t: line 3: lemma [4 0] of the target"]);
    }
}

#[test]
fn a_plain_formula_may_have_assumptions() {
    let folder = real("plain.xlrup");
    let mut formula = Formula::parse(&folder.text("f"));
    formula.variables += 1;
    folder.write("f", formula.dimacs());
    let run = folder.ratchet(&format!("check f p --assume {}", formula.variables));
    assert!(run.stdout.ends_with("u 0\ns VERIFIED CORE\n"), "{run:?}");
}

/// The two XORs have their variables in opposite orders.
#[test]
fn a_sum_costs_steps_in_proportion_to_its_length() {
    let steps = |length: i32| {
        let odd = line(&Vec::from_iter(1..=length));
        let even = line(&Vec::from_iter((2..=length).rev().chain([-1])));
        let proof = format!("o x 1 {odd}o x 2 {even}i cx 1 0 1 2 0\n");
        let folder = Folder::with(format!("p cnf {length} 2\nx {odd}x {even}"), proof);
        folder.ratchet("check f p --json r").verified();
        assert_eq!(count(&folder, "clauses"), 8 * length as u64 - 6);
        json(&folder, "r")["core"]["lemmas"].as_u64().unwrap()
    };
    let (short, long) = (steps(100), steps(1000));
    assert!(long < 16 * short, "{short} and {long}");
}
