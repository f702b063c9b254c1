//! Runs the rows in `tests/scenarios`, whose README describes them.

use ratchet_tests::program::{Folder, Run, program, repository};
use regex_lite::Regex;
use std::cmp::Reverse;
use std::path::PathBuf;

struct Row {
    needs: String,
    command: String,
    statuses: Vec<i32>,
    pattern: Regex,
    reason: String,
}

fn scenarios() -> PathBuf {
    repository().join("tests/scenarios")
}

fn rows(subject: &str) -> Vec<Row> {
    let table = std::fs::read_to_string(scenarios().join(subject).join("scenarios.tsv")).unwrap();
    let row = |line: &str| {
        let [needs, command, statuses, pattern, reason] =
            Vec::from_iter(line.split('\t').map(String::from)).try_into().unwrap();
        let statuses = statuses.split(',').map(|status| status.parse().unwrap()).collect();
        let pattern = Regex::new(&format!("(?i){pattern}")).unwrap();
        Row { needs, command, statuses, pattern, reason }
    };
    table.lines().skip(1).map(row).collect()
}

/// Describes the failure, if the row fails.
fn failure(subject: &str, row: &Row) -> Option<String> {
    let folder = Folder::copy_of(&scenarios().join(subject));
    let mut names = folder.files();
    let mut shell = folder.command("bash", "-c");
    shell.arg(format!("exec 2>&1; PATH=$PROGRAMS:$PATH; {}", row.command));
    let run = Run::of(shell.env("PROGRAMS", program("ratchet").parent().unwrap()).spawn().unwrap());

    // A message that merely repeats a file's name does not name the cause.
    names.sort_by_key(|name| Reverse(name.len()));
    let output = names.iter().fold(run.stdout.clone(), |output, name| output.replace(name, "FILE"));
    let has_status = run.status.is_some_and(|status| row.statuses.contains(&status));
    let passes = has_status && row.pattern.is_match(&output);
    (!passes).then(|| format!("{}\n{}\n{:?}\n{}", row.command, row.reason, run.status, run.stdout))
}

fn pass(subject: &str, needs: &str) {
    let rows = Vec::from_iter(rows(subject).into_iter().filter(|row| row.needs == needs));
    assert!(!rows.is_empty());
    let failures = Vec::from_iter(rows.iter().filter_map(|row| failure(subject, row)));
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// A test for each folder and each peer that its rows need.
macro_rules! tests {
    ($($name:ident: $subject:literal $(with $peer:tt)?;)+) => {
        const TESTED: &[(&str, &str)] = &[$(($subject, [$($peer,)? "-"][0])),+];
        $(
            #[test]
            $(#[cfg_attr(not(peer = $peer), ignore = "needs the peer in its name")])?
            fn $name() {
                pass($subject, [$($peer,)? "-"][0]);
            }
        )+
    };
}

tests! {
    authors: "authors";
    claims: "claims";
    formats: "formats";
    formats_with_python3: "formats" with "python3";
    outside: "outside";
    outside_with_cadical: "outside" with "cadical";
    referee: "referee";
    referee_with_cadical: "referee" with "cadical";
    referee_with_cake_lpr: "referee" with "cake_lpr";
    stress: "stress";
    stress_with_cadical: "stress" with "cadical";
    stress_with_python3: "stress" with "python3";
    usage: "use";
    usage_with_cadical: "use" with "cadical";
    usage_with_cake_lpr: "use" with "cake_lpr";
    verifier: "verifier";
}

#[test]
fn every_row_belongs_to_a_test() {
    for entry in scenarios().read_dir().unwrap().map(Result::unwrap).filter(|it| it.path().is_dir())
    {
        let subject = entry.file_name().into_string().unwrap();
        for row in rows(&subject) {
            assert!(TESTED.contains(&(&subject, &row.needs)), "{subject}: {}", row.command);
        }
    }
}
