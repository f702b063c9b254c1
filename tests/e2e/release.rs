//! What users stored with the release, and the programs that they wrote against it, keep working.
//!
//! Never make the files in `tests/stored` anew, or bend these tests to a new format: migrate.

use crate::samples::json;
use ratchet_tests::program::{Folder, program, repository};
use serde_json::Value;
use std::path::Path;

/// The values under these fields of a report may change from run to run, or from release to release.
const UNSTABLE: [&str; 9] = [
    "/timings",
    "/work",
    "/versions",
    "/core",
    "/repair",
    "/failure/message",
    "/counts/conflicts",
    "/counts/gates",
    "/counts/refuted_cubes",
];

fn copy(from: &Path, to: &Path) {
    let Ok(entries) = from.read_dir() else {
        std::fs::copy(from, to).unwrap();
        return;
    };
    std::fs::create_dir_all(to).unwrap();
    for entry in entries.map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

/// A copy of all that the release stored.
fn stored() -> Folder {
    let folder = Folder::default();
    copy(&repository().join("tests/stored/c58f0ad"), &folder.path(""));
    let large = "checkpoints/large-finished/checkpoint.data";
    folder.write(large, zstd::decode_all(&folder.read(&format!("{large}.zst"))[..]).unwrap());
    folder
}

fn table<const COLUMNS: usize>(folder: &Folder, name: &str) -> Vec<[String; COLUMNS]> {
    let row = |line: &str| Vec::from_iter(line.split('\t').map(String::from)).try_into().unwrap();
    let rows: Vec<_> = folder.text(name).lines().map(row).collect();
    assert!(rows.len() > 5, "{name}");
    rows
}

#[test]
fn checkpoints_go_on_where_they_were() {
    for threads in [1, 2] {
        let folder = stored();
        for [name, arguments, verdict, resumed] in table(&folder, "checkpoints/table.tsv") {
            let command = format!("check {arguments} -j{threads} --checkpoint checkpoints/{name}");
            let run = folder.ratchet(&command);
            assert_eq!(run.verdict(), verdict, "{name}: {}", run.stderr);
            assert!(run.stdout.contains(&resumed), "{name}: {resumed}: {}", run.stdout);
            // What today's build has added to the checkpoint opens too.
            let again = folder.ratchet(&command);
            assert_eq!((again.verdict(), &again.stderr), (verdict.as_str(), &run.stderr), "{name}");
            if verdict == "NOT VERIFIED" {
                run.fails(1, &["inputs/php3.drat: line "]);
            }
        }
    }
}

#[test]
fn a_half_finished_campaign_is_finished_without_doing_a_cube_again() {
    let folder = stored();
    let status = folder.ratchet("campaign status campaigns/half");
    assert!(status.says("UNFINISHED").stdout.contains("4 done, 1 failed, 3 pending"));
    assert!(status.stdout.contains("cube 3 failed: sh: ended with exit status: 1"));
    let receipt = folder.read("campaigns/half/receipts/0/5.json");
    let run = "campaign run inputs/php3.cnf inputs/eight.cubes --dir campaigns/half --keep";
    assert!(folder.ratchet(run).verified().stdout.contains("8 cubes, 4 of them to do"));
    assert_eq!(folder.read("campaigns/half/receipts/0/5.json"), receipt);
}

#[test]
fn finished_campaigns_keep_their_verdicts() {
    let folder = stored();
    for (name, formula, options, verdict) in [
        ("kept", "php3", "--keep", "VERIFIED UNSAT"),
        ("receipts", "php3", "--rules rat", "RECEIPTS COMPLETE"),
        ("satisfiable", "sat", "", "VERIFIED SAT"),
    ] {
        let (formula, name) = (format!("inputs/{formula}.cnf"), format!("campaigns/{name}"));
        folder.ratchet(&format!("campaign audit {name} --formula {formula}")).says(verdict);
        // With this solver, any cube that is done again fails.
        let run = format!("campaign run {formula} inputs/eight.cubes --dir {name} {options}");
        folder.ratchet(&format!("{run} --solver ./absent{{cnf}}{{proof}}")).says(verdict);
    }
}

#[test]
fn certificates_are_verified() {
    let folder = stored();
    for [arguments, verdict] in table(&folder, "certificates/table.tsv") {
        assert!(verdict.starts_with("VERIFIED"));
        folder.verify(&arguments).says(&verdict);
        folder.ratchet(&format!("verify {arguments}")).says(&verdict);
    }
}

/// A proof of a broken formula is of use only while the constraints stay the same.
#[test]
fn symmetries_are_broken_as_before() {
    let folder = stored();
    folder.ratchet("break-symmetries inputs/square.cnf inputs/square.sym -o b").says("BROKEN");
    assert_eq!(folder.text("b"), folder.text("certificates/broken.cnf"));
}

/// Every field of `old` is in `new`, with the same type and, unless it is unstable, the same value.
fn assert_kept(old: &Value, new: &Value, report: &str, field: &str) {
    if let Value::Object(fields) = old {
        for (name, value) in fields {
            let kept = new.get(name).unwrap_or_else(|| panic!("{report}: {field}/{name} is gone"));
            assert_kept(value, kept, report, &format!("{field}/{name}"));
        }
    } else if UNSTABLE.iter().any(|unstable| field.starts_with(unstable)) {
        assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{report}: {field}");
    } else {
        assert_eq!(old, new, "{report}: {field}");
    }
}

#[test]
fn reports_keep_every_field() {
    let folder = stored();
    for [name, command] in table(&folder, "reports/table.tsv") {
        folder.ratchet(&format!("{command} --json new.json"));
        let old = json(&folder, &format!("reports/{name}.json"));
        assert_kept(&old, &json(&folder, "new.json"), &name, "");
    }
}

#[test]
fn every_flag_is_still_offered() {
    let folder = stored();
    let flags: Vec<[String; 4]> = table(&folder, "flags.tsv");
    for rows in flags.chunk_by(|a, b| a[0] == b[0]) {
        let command = &rows[0][0];
        let (name, subcommand) = command.split_once(' ').unwrap_or((command, ""));
        let help = folder.run(program(name), &format!("{subcommand} -h"), b"").stdout;
        for [_, flag, value, choices] in rows {
            let offers = |line: &&str| {
                line.trim_start().starts_with('-')
                    && line.split([' ', ',']).take(9).any(|word| word == flag)
            };
            let line = help.lines().find(offers).unwrap_or_else(|| panic!("{command} {flag}"));
            if name == "ratchet" {
                let usage = line.trim_start().split("  ").next().unwrap();
                assert_eq!(usage.contains('<'), !value.is_empty(), "{command}: {line}");
            }
            assert!(choices.split(", ").all(|choice| line.contains(choice)), "{command}: {line}");
        }
    }
}
