//! `ratchet verify` takes all that `ratchet-verify` takes.

use ratchet_tests::program::Folder;
use std::collections::BTreeSet;

/// With the cubes `k`, the symmetries `s`, and a certificate for each part, of which `1.zst` is compressed.
fn square() -> Folder {
    let folder = Folder::default();
    folder.write("f", "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n").write("k", "a 1 0\na -1 0\n");
    folder.write("cover", "3 0 1 2 0\n").write("1", "6 0 5 3 4 0\n").write("2", "6 0 5 1 2 0\n");
    folder.ratchet("convert 1 -o 1.zst").says("CONVERTED");
    folder.write("s", "( 1 -1 )\n");
    folder
}

#[test]
fn each_flag_in_the_usage_of_the_verifier_is_in_the_help() {
    let flags = |text: String| {
        let words = text.split(|letter: char| letter != '-' && !letter.is_ascii_lowercase());
        BTreeSet::from_iter(words.filter(|word| word.starts_with("--")).map(String::from))
    };
    let folder = Folder::default();
    let theirs = flags(folder.verify("--help").stdout);
    let help = folder.ratchet("verify --help").stdout;
    // Only the lines that define a flag count, and not those that mention one.
    let definitions = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
    let ours =
        flags(Vec::from_iter(definitions.map(|line| line.split("  ").next().unwrap())).join(" "));
    assert!(theirs.contains("--parts") && theirs.len() >= 15, "{theirs:?}");
    assert_eq!(Vec::from_iter(theirs.difference(&ours)), [""; 0]);
}

#[test]
fn one_part_is_no_verdict_on_the_formula() {
    let folder = square();
    folder.ratchet("verify f 1.zst --cubes k --part 1").says("VERIFIED PART");
    folder
        .ratchet("verify f 1.zst --cubes k --part 2")
        .fails(1, &["1.zst: does not refute cube 2"]);
    folder.ratchet("verify f 1.zst --cubes k --part 3").fails(2, &["1 to 2"]);
    folder.ratchet("verify f 1.zst --cubes k --part 1 --claim unsat").fails(2, &["--part"]);
    folder.ratchet("verify f 1.zst --cubes k").fails(2, &["--parts"]);
}

#[test]
fn a_list_must_have_every_part() {
    let folder = square();
    let verify = |list: &str| folder.write("l", list).ratchet("verify f --cubes k --parts l -j 3");
    verify("2 2\n\n1 1.zst\r\n1 1\n1 1.zst\ncover cover").verified();
    verify("1 1.zst\ncover cover\n").fails(1, &["l: cube 2 has no certificate"]);
    verify("1 1.zst\n2 2\n").fails(1, &["l: the cover has no certificate"]);
    verify("1 1.zst\n2 2\ncover cover\n2 1\n").fails(1, &["1: does not refute cube 2"]);
    verify("1 1.zst\n2 absent\n").fails(2, &["absent"]);
    verify("1 1.zst\nall 2\n").fails(2, &["l: line 2", "\"all\""]);
}

#[test]
fn symmetries_come_before_cubes_in_both_programs() {
    let folder = square();
    // The constraint is clause 5, and the cube's unit is clause 6.
    folder.write("1", "7 0 5 6 0\n").write("2", "7 0 6 1 2 0\n");
    folder.write("l", "cover cover\n1 1\n2 2\n").write("wrong", "( 1 3 )\n");
    let ours = |words: &str| folder.ratchet(&format!("verify {words}"));
    for verify in [&ours as &dyn Fn(&str) -> _, &|words| folder.verify(words)] {
        verify("f --cubes k --parts l --symmetries s --claim unsat").verified();
        verify("f 1 --cubes k --part 1 --symmetries s").says("VERIFIED PART");
        verify("f --cubes k --parts l").fails(1, &["1: "]);
        for words in ["--parts l", "1 --part 1"] {
            let run = verify(&format!("f {words} --cubes k --symmetries wrong"));
            run.fails(1, &[": wrong: line 1: not a symmetry"]);
        }
    }
}

#[test]
fn the_printed_formulas_are_those_of_the_verifier() {
    let folder = square();
    folder.write("q", "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n");
    folder.write("a", "aag 1 1 0 1 0\n2\n3\ni0 1\no0 2\n");
    for words in ["f --print-broken s", "q --print-circuit a"] {
        let (ours, theirs) = (folder.ratchet(&format!("verify {words}")), folder.verify(words));
        assert!(theirs.stdout.starts_with("p cnf"), "{theirs:?}");
        assert_eq!((ours.status, ours.stdout), (Some(0), theirs.stdout));
    }
}
