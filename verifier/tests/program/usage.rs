//! The command line.

use crate::{CERTIFICATE, SMALL, UNSAT, expect};

#[test]
fn either_file_may_be_a_pipe() {
    expect("f", [SMALL.as_bytes(), CERTIFICATE.as_bytes(), b""], UNSAT);
    expect("- x", [b"", SMALL.as_bytes(), CERTIFICATE.as_bytes()], UNSAT);
    expect("f -", [SMALL.as_bytes(), b"x\n", b""], (2, "standard input: line 1"));
}

#[test]
fn the_verdict_does_not_wait_for_the_pipe_to_close() {
    expect("f", [SMALL.as_bytes(), format!("{CERTIFICATE} ").as_bytes(), b""], UNSAT);
    expect("f", [b"p cnf 0 1 0", b" ", b""], UNSAT);
}

#[test]
fn wrong_usage_is_exit_2() {
    let claims = [
        "f p --model x",
        "--model x",
        "f p x --derives x",
        "f --model x --model x",
        "f --derives -",
        "- --model -",
    ];
    for wrong in [
        "",
        "-",
        "- -",
        "f p p",
        "f p --rules",
        "f p --rules all",
        "f p --fast yes",
        "f p -V",
        "f p --help",
    ]
    .into_iter()
    .chain(claims)
    {
        expect(wrong, [SMALL.as_bytes(), CERTIFICATE.as_bytes(), b""], (2, "see --help"));
    }
    expect("f ab\nsent", [SMALL.as_bytes(), b"", b""], (2, "ab?sent: "));
    expect(". p", [b""; 3], (2, ".: "));
    expect("f .", [SMALL.as_bytes(), b"", b""], (2, ".: "));
}

#[test]
fn help_and_version() {
    expect("--help", [b""; 3], (0, "usage: "));
    expect("--version", [b""; 3], (0, concat!("ratchet-verify ", env!("CARGO_PKG_VERSION"), "\n")));
}

#[test]
fn an_unknown_flag_is_called_unknown() {
    expect("f p -q", [SMALL.as_bytes(), CERTIFICATE.as_bytes(), b""], (2, "\"-q\" is unknown"));
}

#[test]
fn a_named_claim_succeeds_only_as_itself() {
    let kinds = [
        ("unsat", SMALL, CERTIFICATE, "s VERIFIED UNSAT\n"),
        ("sat", "p cnf 1 1\n1 0\n", "v 1 0\n", "s VERIFIED SAT\n"),
        ("answers", "p icnf\nq 0\ns UNKNOWN\n", "q 0\ns UNKNOWN\n", "s VERIFIED ANSWERS\n"),
    ];
    for (own, formula, evidence, line) in kinds {
        for claim in ["unsat", "sat", "answers", "true", "false"] {
            let files = [formula, evidence, ""].map(str::as_bytes);
            let (status, printed) = crate::run(&format!("f p --claim {claim}"), files);
            assert_eq!(status == 0, claim == own, "{claim} for {own}: {printed}");
            assert_eq!(printed.contains(line), claim == own, "{claim} for {own}: {printed}");
        }
    }
    expect("f p --claim answers", [b"1 0\n", b"", b""], (2, "f: the claim `answers` needs"));
    expect("f p --claim unsat", [b"p cnf 1 1\na 1 0\n1 0\n", b"", b""], (2, "f: line 2"));
}

#[test]
fn a_named_claim_takes_only_the_flags_that_show_it() {
    let model = ["p cnf 1 1\n1 0\n", "", "v 1 0\n"].map(str::as_bytes);
    expect("f --claim sat --model x", model, (0, "s VERIFIED SAT\n"));
    let refutation = [SMALL, CERTIFICATE, ""].map(str::as_bytes);
    expect("f p --claim unsat --symmetries x", refutation, UNSAT);
    for others in ["--model x", "p --assume 1", "p --derives f", "p --cubes x --part rest"] {
        let outcome = (2, "does not go with this --claim");
        expect(&format!("f {others} --claim unsat"), refutation, outcome);
    }
    expect("f p --claim unsat --claim sat", refutation, (2, "one claim at a time"));
}
