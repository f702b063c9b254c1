//! What needs the small limits that only unit tests have.

use crate::{Checker, Claim, ErrorKind, Input};

#[test]
fn a_full_arena_is_an_error_in_the_search_and_in_a_quantified_formula() {
    const CLAUSES: usize = 1_300_000;
    let text = format!("p cnf 8 {CLAUSES}\n{}", "1 2 3 4 5 6 7 8 0\n".repeat(CLAUSES));
    let (checker, formula) = (Checker::default(), || Input::bytes(&text));
    let errors = [
        checker.prove(formula()).err(),
        checker.cube(formula(), 1).err(),
        checker.trim(Claim::value(formula(), false), Input::bytes("")).err(),
    ];
    for error in errors.map(Option::unwrap) {
        assert_eq!(error.kind(), ErrorKind::Exhausted, "{error}");
        assert!(error.message().contains("above the limit of 8 GB"), "{error}");
    }
}
