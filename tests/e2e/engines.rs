//! Every engine and every set of instructions, held against the watch engine.

use crate::samples::{MEDIUM, json, medium};
use ratchet_tests::program::Folder;
use std::io::Write;

/// The options of each lane path that this processor has.
fn lane_paths(folder: &Folder) -> Vec<String> {
    let all = ["portable", "portable-wide", "avx2", "avx512"]
        .map(|isa| format!("--engine lanes --isa {isa}"));
    let is_present = |options: &String| {
        let lacks =
            folder.ratchet(&format!("check f p {options}")).stderr.contains("this processor lacks");
        if lacks {
            // This goes past the harness's capture of output.
            drop(writeln!(std::io::stderr(), "this processor cannot run {options}"));
        }
        !lacks
    };
    all.into_iter().filter(is_present).collect()
}

#[test]
fn paths_of_one_width_write_the_same_certificate() {
    let folder = medium();
    let mut by_width = std::collections::HashMap::new();
    for options in lane_paths(&folder) {
        folder.ratchet(&format!("check f p -j2 -o c --json r {options}")).verified();
        assert!(json(&folder, "r")["work"]["lane_lemmas"].as_u64().unwrap() > 1000);
        let is_wide = options.ends_with("wide") || options.ends_with("512");
        assert!(
            *by_width.entry(is_wide).or_insert_with(|| folder.read("c")) == folder.read("c"),
            "{options}"
        );
    }
    assert_eq!(by_width.len(), 2);
}

#[test]
fn all_paths_find_the_same_first_bad_lemma() {
    let (folder, lines) = (medium(), MEDIUM.1.lines().collect::<Vec<_>>());
    let (mut paths, mut refusals) = (lane_paths(&folder), 0);
    paths.push("--grain 50".into());
    for dropped in (1..6).map(|part| part * lines.len() / 6) {
        folder.write("p", [&lines[..dropped], &lines[dropped + 5..]].concat().join("\n"));
        let expected = folder.ratchet("check f p --forward --engine watch -j1");
        refusals += usize::from(!expected.accepts());
        for options in &paths {
            let run = folder.ratchet(&format!("check f p --forward -j3 {options}"));
            assert_eq!((run.status, &run.stderr), (expected.status, &expected.stderr), "{options}");
        }
    }
    assert!(refusals >= 2);
}

#[test]
fn scheduling_changes_neither_the_certificate_nor_the_counted_work() {
    let folder = medium();
    let threads = [1, 2, 3, 16, 64].map(|threads| format!("-j{threads} --grain 40"));
    let others = ["-j8", "-j3 --stretch 200K", "-j16 --stretch 200K --grain 10"].map(String::from);
    for options in threads.into_iter().chain(others) {
        let runs = [0; 3].map(|_| {
            folder.ratchet(&format!("trim f p -o c --json r {options}")).says("TRIMMED");
            (folder.read("c"), json(&folder, "r")["work"].clone())
        });
        assert!(runs.iter().all(|run| *run == runs[0]), "{options}");
        folder.verify("f c").verified();
    }
}

#[test]
fn lower_segments_take_work_off_the_highest() {
    let folder = medium();
    let lemmas = |options: &str| {
        folder.ratchet(&format!("check f p --json r {options}")).verified();
        let work = &json(&folder, "r")["work"];
        let [lanes, watch, scouts] = ["lane_lemmas", "watch_lemmas", "scout_lemmas"]
            .map(|name| work[name].as_u64().unwrap());
        (lanes + watch - scouts, scouts)
    };
    for engine in ["watch", "lanes"] {
        let (alone, none) = lemmas(&format!("-j1 --engine {engine}"));
        let (leader, scouts) = lemmas(&format!("-j2 --engine {engine} --grain 50"));
        assert_eq!(none, 0);
        assert!(leader < 4 * alone / 5 && scouts > alone / 5, "{alone}, {leader} + {scouts}");
    }
}

/// A segment takes lemmas to be needed that are not, and may find that they do not hold.
#[test]
fn false_lemmas_that_nothing_needs_do_no_harm_when_guessed() {
    let unused = MEDIUM.1.lines().enumerate().map(|(at, line)| {
        let [a, b] = [1000 + 2 * at, 1001 + 2 * at];
        format!("{a} {b} 0\n{line}\n")
    });
    let folder = Folder::with(&MEDIUM.0, unused.collect::<String>());
    folder.ratchet("check f p --rules rup -j3 --grain 50").verified();
    folder.ratchet("check f p --rules rup -j3 --grain 50 --forward").fails(1, &["line 1"]);
}

#[test]
fn the_choice_of_engine_follows_the_work() {
    let lane_share = |folder: &Folder| {
        folder.ratchet("check f p -j1 --json r").verified();
        let work = &json(folder, "r")["work"];
        let [lanes, watch, nearby] =
            ["lane_lemmas", "watch_lemmas", "nearby_lemmas"].map(|it| work[it].as_f64().unwrap());
        lanes / (lanes + watch + nearby)
    };
    assert!(lane_share(&medium()) > 0.8);

    // Each of these lemmas touches two clauses of many: v follows from (v w) and (v -w).
    let count = 30_000;
    let pairs: String =
        (1..=count).map(|v| format!("{v} {w} 0\n{v} -{w} 0\n", w = count + v)).collect();
    let all: String = (1..=count).map(|v| format!("-{v} ")).collect();
    let formula = format!("p cnf {} {}\n{pairs}{all}0\n", 2 * count, 2 * count + 1);
    let lemmas: String = (1..=count).map(|v| format!("{v} 0\n")).collect();
    assert!(lane_share(&Folder::with(formula, lemmas)) < 0.2);
}

#[test]
fn clauses_that_no_lemma_touches_are_never_copied() {
    let copied = |formula: &str| {
        let folder = Folder::with(formula, &MEDIUM.1);
        folder.ratchet("check f p -j3 --grain 500 --ignore-header --json r").verified();
        json(&folder, "r")["work"]["copied_clauses"].as_u64().unwrap()
    };
    let unused: String =
        (10_000..110_000).map(|v| format!("-{v} {} {} 0\n", v + 1, v + 2)).collect();
    let (alone, padded) = (copied(&MEDIUM.0), copied(&format!("{}{unused}", MEDIUM.0)));
    assert!(alone > 1000 && padded < alone + 10_000, "{alone}, {padded}");
}
