//! What users stored with the releases, and the programs that they wrote against them, keep working.
//!
//! Never make the files in `tests/stored` anew, or bend these tests to a new format: migrate.

#[allow(dead_code)]
#[path = "../stored/ed8db7f/items/ratchet.rs"]
mod trimmer_items;
#[allow(dead_code)]
#[path = "../stored/ed8db7f/items/ratchet_verify.rs"]
mod verifier_items;

use crate::samples::json;
use ratchet_tests::program::{Folder, Run, program, repository};
use serde_json::Value;

const RELEASES: [&str; 2] = ["c58f0ad", "ed8db7f"];

/// The values under these fields of a report may change from run to run, or from release to release.
const UNSTABLE: [&str; 11] = [
    "/outputs/0/sha256",
    "/outputs/0/bytes",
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

/// A copy of all that a release stored.
fn stored(release: &str) -> Folder {
    let folder = Folder::copy_of(&repository().join("tests/stored").join(release));
    let large = "checkpoints/large-finished/checkpoint.data";
    if let Ok(packed) = std::fs::read(folder.path(&format!("{large}.zst"))) {
        folder.write(large, zstd::decode_all(&packed[..]).unwrap());
    }
    folder
}

/// The verdict of a run that may print failed assumptions too.
fn s_line(run: &Run) -> &str {
    run.stdout.lines().find_map(|line| line.strip_prefix("s ")).expect("an s line")
}

fn table<const COLUMNS: usize>(folder: &Folder, name: &str) -> Vec<[String; COLUMNS]> {
    let row = |line: &str| Vec::from_iter(line.split('\t').map(String::from)).try_into().unwrap();
    let rows: Vec<_> = folder.text(name).lines().map(row).collect();
    assert!(rows.len() > 5, "{name}");
    rows
}

#[test]
fn checkpoints_go_on_where_they_were() {
    for (folder, threads) in [1, 2].into_iter().flat_map(|j| RELEASES.map(|it| (stored(it), j))) {
        for [name, arguments, verdict, resumed] in table(&folder, "checkpoints/table.tsv") {
            let command = format!("check {arguments} -j{threads} --checkpoint checkpoints/{name}");
            let run = folder.ratchet(&command);
            assert_eq!(s_line(&run), verdict, "{name}: {}", run.stderr);
            assert!(run.stdout.contains(&resumed), "{name}: {resumed}: {}", run.stdout);
            // What today's build has added to the checkpoint opens too.
            let again = folder.ratchet(&command);
            assert_eq!((s_line(&again), &again.stderr), (verdict.as_str(), &run.stderr), "{name}");
            if verdict == "NOT VERIFIED" {
                run.fails(1, &["inputs/php3.drat: line "]);
            }
        }
    }
}

#[test]
fn a_half_finished_campaign_is_finished_without_doing_a_cube_again() {
    for folder in RELEASES.map(stored) {
        let status = folder.ratchet("campaign status campaigns/half");
        assert!(status.says("UNFINISHED").stdout.contains("4 done, 1 failed, 3 pending"));
        assert!(status.stdout.contains("cube 3 failed: sh: ended with exit status: 1"));
        let receipt = folder.read("campaigns/half/receipts/0/5.json");
        let run = "campaign run inputs/php3.cnf inputs/eight.cubes --dir campaigns/half --keep";
        assert!(folder.ratchet(run).verified().stdout.contains("8 cubes, 4 of them to do"));
        assert_eq!(folder.read("campaigns/half/receipts/0/5.json"), receipt);
    }
}

#[test]
fn finished_campaigns_keep_their_verdicts() {
    for folder in RELEASES.map(stored) {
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
}

#[test]
fn certificates_are_verified() {
    for folder in RELEASES.map(stored) {
        for [arguments, verdict] in table(&folder, "certificates/table.tsv") {
            assert!(verdict.starts_with("VERIFIED"));
            for run in [folder.verify(&arguments), folder.ratchet(&format!("verify {arguments}"))] {
                assert_eq!(
                    (s_line(&run), run.status),
                    (&*verdict, Some(0)),
                    "{arguments}: {run:?}"
                );
            }
        }
    }
}

/// A proof of a broken formula is of use only while the constraints stay the same.
#[test]
fn symmetries_are_broken_as_before() {
    let folder = stored("c58f0ad");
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
    } else if field == "/outputs" {
        let (old, new) = (old.as_array().unwrap(), new.as_array().unwrap());
        assert_eq!(old.len(), new.len(), "{report}: {field}");
        for (at, (old, new)) in old.iter().zip(new).enumerate() {
            assert_kept(old, new, report, &format!("{field}/{at}"));
        }
    } else if UNSTABLE.iter().any(|unstable| field.starts_with(unstable)) {
        assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{report}: {field}");
    } else {
        assert_eq!(old, new, "{report}: {field}");
    }
}

#[test]
fn reports_keep_every_field() {
    for folder in RELEASES.map(stored) {
        for [name, command] in table(&folder, "reports/table.tsv") {
            let path = format!("reports/{name}.json");
            let old = json(&folder, &path);
            std::fs::remove_file(folder.path(&path)).unwrap();
            folder.ratchet(&format!("{command} --json {path}"));
            assert_kept(&old, &json(&folder, &path), &name, "");
        }
    }
}

#[test]
fn every_flag_is_still_offered() {
    for folder in RELEASES.map(stored) {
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
                assert!(
                    choices.split(", ").all(|choice| line.contains(choice)),
                    "{command}: {line}"
                );
            }
        }
    }
}

#[test]
fn a_half_finished_campaign_takes_finer_cubes_and_is_published() {
    for folder in RELEASES.map(stored) {
        let cubes = folder.text("inputs/eight.cubes");
        let third = cubes.lines().nth(2).unwrap();
        let stem = third.strip_suffix('0').unwrap();
        folder.write("finer", cubes.replace(third, &format!("{stem}12 0\n{stem}-12 0")));
        let run = folder.ratchet("campaign run inputs/php3.cnf finer --dir campaigns/half --keep");
        assert!(run.verified().stdout.contains("9 cubes, 5 of them to do"), "{}", run.stdout);
        folder.ratchet("campaign audit campaigns/half -o joined --bundle bundle").verified();
        folder.verify("inputs/php3.cnf joined").verified();
    }
}
