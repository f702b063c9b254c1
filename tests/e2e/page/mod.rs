//! The page of `--html`.

#[cfg(unix)]
mod browser;

use crate::samples::{MEDIUM, SMALL, SMALL_PROOF, case, json, medium, sha256};
use ratchet_tests::program::Folder;

/// The lemma `1` would be RUP if the clause `1 -2` were not deleted.
const BROKEN: [&str; 2] =
    ["p cnf 4 6\n1 2 0\n1 -2 0\n-1 3 0\n-1 -3 4 0\n-1 -3 -4 0\n2 3 4 0\n", "d 1 -2 0\n1 0\n0\n"];

/// What stands between the first `start` and the next `end`.
#[track_caller]
fn between<'a>(page: &'a str, start: &str, end: &str) -> &'a str {
    let rest = page.split_once(start).unwrap_or_else(|| panic!("no {start:?} in {page}")).1;
    rest.split_once(end).unwrap().0
}

#[track_caller]
pub fn verdict(page: &str) -> &str {
    between(page, "<h1>", "</h1>")
}

/// What each column of a chart says under the pointer.
#[track_caller]
pub fn columns<'a>(page: &'a str, title: &str) -> Vec<&'a str> {
    let figure = between(page, &format!("<b>{title}</b>"), "</figure>");
    figure.split("<title>").skip(1).map(|rest| rest.split_once('<').unwrap().0).collect()
}

/// Each bar's label and numbers.
#[track_caller]
fn bars(page: &str, title: &str) -> Vec<String> {
    let figure = between(page, &format!("<b>{title}</b>"), "</table>");
    let words = |row: &str| {
        let numbers = row.trim_end().split("<td>").skip(1);
        Vec::from_iter(row.split('<').take(1).chain(numbers)).join(" ")
    };
    figure.split("<tr><th>").skip(1).map(words).collect()
}

#[test]
fn the_page_has_the_numbers_of_a_small_proof() {
    // The lemma `1 2 4` is not needed.
    let folder = Folder::with(SMALL, "1 2 4 0\n1 2 0\nd 1 2 3 0\nd 1 2 -3 0\nd 1 2 4 0\n1 0\n0\n");
    folder.ratchet("check f p --html h").verified();
    let page = folder.text("h");
    assert_eq!(verdict(&page), "VERIFIED UNSAT");
    assert!(["f", "p"].iter().all(|name| page.contains(&sha256(&folder.read(name)))));
    let values = |title: &str| {
        let labels = columns(&page, title).into_iter();
        Vec::from_iter(labels.map(|label| label.split_once(": ").unwrap().1))
    };
    assert_eq!(values("Live clauses"), ["6 and 6", "7 and 6", "5 and 5"]);
    assert_eq!(values("Share of lemmas needed"), ["0%", "100%", "100%"]);
    assert_eq!(values("Literals per lemma"), ["3", "2", "1"]);
    assert_eq!(values("Hints per needed lemma"), ["0", "2", "3"]);
    assert_eq!(bars(&page, "Lemmas by length"), ["1 1 1", "2 1 1", "3–4 1 0"]);
    assert_eq!(bars(&page, "Needed lemmas by hints"), ["2 1", "3–4 1"]);
    assert!(page.contains("the empty clause, not drawn: 1."));
    assert!(bars(&page, "Where the time went")[1].starts_with("checking lemmas"));
}

#[test]
fn the_rules_are_those_of_the_report() {
    let folder = case("h_pr_pigeons.lrat");
    folder.ratchet("trim f p --html h --json r").says("TRIMMED");
    let (page, report) = (folder.text("h"), json(&folder, "r"));
    assert!(verdict(&page) == "TRIMMED" && page.contains("nothing is verified"));
    let rules = ["rup", "rat", "spr", "pr", "sr"];
    let rows = rules.map(|it| format!("{} {}", it.to_uppercase(), report["core"]["rules"][it]));
    assert_eq!(bars(&page, "Steps of the certificate by rule"), rows);
    assert_eq!(report["outputs"][0]["sha256"], sha256(page.as_bytes()));
}

#[test]
fn the_proof_is_drawn_alike_from_a_pipe_through_the_disk_and_when_optimised() {
    let folder = medium();
    let drawn = |script: &str| {
        folder.shell(&format!("{script} --html h")).verified();
        let page = folder.text("h");
        let live = columns(&page, "Live clauses").into_iter();
        let live = Vec::from_iter(live.map(|it| it.split_once(" and ").unwrap().0.to_string()));
        assert!(!bars(&page, "Needed lemmas by hints").is_empty());
        (live, columns(&page, "Literals per lemma").join("\n"))
    };
    let plain = drawn("$RATCHET check f p");
    assert!((128..=256).contains(&plain.0.len()), "{}", plain.0.len());
    for script in ["cat p | $RATCHET check f --follow 1K", "$RATCHET check f p --stretch 20K"] {
        assert_eq!(drawn(script), plain, "{script}");
    }
    assert_eq!(drawn("$RATCHET check f p --optimize"), plain);
}

#[test]
fn a_failure_shows_its_lemma_its_candidate_and_the_deletion() {
    let folder = Folder::with(BROKEN[0], BROKEN[1]);
    for options in ["", "--stretch 1"] {
        folder.ratchet(&format!("check f p --html h {options}")).fails(1, &[]);
        let page = folder.text("h");
        assert_eq!(verdict(&page), "NOT VERIFIED");
        let row = |heading: &str| between(&page, &format!("<th>{heading}<td>"), "\n");
        assert_eq!(row("lemma"), "<code>1 0</code> <small><bdi>p</bdi>: line 2</small>");
        assert!(row("candidate").contains("<bdi>f</bdi>: line "));
        assert!(row("deleted too soon").starts_with("<code><u>1</u> <u>-2</u> 0</code>"));
        assert!(page.contains("fails here") && !page.contains("Share of lemmas needed"));
    }
}

#[test]
fn the_mark_stands_where_the_lemma_fails() {
    let mut lines = Vec::from_iter(MEDIUM.1.lines());
    let mut lemmas = (0..lines.len()).filter(|at| !lines[*at].starts_with('d'));
    let middle = lemmas.nth(lemmas.clone().count() / 2).unwrap();
    lines.insert(middle, "100 101 0");
    let folder = Folder::with(&MEDIUM.0, lines.join("\n"));
    for options in ["", "--stretch 20K"] {
        folder.ratchet(&format!("check f p --forward --rup-only --html h {options}")).fails(1, &[]);
        let left: f64 = between(&folder.text("h"), "mark style=\"left:", "%").parse().unwrap();
        assert!((49.0..51.0).contains(&left), "{left}");
    }
}

#[test]
fn an_old_page_never_outlasts_a_run() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    for (arguments, is_written) in [
        ("absent p", true),
        ("f p -o absent/c", true),
        ("f p --json f", true),
        ("f p --bogus", false),
        ("f p --json h", false),
        ("f p -o h", false),
    ] {
        folder.ratchet("check f p --html h").verified();
        folder.ratchet(&format!("check {arguments} --html h")).fails(2, &[]);
        assert_eq!(folder.path("h").exists(), is_written, "{arguments}");
        assert!(!is_written || verdict(&folder.text("h")) == "NOT VERIFIED");
    }
    folder.ratchet("check f p --html p").fails(2, &[]);
    folder.ratchet("check f --html p --bogus").fails(2, &[]);
    assert_eq!(folder.text("p"), SMALL_PROOF);
}

#[cfg(target_os = "linux")]
#[test]
fn a_page_that_cannot_be_written_fails_the_run() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.ratchet("check f p -o c --html /dev/full --json r").fails(3, &["/dev/full"]);
    assert_eq!(json(&folder, "r")["verdict"], "NOT VERIFIED");
    assert_eq!(folder.files(), ["f", "p", "r"]);
}

#[cfg(unix)]
#[test]
fn a_solvers_run_has_a_page() {
    let folder = medium();
    folder.write("solver", "cat p > \"$2\"; exit 20");
    folder.shell("$RATCHET solve f --solver 'sh solver {cnf} {proof}' --html h").verified();
    let page = folder.text("h");
    assert!(bars(&page, "Where the time went")[0].starts_with("solving"));
    assert!(columns(&page, "Share of lemmas needed").len() >= 128);

    folder.write("f", "p cnf 2 2\n1 2 0\n1 -2 0\n");
    folder.write("solver", "echo 1 0 > \"$2\"; echo s SATISFIABLE; echo v 1 2 0; exit 10");
    folder.shell("$RATCHET solve f --solver 'sh solver {cnf} {proof}' --html h");
    let page = folder.text("h");
    assert!(verdict(&page) == "VERIFIED SAT" && !page.contains("fails here"));
}

#[test]
fn the_failed_assumptions_are_shown() {
    let folder = Folder::with("p cnf 3 1\n1 2 0\n", "0\n");
    folder.shell("$RATCHET check f p --assume '-1 3 -2' --html h");
    assert_eq!(between(&folder.text("h"), "Failed assumptions</h2>\n<pre>", "<"), "-1 -2 0");
}

#[test]
fn the_embedded_search_has_a_page() {
    let folder = medium();
    folder.ratchet("prove f --html h").verified();
    let page = folder.text("h");
    assert!(columns(&page, "Live clauses").len() >= 128 && !page.contains("<b>0</b>"));
}

#[test]
fn a_long_proof_and_a_huge_lemma_leave_the_page_small() {
    let huge: String = (10..200_000).map(|variable| format!("{variable} ")).collect();
    let folder = Folder::with(SMALL, "1 2 0\nd 1 2 0\n".repeat(100_000) + &huge + "0\n");
    folder.ratchet("check f p --forward --rup-only --html h").fails(1, &["line 200001"]);
    let page = folder.text("h");
    assert!(page.len() < 200_000 && page.contains("and 199,790 more"), "{}", page.len());
}
