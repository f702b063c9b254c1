//! Certificates of many batches, at many numbers of threads.

use crate::{SMALL, UNSAT, expect};
use ratchet_verify::Verifier;

const STEPS: u64 = 30_000;

/// A valid step of each rule in turn, with ids that recur and deletions that trail behind.
/// Clause 100 + n is always (1 2), by way of the one before.
pub fn long_certificate(spoil: impl Fn(u64) -> Option<String>) -> Vec<String> {
    let mut lines = vec!["100 1 2 0 1 2 0".to_string()];
    for n in 1..=STEPS {
        let [a, b] = [10 + 2 * n, 11 + 2 * n];
        let witnessed = match n % 4 {
            0 => format!("7 {a} -1 0 0"),
            1 => format!("8 {a} {b} {a} {b} 0 0"),
            2 => format!("9 {a} -{b} {a} {a} {a} {b} {b} {a} 0 0"),
            _ => format!("7 d 7 {} 0", 97 + n),
        };
        lines.push(witnessed);
        lines.push(spoil(n).unwrap_or(format!("{} 1 2 0 {} 0", 100 + n, 99 + n)));
    }
    lines.push(format!("8 1 0 {} 3 4 0", 100 + STEPS));
    lines.push("9 0 8 5 6 0".into());
    lines
}

pub fn binary(lines: &[String]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for line in lines {
        let deleted = line.split_once(" d ").map(|(_, ids)| ids);
        bytes.push(if deleted.is_some() { b'd' } else { b'a' });
        for word in deleted.unwrap_or(line).split(' ') {
            let digits = word.trim_start_matches('-');
            let mut code = 2 * digits.parse::<u64>().unwrap() + u64::from(digits != word);
            while code >= 0x80 {
                bytes.push(code.to_le_bytes()[0] | 0x80);
                code >>= 7;
            }
            bytes.push(code.to_le_bytes()[0]);
        }
    }
    bytes
}

/// The refusal, which must be the same at every number of threads.
fn outcome(certificate: &[u8]) -> Option<String> {
    let outcomes = [1, 2, 5, 16].map(|threads| {
        let result = Verifier::new().threads(threads).unsat(SMALL.as_bytes(), certificate);
        result.err().map(|refusal| refusal.to_string())
    });
    assert!(outcomes.iter().all(|other| *other == outcomes[0]), "{outcomes:?}");
    outcomes[0].clone()
}

#[test]
fn every_rule_is_replayed_across_batches() {
    let lines = long_certificate(|_| None);
    assert_eq!(outcome(lines.join("\n").as_bytes()), None);
    assert_eq!(outcome(&binary(&lines)), None);
    expect("f p --threads 3", [SMALL.as_bytes(), &binary(&lines), b""], UNSAT);
}

#[test]
fn the_first_bad_step_is_the_one_reported() {
    for first in [1, 4095, 4096, 17_001, STEPS] {
        // Later steps are bad too, in ways that are quicker to find.
        let lines = long_certificate(|n| match n {
            _ if n == first => Some(format!("{} -1 0 {} 0", 100 + n, 101 + n)),
            _ if n > first => Some(format!("{} 1 0 -0 0", 100 + n)),
            _ => None,
        });
        let cause = format!("step {}: hint {} is deleted or was never", 100 + first, 101 + first);
        let in_text = outcome(lines.join("\n").as_bytes()).unwrap();
        assert!(in_text.starts_with(&format!("line {}: {cause}", 2 * first + 1)), "{in_text}");
        assert!(outcome(&binary(&lines)).unwrap().contains(&cause));
    }
}

#[test]
fn a_step_sees_the_clauses_of_its_own_time() {
    for (steps, refusal) in [
        // The candidate is deleted later, added later, or deleted just before.
        (
            "7 5 0 0\n8 -5 0 0\n8 d 7 0",
            "step 8: no conflict before any hint, and no group for clause 7",
        ),
        ("7 -5 0 0\n7 d 7 0\n8 5 0 0", "without the empty clause"),
        // An id means its clause of the moment.
        ("7 1 2 0 1 2 0\n8 1 2 0 7 0\n7 5 6 0 0\n9 1 2 0 7 0", "step 9: hint 7 is not unit"),
        ("7 1 2 0 1 2 0\n7 d 7 0\n8 1 2 0 7 0\n7 1 2 0 1 2 0", "step 8: hint 7 is deleted"),
        // Nothing but its failure shows that this step needs the index.
        (
            "7 5 -1 -3 -4 0 6 0\n8 6 1 2 0 1 0\n9 -6 3 0 5 0",
            "after hint 5, and no group for clause 8",
        ),
    ] {
        let printed = outcome(steps.as_bytes()).unwrap();
        assert!(printed.contains(refusal), "{steps}: {printed}");
    }
}

#[test]
fn hints_are_decoded_wherever_buffers_and_blocks_end() {
    // Numbers of every length, in lists that are longer than a buffer. All but the last are ignored.
    let groups: String = (0..40_000).map(|n| format!("-{} ", 1000 + (1_u64 << (n % 62)))).collect();
    let lines = |last: &str| ["7 5 1 2 0 0".into(), format!("8 -5 0 {groups}{last}0")];
    for (last, refusal) in [("-7 1 2 ", "without the empty clause"), ("-7 1 ", "candidate 7")] {
        for certificate in [lines(last).join("\n").into_bytes(), binary(&lines(last))] {
            assert!(outcome(&certificate).unwrap().contains(refusal));
        }
    }
    // A number may be padded with a zero byte, which does not end the list.
    let padded = b"a\x0e\x02\x04\0\x82\0\x04\x80\0a\x10\x02\0\x0e\x06\x08\0a\x12\0\x10\x0a\x0c\0";
    assert_eq!(outcome(padded), None);
    for (hints, cause) in [
        ("1-2", "found '-'"),
        ("1 - 2", "found ' '"),
        ("1 -0 2", "-0 is not"),
        ("9223372036854775808", "too large"),
    ] {
        assert!(outcome(format!("7 1 2 0 {hints} 0\n").as_bytes()).unwrap().contains(cause));
    }
    assert!(
        outcome(b"a\x0e\x02\0\xff\xff\xff\xff\xff\xff\xff\xff\xff\x02\0")
            .unwrap()
            .contains("too large")
    );
}
