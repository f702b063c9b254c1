//! The certificate's syntax, and the rules.

use crate::{CERTIFICATE, SMALL, UNSAT, VALID, case, check, expect, run};

#[test]
fn the_conformance_cases() {
    let table = include_str!("../../../tests/cases/expected.tsv");
    for row in table
        .lines()
        .map(|row| row.split('\t').collect::<Vec<_>>())
        .filter(|row| row[1].ends_with(".lrat"))
    {
        let [formula, certificate] = case(row[1]);
        let (status, printed) = run("f p", [&formula, &certificate, b""]);
        let expected = ["accept", "reject", "error"].iter().position(|word| *word == row[2]);
        assert!(
            expected == usize::try_from(status).ok() && !printed.contains("internal"),
            "{}: {printed}",
            row[1]
        );
    }
}

#[test]
fn a_refusal_names_the_step_its_place_and_the_hint() {
    for (name, message) in [
        ("h_hint_two_open_first", "p: line 1: step 4: hint 1 is not unit"),
        ("h_hint_deleted", "p: line 3: step 3: hint 1 is deleted or was never added"),
        ("h_hint_is_self", "step 2: hint 2 is deleted or was never added"),
        (
            "h_empty_clause_no_conflict",
            "line 3: step 8: no conflict after hint 5, and the empty clause",
        ),
        ("h_rat_skips_middle", "step 5: no conflict before any hint, and no group for clause 2"),
        (
            "h_rat_candidate_is_lemma",
            "step 3: no conflict before any hint, and no group for clause 2",
        ),
        ("h_rat_group_no_conflict", "step 4: the group of candidate 2 has no conflict"),
        ("h_pr_contradictory_witness", "step 5: the witness gives a variable two values"),
        ("h_sr_pivot_remapped", "step 3: no conflict before any hint, and no group for clause 3"),
    ] {
        let [formula, certificate] = case(name);
        check(formula, certificate, (1, message));
    }
    check(SMALL, b"a\x0e\x02\x04\0\x02\x04\0a\x10\0\x0e\x7e\0", (1, "byte 8: step 8: hint 7"));
    check(SMALL, [&b"d\0".repeat(40_000)[..], b"a\x10\0\0"].concat(), (1, "byte 80000: step 8"));
}

#[test]
fn a_malformed_certificate_is_named_with_its_place() {
    for (certificate, message) in [
        (&b"7 1 2 0 1 2 0\n8 1 x 0"[..], "line 2: expected a number, found 'x'"),
        (b"7 1 2x 0", "line 1: expected a number, found 'x'"),
        (b"7 1 - 0", "expected a number, found ' '"),
        (b"7 1 -0 0", "-0 is not a number"),
        (b"-7 1 0 0", "an id must be positive"),
        (b"0 1 0 0", "an id must be positive"),
        (b"7 d -1 -3 0", "an id must be positive"),
        (b"7 2147483647 0 0", "variable 2147483647 is above the limit"),
        (b"7 1 1 1 2 0 0", "half a pair"),
        (b"9223372036854775808 1 0 0", "number too large"),
        (b"\n\xbb\xbb", "expected a number"),
        (b"d\x02\0x", "byte 3: expected a binary step, found 'x'"),
        (b"d\xff\xff\xff\xff\xff\xff\xff\xff\xff\x02\0", "number too large"),
        (b"d\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\0", "number too large"),
        (b"d\x01\0\0\0\0", "-0 is not a number"),
    ] {
        check(SMALL, certificate, (2, message));
    }
}

#[test]
fn numbers_of_every_length_are_decoded() {
    let varint = |mut code: u64| {
        let mut bytes = Vec::new();
        while code >= 0x80 {
            bytes.push(code.to_le_bytes()[0] | 0x80);
            code >>= 7;
        }
        [bytes, vec![code.to_le_bytes()[0]]].concat()
    };
    for id in [64, 0x1FFF, 0x2000, 0xA_BCDE, 0x7FF_FFFF, 0x123_4567, 0x800_0000, (1 << 63) - 1] {
        let id = varint(2 * id);
        check(
            SMALL,
            [
                b"a",
                &id[..],
                b"\x02\x04\0\x02\x04\0a\x10\x02\0",
                &id,
                b"\x06\x08\0a\x12\0\x10\x0a\x0c\0",
            ]
            .concat(),
            UNSAT,
        );
    }
    check(SMALL, b"\x03\x0e\x02\x04\0\x02\x04\0\x04\x0e\x02\0\x03\x10\x02\0\x0e\x06\x08\0\x03\x12\0\x10\x0a\x0c\0", UNSAT);
    check(SMALL, format!("\u{FEFF}s solving\n{}", CERTIFICATE.replace('\n', "\r\n")), UNSAT);
}

#[test]
fn ids_may_be_huge_or_reused_and_variables_new() {
    let huge = i64::MAX;
    check(SMALL, format!("{huge} 1 2 0 1 2 0\n{huge} 1 0 {huge} 3 4 0\n1 0 {huge} 5 6 0\n"), UNSAT);
    check(SMALL, "7 1 2 0 1 2 0\n7 d 1 2 99 0\n2 1 0 7 3 4 0\n1 0 2 5 6 0\n", UNSAT);
    check(
        SMALL,
        "7 2147483646 0 0\n8 -5 0 0\n9 6 0 0\n10 -2147483646 5 0 -7 0\n",
        (1, "step 10: the group of candidate 7"),
    );
    check(
        "p cnf 1 1\n1 0\n",
        "2 -2 0 0\n3 3 -1 0 0\n4 3 0 1 3 0\n5 -3 2 0 0\n",
        (1, "step 5: no conflict before any hint"),
    );
}

#[test]
fn a_hint_may_repeat_its_open_literal_or_be_satisfied() {
    check("p cnf 3 4\n1 1 2 1 0\n-1 3 0\n-3 0\n-2 0\n", "5 0 4 1 2 3 0\n", UNSAT);
    check("p cnf 3 3\n1 0\n2 1 3 0\n-1 0\n", "4 0 1 2 3 0\n", UNSAT);
    check("p cnf 2 2\n1 1 2 0\n-2 0\n", "3 0 1 2 0\n", (1, "hint 1 is not unit"));
}

#[test]
fn groups_are_replayed_where_they_matter() {
    let formula = "p cnf 4 4\n1 2 3 0\n1 2 -3 0\n-4 1 0\n4 -1 0\n";
    // This witness maps the new clause 4 to the clause 1 2, which takes hints.
    check("p cnf 4 2\n1 3 0\n1 -3 0\n", "3 4 4 4 4 1 0 -3 1 2 0\n", VALID);
    check(
        "p cnf 4 2\n1 3 0\n1 -3 0\n",
        "3 4 4 4 4 1 0 -3 1 0\n",
        (1, "the group of candidate 3 has no conflict"),
    );
    check("p cnf 5 3\n-2 -5 3 0\n3 4 0\n3 -4 0\n", "4 1 1 2 5 0 -1 2 3 0\n", VALID);
    // The step may reuse a deleted id, and an unknown id's group is not its own.
    check("p cnf 4 3\n1 3 0\n1 -3 0\n2 0\n", "3 d 3 0\n3 4 4 4 4 1 0 -3 1 2 -99 0\n", VALID);
    // Groups of clauses that are dead, unknown or unchanged are ignored, hints and all.
    check(formula, "5 d 4 0\n5 5 0 -4 9 -99 9 -1 9 0\n", VALID);
    check("p cnf 2 1\n1 2 0\n", "2 1 1 2 2 0 0\n", VALID);
    check("p cnf 2 1\n1 2 0\n", "2 3 3 3 1 2 2 1 0 -1 1 0\n", VALID);
    check("p cnf 2 1\n1 2 0\n", "2 3 3 3 1 2 1 -2 0 0\n", (1, "two values"));
}

#[test]
fn candidates_stay_complete_through_deletion_and_reuse() {
    // The churn outlasts several rebuilds of the index; only the last clause with 9 stays live.
    let churn: String = (7..3000).map(|id| format!("{id} 9 10 0 0\n{id} d {id} 0\n")).collect();
    let end = "4000 -9 0 0\n4000 d 4000 0\n4001 9 10 0 0\n4002 -9 0 0\n";
    check(
        SMALL,
        churn + end,
        (1, "step 4002: no conflict before any hint, and no group for clause 4001"),
    );
    check("p cnf 5000 2\n4000 0\n1 5000 0\n", "3 -4000 0 0\n", (1, "no group for clause 1"));
}

#[test]
fn rules_are_capped() {
    let rules = ["rup", "rat", "pr", "sr"];
    for (weakest, name) in ["h_text", "h_rat_binary", "h_pr", "h_sr"].into_iter().enumerate() {
        let ([formula, certificate], needs) =
            (case(name), format!("needs --rules {}", rules[weakest]));
        for (cap, rule) in rules.into_iter().enumerate() {
            expect(
                &format!("f p --rules {rule}"),
                [&formula, &certificate, b""],
                if cap < weakest { (1, &needs) } else { UNSAT },
            );
        }
    }
}

/// The reader finds most ids by their low bits, in a table that grows with the live clauses.
#[test]
fn ids_that_share_their_low_bits_stay_apart() {
    let [first, second, third] = [1, 2, 3].map(|high: u64| (high << 40) + 1);
    let filler: String = (10..80_000).map(|id| format!("{id} 1 2 0 1 2 0\n")).collect();
    let start = format!("{first} 1 2 0 1 2 0\n{second} 1 2 0 {first} 0\n{filler}");
    let end = |hint: u64| format!("{third} 1 0 {hint} 3 4 0\n9 0 {third} 5 6 0\n");
    check(SMALL, format!("{start}{}", end(first)), UNSAT);
    check(SMALL, format!("{start}9 d {first} 0\n{}", end(second)), UNSAT);
    check(SMALL, format!("{start}9 d {first} 0\n{}", end(first)), (1, "is deleted"));
}

#[test]
fn an_xor_step_is_named() {
    for certificate in [&b"7 1 2 0 1 2 0\ni x 1 1 0 7 0\n"[..], b"d\x02\0xi\x02\x02\0\x04\0"] {
        check(SMALL, certificate, (2, "XOR step (XLRUP), use `ratchet check`"));
    }
}

/// The reader keeps the latest ids in a window. These strides fill it, and jump past it.
#[test]
fn ids_stay_known_or_deleted_however_far_they_count() {
    for stride in [250, 300] {
        let id = |step: u64| 7 + stride * step;
        let mut chain = format!("{} 1 2 0 1 2 0\n", id(0));
        for step in 1..10_000 {
            chain += &format!("{} 1 2 0 {} 0\n", id(step), id(step - 1));
        }
        chain += &format!("0 d {} {} 0\n", id(1), id(9_998));
        let citing = |step| format!("{chain}8 1 0 {} 3 4 0\n9 0 8 5 6 0\n", id(step));
        for live in [0, 9_999] {
            check(SMALL, citing(live), UNSAT);
        }
        for deleted in [1, 9_998] {
            check(SMALL, citing(deleted), (1, "step 8"));
        }
    }
}
