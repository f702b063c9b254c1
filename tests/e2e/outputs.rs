//! Cores, lemmas, traces, compressed files and reports.

use crate::samples::{SMALL, SMALL_PROOF, case, json, medium, sha256, solve};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::{Folder, repository};
use std::collections::{BTreeSet, HashMap};

#[test]
fn the_core_is_an_unsatisfiable_subset_that_the_lemmas_refute() {
    let mut formula = Formula::pigeonhole(6);
    let needed = formula.clauses.clone();
    formula.clauses.extend([vec![50, 51], vec![-50, 1]]);
    formula.variables = 51;
    let folder = Folder::with(formula.dimacs(), format!("52 51 0\n{}", solve(&formula).unwrap()));
    folder.ratchet("check f p --core core --lemmas lemmas --text").verified();
    assert_eq!(Formula::parse(&folder.text("core")).clauses, needed);
    assert!(!folder.text("lemmas").contains("52 51"));
    for formula in ["f", "core"] {
        folder.ratchet(&format!("check {formula} lemmas --forward --strict-deletions")).verified();
    }
}

#[test]
fn lemmas_keep_their_pivots_and_witnesses() {
    for name in
        ["p_rat_pivot_not_first.drat", "p_pr.drat", "h_sr.lrat", "p_cnf_duplicate_literals.drat"]
    {
        let folder = case(name);
        folder.ratchet("trim f p --lemmas lemmas").says("TRIMMED");
        folder.ratchet("check f lemmas --forward").verified();
    }
}

#[test]
fn each_trace_line_resolves_from_its_antecedents() {
    let folder = medium();
    folder.ratchet("trim f p --trace t").says("TRIMMED");
    let (mut clauses, mut last) = (HashMap::<i32, BTreeSet<i32>>::new(), 0);
    for line in folder.text("t").lines() {
        let numbers: Vec<i32> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let lists: Vec<&[i32]> = numbers[1..].split(|number| *number == 0).collect();
        let resolve = |so_far: BTreeSet<i32>, next: BTreeSet<i32>| {
            let pivot = *next.iter().find(|lit| so_far.contains(&-**lit)).unwrap();
            so_far.union(&next).copied().filter(|lit| lit.abs() != pivot.abs()).collect()
        };
        let resolvent = lists[1].iter().rev().map(|id| clauses[id].clone()).reduce(resolve);
        last = numbers[0];
        clauses.insert(last, lists[0].iter().copied().collect());
        assert!(resolvent.is_none_or(|resolvent| resolvent.is_subset(&clauses[&last])), "{line}");
    }
    assert!(clauses.len() > 1000 && clauses[&last].is_empty());
}

#[test]
fn optimizing_shrinks_the_core() {
    let folder = medium();
    let [once, optimized] = ["", "--optimize"].map(|option| {
        folder.ratchet(&format!("check f p --json r {option}")).verified();
        json(&folder, "r")["core"]["lemmas"].as_u64().unwrap()
    });
    assert!(optimized < once, "{optimized} {once}");
}

#[test]
fn outputs_are_compressed_by_name() {
    for (end, magic) in [
        ("gz", &b"\x1f\x8b"[..]),
        ("xz", b"\xfd7zXZ"),
        ("zst", b"\x28\xb5\x2f\xfd"),
        ("bz2", b"BZh"),
        ("lzma", b"\x5d\0\0"),
        ("lz4", b"\x04\x22\x4d\x18"),
    ] {
        let folder = Folder::with(SMALL, SMALL_PROOF);
        folder
            .ratchet(&format!(
                "check f p -o c.{end} --core k.{end} --lemmas l.{end} --json r.{end}"
            ))
            .verified();
        assert!(
            ["c", "k", "l", "r"]
                .iter()
                .all(|name| folder.read(&format!("{name}.{end}")).starts_with(magic))
        );
        folder.ratchet(&format!("verify f c.{end}")).verified();
        folder.ratchet(&format!("check k.{end} l.{end}")).verified();
    }
}

#[test]
fn the_report_holds_the_verdict_and_the_inputs_hashes() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.ratchet("convert p -o p.gz").says("CONVERTED");
    assert_eq!(folder.ratchet("check f p.gz --json r -q -o c").stdout, "s VERIFIED UNSAT\n");
    let hash = |name: &str| sha256(&folder.read(name));
    let report = json(&folder, "r");
    assert_eq!(
        (&report["schema_version"], &report["verdict"]),
        (&1.into(), &"VERIFIED UNSAT".into())
    );
    assert_eq!(report["inputs"]["formula"]["sha256"], hash("f"));
    assert_eq!(report["inputs"]["proof"]["sha256"], hash("p.gz"));
    assert_eq!((&report["counts"]["lemmas"], &report["core"]["clauses"]), (&3.into(), &6.into()));
    folder.ratchet("verify f c --json r").verified();
    assert_eq!(json(&folder, "r")["inputs"]["certificate"]["sha256"], hash("c"));
}

#[test]
fn the_report_tells_of_a_failure_and_has_no_undocumented_field() {
    let schema = std::fs::read_to_string(repository().join("format-spec/report.md")).unwrap();
    let folder = case("p_false_unit.drat");
    folder.ratchet("check f p --json r").fails(1, &[]);
    let failed = json(&folder, "r");
    assert_eq!(
        (&failed["exit_status"], &failed["failure"]["kind"]),
        (&1.into(), &"not_proved".into())
    );
    assert_eq!((&failed["failure"]["file"], &failed["failure"]["line"]), (&"p".into(), &1.into()));
    let run = Folder::with(SMALL, SMALL_PROOF).ratchet("check f p --json -");
    let mut values = vec![failed, serde_json::from_str(&run.stdout).unwrap()];
    while let Some(value) = values.pop() {
        for (key, value) in value.as_object().into_iter().flatten() {
            assert!(schema.contains(&format!("`{key}`")), "{key}");
            values.push(value.clone());
        }
    }
}

#[test]
fn an_output_replaces_no_input_and_no_other_output() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    std::fs::hard_link(folder.path("p"), folder.path("link")).unwrap();
    for clash in ["-o f", "-o ./p", "--core link", "--json p"] {
        folder.ratchet(&format!("check f p {clash}")).fails(2, &["never replaces an input"]);
    }
    folder.ratchet("check f p -o c --core ./c").fails(2, &["two outputs"]);
    folder.ratchet("check f p -o absent/c").fails(2, &["absent/c: "]);
    folder.ratchet("convert p -o p").fails(2, &["never replaces an input"]);
    assert_eq!((folder.text("f"), folder.text("p")), (SMALL.into(), SMALL_PROOF.into()));
    assert_eq!(folder.files(), ["f", "link", "p"]);
}

#[test]
fn a_failed_run_leaves_old_outputs_alone() {
    let folder = case("p_false_unit.drat");
    folder.write("c", "old").ratchet("check f p -o c --core k").fails(1, &[]);
    folder.write("p", "1 2 0\n1 x").ratchet("convert p -o c").fails(2, &["p: line 2"]);
    assert_eq!(
        (folder.text("c").as_str(), folder.files()),
        ("old", ["c", "f", "p"].map(String::from).into())
    );
}

#[test]
fn the_lemmas_refute_the_core_of_a_formula_that_repeats_its_clauses() {
    let mut formula = Formula::parse(SMALL);
    formula.clauses.extend_from_within(..);
    let folder = Folder::with(formula.dimacs(), SMALL_PROOF);
    folder.ratchet("check f p --core k --lemmas l").verified();
    folder.ratchet("check k l").verified();
    folder.ratchet("check f l").verified();
    folder.ratchet("check f p --core k").verified();
    assert_eq!(Formula::parse(&folder.text("k")).clauses.len(), 6);
}
