//! The conformance cases: tiny pairs, each a trap that some checker falls into.

use crate::samples::case;
use ratchet_tests::program::repository;

fn run_all(extension: &str, commands: &[&str]) {
    let table = std::fs::read_to_string(repository().join("tests/cases/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split('\t').collect()).collect();
    let rows: Vec<_> = rows.iter().filter(|row| row[1].ends_with(extension)).collect();
    assert!(rows.len() > 40);
    for row in rows {
        let folder = case(row[1]);
        for command in commands {
            let run =
                if *command == "f p" { folder.verify(command) } else { folder.ratchet(command) };
            let context = format!("{} with {command:?}: {}\n{}", row[1], row[3], run.stderr);
            assert_eq!(run.accepts(), row[2] == "accept", "{context}");
            assert!(row[2] == "accept" || !run.stderr.is_empty(), "{context}");
            assert!(row[2] != "error" || run.status == Some(2), "{context}");
        }
    }
}

#[test]
fn proofs_on_each_engine() {
    run_all(".drat", &["check f p -j1", "check f p --engine lanes", "check f p -j3 --grain 1"]);
}

#[test]
fn proofs_in_other_modes() {
    run_all(".drat", &["check f p -j2", "check f p --optimize", "check f p --stretch 1"]);
}

#[test]
fn certificates() {
    run_all(".lrat", &["f p", "verify f p"]);
}
