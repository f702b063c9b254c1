//! `ratchet batch`.

mod failures;
mod lists;
mod stages;

use crate::samples::{SMALL, SMALL_PROOF, json};
use ratchet_tests::program::Folder;

const SATISFIABLE: &str = "p cnf 3 2\n1 2 0\n-1 3 0\n";
const MODEL: &str = "s SATISFIABLE\nv 1 -2 3 0\n";
const BAD_PROOF: &str = "d 1 2 3 0\n1 0\n0\n";

/// The folder `in` has a refuted formula and a satisfied one.
fn two_instances() -> Folder {
    let folder = Folder::default();
    std::fs::create_dir_all(folder.path("in/more")).unwrap();
    folder.write("in/no.cnf", SMALL).write("in/no.drat", SMALL_PROOF);
    folder.write("in/more/yes.cnf", SATISFIABLE).write("in/more/yes.out", MODEL);
    folder
}

/// One field of each instance in the report `r`, as in "no: verified".
fn listed(folder: &Folder, field: &str) -> Vec<String> {
    let text = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), String::from);
    let entry = |it: &serde_json::Value| format!("{}: {}", text(&it["name"]), text(&it[field]));
    json(folder, "r")["instances"].as_array().unwrap().iter().map(entry).collect()
}

#[test]
fn a_formula_goes_with_the_files_of_its_stem() {
    let folder = two_instances();
    folder.write("in/no.log", "s UNSATISFIABLE\n").write("in/more/yes.drat", "2 3 0\n");
    folder.write("in/v1.2.cnf", SMALL).write("in/.hidden.cnf", SMALL).write("in/notes.md", "");
    folder.ratchet("convert in/no.drat -o in/v1.2.cnf.drat.xz").says("CONVERTED");
    folder.write("in/q.qdimacs", "p cnf 1 1\na 1 0\n1 0\n").write("in/q.qrat", "u 1 0\n");
    folder.write("in/stray.drat", "0\n");
    std::os::unix::fs::symlink("..", folder.path("in/more/back")).unwrap();
    let run = folder.ratchet("batch in --json r");
    assert!(run.says("VERIFIED ALL").stdout.contains("c 4 in all: 4 verified\n"));
    assert!(run.stderr.contains("in/stray.drat: no formula has this proof's stem"));
    let verdicts = [
        "no: VERIFIED UNSAT",
        "q: VERIFIED FALSE",
        "v1.2: VERIFIED UNSAT",
        "more/yes: VERIFIED SAT",
    ];
    assert_eq!(listed(&folder, "verdict"), verdicts);
    let report = &json(&folder, "r")["instances"][0]["report"];
    assert_eq!(report["inputs"]["formula"]["sha256"], crate::samples::sha256(SMALL.as_bytes()));
}

#[test]
fn every_proof_of_a_formula_must_hold() {
    let folder = two_instances();
    folder.write("in/no.drup", BAD_PROOF).ratchet("batch in/no.cnf --json r").fails(1, &[]);
    assert_eq!(listed(&folder, "status"), ["no (no.drat): verified", "no (no.drup): wrong_proof"]);
}

#[test]
fn nothing_to_verify_is_no_pass() {
    let folder = two_instances();
    std::fs::create_dir(folder.path("empty")).unwrap();
    folder.write("list", "formula\n\n");
    folder.ratchet("batch in empty").fails(2, &["empty: there is no instance"]);
    folder.ratchet("batch list").fails(2, &["list: there is no instance"]);
    folder.ratchet("batch absent").fails(2, &["absent: No such file"]);
    folder
        .write("in/alone.cnf", SMALL)
        .ratchet("batch in")
        .fails(2, &["alone: no proof", "1 of 3"]);
}

#[test]
fn no_report_replaces_an_input() {
    let folder = two_instances();
    for flag in ["--json", "--junit", "--html"] {
        folder.ratchet(&format!("batch in {flag} in/no.drat")).fails(2, &["is an input too"]);
        assert_eq!(folder.text("in/no.drat"), SMALL_PROOF);
    }
}

#[test]
fn names_stay_text_and_failures_come_first() {
    let folder = two_instances();
    let name = "in/z<b>&\"\u{1}\ns VERIFIED ALL";
    folder.write(&format!("{name}.cnf"), SMALL).write(&format!("{name}.drat"), BAD_PROOF);
    let run = folder.ratchet("batch in --junit j --html h");
    assert_eq!(run.fails(1, &["wrong proof"]).stderr.lines().count(), 2);
    let (junit, page) = (folder.text("j"), folder.text("h"));
    assert!(junit.contains(r#"<testcase name="z&lt;b&gt;&amp;&quot;??s VERIFIED ALL""#), "{junit}");
    assert!(junit.contains(r#"tests="3""#) && junit.contains(r#"failures="1""#), "{junit}");
    assert!(!junit.contains("<b>") && !junit.contains('\u{1}') && !page.contains("z<b>"));
    let place = |text| page.find(text).unwrap();
    assert!(place("<bdi>z&lt;b&gt;") < place("<bdi>no</bdi>"));
}

#[test]
fn one_worker_takes_many_small_instances() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("solver", "echo $PPID >>workers; cat p >$2; exit 20");
    for number in 0..10 {
        folder.write(&format!("{number}.cnf"), SMALL);
    }
    folder.shell("$RATCHET batch . -j 1 --solver 'sh solver {cnf} {proof}'").says("VERIFIED ALL");
    let workers = folder.text("workers");
    assert_eq!(workers, format!("{}\n", workers.lines().next().unwrap()).repeat(10));
}

#[test]
fn only_a_model_or_steps_keep_the_solver_from_running() {
    let command = "$RATCHET batch u.cnf --solver 'sh solver {cnf} {proof}'";
    for (file, text, is_solved, is_verified) in [
        ("u.txt", "a wheel of 5 spokes\n", true, true),
        ("u.txt", "", true, true),
        ("u.log", "c 12 0\ns UNSATISFIABLE\n", true, true),
        ("u.log", SMALL_PROOF, false, true),
        ("u.log", BAD_PROOF, false, false),
        ("u.txt", MODEL, false, false),
    ] {
        let folder = Folder::with(SMALL, SMALL_PROOF);
        folder.write("u.cnf", SMALL).write("solver", "echo >ran; cat p >$2; exit 20");
        assert_eq!(folder.write(file, text).shell(command).accepts(), is_verified, "{text}");
        assert_eq!(folder.path("ran").exists(), is_solved, "{text}");
    }
}
