//! `ratchet-verify-unsat`. Each call of `check` in the other tests runs it too.

use crate::threads::{binary, long_certificate};
use crate::{CERTIFICATE, SMALL, UNSAT, case, check, run, run_small};
use ratchet_verify::Verifier;

#[track_caller]
fn expect(arguments: &str, files: [&str; 3], (status, message): (i32, &str)) {
    let (got, printed) = run_small(arguments, files.map(str::as_bytes));
    assert!(got == status && printed.contains(message), "{arguments}: {got}: {printed}");
    assert_eq!(status != 0, printed.starts_with("s NOT VERIFIED\n"), "{printed}");
}

#[test]
fn it_agrees_on_every_conformance_case() {
    let rows = include_str!("../../../tests/cases/expected.tsv").lines();
    let mut accepted = 0;
    let mut refused = 0;
    for row in rows.map(|row| Vec::from_iter(row.split('\t'))) {
        let Some(name) = row[1].strip_suffix(".lrat") else { continue };
        let [formula, certificate] = case(name);
        let (status, printed) = run_small("f p", [&formula, &certificate, b""]);
        assert_eq!(status, run("f p", [&formula, &certificate, b""]).0, "{name}: {printed}");
        assert_ne!(row[2], if status == 0 { "reject" } else { "accept" }, "{name}: {printed}");
        *if status == 0 { &mut accepted } else { &mut refused } += 1;
    }
    assert!(accepted >= 20 && refused >= 20, "{accepted} accepted, {refused} refused");
}

#[test]
fn it_agrees_on_certificates_with_changed_bytes() {
    let steps = [
        "7 5 -6 5 5 5 6 6 5 0 0",
        "7 90 1 0 0",
        "8 -90 1 2 0 -7 1 2 0",
        "7 1 2 0 7 8 1 2 0",
        "7 d 1 8 0",
        "8 1 0 7 3 4 0",
        "9 0 8 5 6 0",
    ];
    let steps = steps.map(String::from);
    let mut state: u64 = 1;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        usize::try_from(state >> 33).unwrap() % limit
    };
    let mut accepted = 0;
    for round in 0..300 {
        let mut bytes = if round % 2 == 0 { steps.join("\n").into_bytes() } else { binary(&steps) };
        let (from, to) = (below(bytes.len()), below(bytes.len()));
        if round % 4 < 2 {
            bytes[to] = bytes[from]
        } else {
            bytes.insert(to, bytes[from])
        }
        let is_valid = Verifier::new().unsat(SMALL.as_bytes(), &bytes[..]).is_ok();
        let (status, printed) = run_small("f p", [SMALL.as_bytes(), &bytes, b""]);
        assert!((0..=2).contains(&status), "{printed}");
        assert_eq!(status == 0, is_valid, "{}: {printed}", bytes.escape_ascii());
        accepted += usize::from(is_valid);
    }
    assert!((30..=270).contains(&accepted), "{accepted} accepted");
}

#[test]
fn it_replays_every_rule_across_batches() {
    let lines = long_certificate(|_| None);
    check(SMALL, lines.join("\n"), UNSAT);
    check(SMALL, binary(&lines), UNSAT);
    let spoilt = long_certificate(|n| (n == 20_000).then(|| "20100 -1 0 20099 0".into()));
    expect("f p", [SMALL, &spoilt.join("\n"), ""], (1, "p: step 20100 does not follow"));
}

#[test]
fn either_file_may_be_a_pipe_that_stays_open() {
    expect("f", [SMALL, &format!("{CERTIFICATE} "), ""], UNSAT);
    expect("f -", [SMALL, CERTIFICATE, ""], UNSAT);
    expect("- x", ["", SMALL, CERTIFICATE], UNSAT);
}

#[test]
fn it_has_no_flag_and_no_other_claim() {
    for wrong in ["", "-", "- -", "f p x", "f p --ignore-header", "--help", "--version"] {
        expect(wrong, [SMALL, CERTIFICATE, ""], (2, "usage: ratchet-verify-unsat FORMULA"));
    }
    expect("f p", ["p icnf\nq 0\ns UNKNOWN\n", "q 0\ns UNKNOWN\n", ""], (2, "f: line 1: "));
    expect("f p", ["p cnf 1 1\na 1 0\n1 0\n", "", ""], (2, "f: line 2: "));
}

#[test]
fn a_refusal_names_the_file_and_the_place() {
    expect("f p", [SMALL, "7 1 2 0 1 2 0\n8 x", ""], (2, "p: line 2: expected a number"));
    expect("f p", [SMALL, "a\x0e\x02", ""], (2, "p: byte 3: the file ends inside a step"));
    expect("f ab\nsent", [SMALL, "", ""], (2, "ab?sent: "));
    expect(". p", [""; 3], (2, ".: "));
}
