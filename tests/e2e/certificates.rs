//! What the two programs must agree on: formulas, and the portable form. And the verifier's size.

use crate::samples::{case, medium};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::{Folder, repository};
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn a_malformed_formula_is_refused_by_both_programs() {
    for (formula, line) in [
        ("", 1),
        ("p dnf 1 1\n0\n", 1),
        ("p cnf -1 1\n0\n", 1),
        ("p cnf 2 2\n1 0\n1-2 0\n", 3),
        ("p cnf 2 2\n1 0\n-0\n", 3),
        ("p cnf 2 1\n0\ne 1 2 0\n", 3),
        ("p cnf 2 2\n0\n1 2", 3),
        ("p cnf 2 2\n0\n1 2\n%\n0\n", 4),
        ("p cnf 2 1\n0\np cnf 2 1\n", 3),
        ("p cnf 2000000000 1\n2000000000 0\n", 2),
        ("p cnf 2000000000 2000000000\n0\n", 1),
    ] {
        let (folder, place) = (Folder::with(formula, ""), format!("f: line {line}: "));
        folder.verify("f p").fails(2, &[&place]);
        folder.ratchet("trim f p -o c").fails(2, &[&place]);
    }
}

#[test]
fn the_verifier_depends_on_its_kernel_alone() {
    let lock = std::fs::read_to_string(repository().join("Cargo.lock")).unwrap();
    let dependencies = |name: &str| {
        let own = lock.split("[[package]]").find(|own| own.contains(&format!("name = {name:?}")));
        own.unwrap().split_once("dependencies = ").map(|(_, list)| list.trim().to_owned())
    };
    assert_eq!(dependencies("ratchet-kernel"), None);
    assert_eq!(dependencies("ratchet-verify").unwrap(), "[\n \"ratchet-kernel\",\n]");
}

/// Replays a text certificate, and insists on the rules of `format-spec/portable.md` for RUP steps.
fn assert_portable(formula: &Formula, certificate: &str) {
    let mut live: BTreeMap<i32, Vec<i32>> = (1..).zip(formula.clauses.clone()).collect();
    let (mut last, mut cited, mut deleted_at) =
        (formula.clauses.len() as i32, BTreeMap::new(), BTreeMap::new());
    for line in certificate.lines() {
        let numbers: Vec<i32> =
            line.split(' ').filter(|word| *word != "d").map(|word| word.parse().unwrap()).collect();
        let lists: Vec<&[i32]> = numbers[1..].split(|number| *number == 0).collect();
        if line.contains('d') {
            assert_eq!(numbers[0], last);
            lists[0].iter().for_each(|id| {
                assert!(live.remove(id).is_some() && deleted_at.insert(*id, last).is_none())
            });
            continue;
        }
        last += 1;
        let mut falses: BTreeSet<i32> = lists[0].iter().copied().collect();
        assert_eq!((numbers[0], falses.len()), (last, lists[0].len()));
        for (at, hint) in lists[1].iter().enumerate() {
            let open: Vec<i32> =
                live[hint].iter().copied().filter(|lit| !falses.contains(lit)).collect();
            assert_eq!(open.len(), usize::from(at + 1 < lists[1].len()), "{line}");
            assert!(open.iter().all(|unit| falses.insert(-unit)), "{line}");
            cited.insert(*hint, last);
        }
        live.insert(last, lists[0].to_vec());
    }
    assert!(live.remove(&last).unwrap().is_empty());
    assert!(live.keys().all(|id| cited[id] == last));
    assert!(
        deleted_at
            .iter()
            .all(|(id, at)| *at == cited.get(id).copied().unwrap_or(formula.clauses.len() as i32))
    );
}

#[test]
fn certificates_are_in_the_portable_form() {
    let cases =
        ["p_cnf_duplicate_literals", "p_tautologies", "p_reason_deleted", "p_cnf_has_empty_clause"];
    for folder in cases.map(|name| case(&format!("{name}.drat"))).into_iter().chain([medium()]) {
        for engine in ["watch", "lanes"] {
            folder.ratchet(&format!("trim f p -o c --text --engine {engine}")).says("TRIMMED");
            assert_portable(&Formula::parse(&folder.text("f")), &folder.text("c"));
        }
    }
}
