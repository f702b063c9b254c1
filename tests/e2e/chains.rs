//! `prove` and `cube` on long chains of implications. The tests count work, and do not time it.

use crate::samples::json;
use ratchet_tests::formula::Formula;
use ratchet_tests::program::Folder;

const LINKS: i32 = 40_000;

/// Each variable implies the next by two clauses, so no link propagates before the one before it
/// has been found. The first variable is true and the last false.
fn chain() -> Folder {
    let link = |var: i32| [1, -1].map(|sign| vec![-var, var + 1, sign * (LINKS + 1 + var)]);
    let clauses = (1..=LINKS).flat_map(link).chain([vec![1], vec![-LINKS - 1]]).collect();
    Folder::with(Formula { variables: 2 * LINKS + 1, clauses }.dimacs(), "")
}

#[test]
fn the_rules_finish_a_chain_and_leave_the_search_no_conflict_for_each_link() {
    let folder = chain();
    folder.ratchet("prove f --json r").verified();
    assert!(json(&folder, "r")["counts"]["conflicts"].as_u64().unwrap() < 100);
}

#[test]
fn lookahead_splits_before_it_has_made_a_pass_for_each_link() {
    let folder = chain();
    folder.ratchet("cube f --depth 1 -o c").says("CUBED");
    let variable = folder.text("c").split_whitespace().nth(1).unwrap().to_string();
    assert_eq!(folder.text("c"), format!("a {variable} 0\na -{variable} 0\n"));
}
