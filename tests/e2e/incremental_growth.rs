//! The work on an incremental run grows like its queries. The tests count work, and do not time it.

use crate::samples::json;
use ratchet_tests::formula::line;
use ratchet_tests::program::Folder;

/// Four times the size may cost five times the work.
fn assert_linear(proof_of: impl Fn(i32) -> String) {
    let [small, large] = [1000, 4000].map(|size| {
        let folder = Folder::with("", format!("p idrup\n{}", proof_of(size)));
        folder.ratchet("check p -j1 --json j").says("VERIFIED ANSWERS");
        json(&folder, "j")["work"]["total"].as_u64().unwrap()
    });
    assert!(large < 5 * small, "{small} ticks, and then {large}");
}

/// These lines for each of so many variables, from 2 on.
fn for_selectors(count: i32, lines: impl Fn(i32) -> String) -> String {
    (2..count + 2).map(lines).collect()
}

/// Each selector implies both values of the variable 1.
fn clashes(count: i32) -> String {
    for_selectors(count, |it| format!("i -{it} 1 0\ni -{it} -1 0\n"))
}

#[test]
fn queries_that_share_a_variable() {
    let query = |it| format!("q {it} 0\ns UNSATISFIABLE\nu {it} 0\n");
    assert_linear(|count| clashes(count) + &for_selectors(count, query));
}

#[test]
fn queries_that_share_a_variable_and_learn_a_lemma() {
    let query = |it| format!("q {it} 0\nl -{it} 0\ns UNSATISFIABLE\nu {it} 0\n");
    assert_linear(|count| clashes(count) + &for_selectors(count, query));
}

#[test]
fn satisfiable_queries() {
    let query = |it| format!("i 1 {it} 0\nq {it} 0\ns SATISFIABLE\nm 1 {it} 0\n");
    assert_linear(|count| for_selectors(count, query));
}

#[test]
fn a_large_core() {
    assert_linear(|count| {
        let core = line(&Vec::from_iter(1..=count));
        let clause = line(&Vec::from_iter(-count..0));
        format!("i {clause}q {core}s UNSATISFIABLE\nu {core}")
    });
}
