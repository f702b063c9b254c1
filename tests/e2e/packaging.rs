//! The bundled example, the manual, and the benchmark.

use crate::samples::{MEDIUM, json};
use ratchet_tests::program::{Folder, program, repository};

#[test]
fn the_example_is_verified_and_worth_trimming() {
    let read = |name: &str| std::fs::read(repository().join("examples").join(name)).unwrap();
    let folder = Folder::with(read("multiply.cnf"), read("multiply.drat.xz"));
    folder.ratchet("check f p --json r").verified();
    let report = json(&folder, "r");
    assert!(
        10 * report["core"]["lemmas"].as_u64().unwrap()
            < 9 * report["counts"]["lemmas"].as_u64().unwrap()
    );
}

#[test]
fn completions_and_manual_pages_know_the_options() {
    let folder = Folder::default();
    for command in ["completions bash", "completions zsh", "completions fish", "man check"] {
        let run = folder.ratchet(command);
        assert!(
            run.status == Some(0) && run.stdout.replace("\\-", "-").contains("strict-deletions"),
            "{command}"
        );
    }
    assert!(folder.ratchet("man").stdout.contains(".TH ratchet 1"));
    let nested = folder.ratchet("man campaign audit").stdout.replace("\\-", "-");
    assert!(nested.contains(".TH ratchet-campaign-audit 1") && nested.contains("--sample"));
    folder.ratchet("man campaign absent").fails(2, &["no subcommand \"campaign absent\""]);
}

#[cfg(unix)]
#[test]
fn the_benchmark_judges_by_the_s_line() {
    let folder = Folder::default();
    folder
        .write("a.cnf", &MEDIUM.0)
        .write("a.drat", &MEDIUM.1)
        .write("stub", "#!/bin/sh\necho s TIMEOUT\n");
    let script = format!(
        "cp stub rate; chmod +x rate; PATH=$PWD {} . --plot plot.svg",
        program("ratchet-bench").display()
    );
    let table = folder.shell(&script).stdout;
    assert!(
        table.contains("gratgen is not on PATH") && table.contains("| trim -j2 | trim -j1 | 1 |"),
        "{table}"
    );
    assert_eq!(table.matches("fails").count(), 1, "{table}");
    assert!(folder.text("plot.svg").contains("<circle"));
}

#[cfg(unix)]
#[test]
fn the_benchmark_times_the_replay_and_each_stage() {
    let folder = Folder::default();
    folder.write("a.cnf", &MEDIUM.0).write("a.drat", &MEDIUM.1);
    folder.ratchet("trim a.cnf a.drat -o a.lrat");
    let script = format!("PATH=$PWD {} . --verifier", program("ratchet-bench").display());
    let tables = folder.shell(&script).stdout;
    let rows: Vec<&str> = tables.lines().filter(|line| line.starts_with("| a |")).collect();
    let [replay, _small_verifier, stages] = rows[..] else { panic!("{tables}") };
    assert!(replay.ends_with("x |") && stages.ends_with("% |"), "{tables}");
}

#[test]
fn the_benchmark_shows_how_the_trimmer_scales() {
    let folder = Folder::default();
    folder.write("a.cnf", &MEDIUM.0).write("a.drat", &MEDIUM.1);
    let script = format!("{} . --scaling threads", program("ratchet-bench").display());
    let table = folder.shell(&script).stdout;
    assert!(table.contains("| 64: modelled gain |") && table.contains("\n| a | "), "{table}");
}
