//! A run is about the bytes that it first read, and other programs get those as plain DIMACS.

use crate::samples::{SMALL, SMALL_CERTIFICATE, SMALL_PROOF, json, sha256};
use crate::solve::solve;
use ratchet::{Checker, Input, Verdict};
use ratchet_tests::program::Folder;
use std::io::{self, Read};
use std::path::PathBuf;

const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
/// As long as `SQUARE`, and satisfiable.
const NEAR: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1  2 0\n";
const REFUTATION: &str = "1 0\n0\n";
/// Ways to put the file `other` in the place of `$file`.
const CHANGES: [&str; 4] =
    ["cat other 1<> $file", "cat other > $file", "cp other new; mv new $file", ": > $file"];

#[test]
fn a_solver_that_changes_a_formula_changes_no_verdict() {
    for change in CHANGES {
        for file in ["$1", "f"] {
            let script = format!("file={file}; {change}; cat p > $2; exit 20");
            let folder = Folder::with(NEAR, REFUTATION);
            solve(folder.write("other", SQUARE), &script, "--json r").fails(1, &[]);
            assert_eq!(json(&folder, "r")["inputs"]["formula"]["sha256"], sha256(NEAR.as_bytes()));
            assert!(file == "f" || folder.text("f") == NEAR);
            solve(folder.write("f", SQUARE).write("other", NEAR), &script, "").verified();
        }
    }
}

/// The last file is a named pipe, which the run opens only after those of its claim.
fn with_change(folder: &Folder, command: &str, change: &str) -> ratchet_tests::program::Run {
    folder.shell(&format!(
        "mkfifo pipe; {command} & exec 3> pipe; {change}; cat p >&3; exec 3>&-; wait $!"
    ))
}

#[test]
fn the_files_of_a_claim_stay_as_they_were_opened() {
    for change in CHANGES {
        for (arguments, file, proof, verdict) in [
            ("check f pipe", "f", SMALL_PROOF, "VERIFIED UNSAT"),
            ("check f pipe --memory-limit 1G", "f", SMALL_PROOF, "VERIFIED UNSAT"),
            ("check f pipe --verifier $VERIFY", "f", SMALL_PROOF, "VERIFIED UNSAT"),
            ("trim f pipe -o c", "f", SMALL_PROOF, "TRIMMED"),
            ("verify f pipe", "f", SMALL_CERTIFICATE, "VERIFIED UNSAT"),
            ("verify f pipe --symmetries s", "s", SMALL_CERTIFICATE, "VERIFIED UNSAT"),
            ("check f pipe --derives t", "t", SMALL_PROOF, "VERIFIED DERIVATION"),
        ] {
            let folder = Folder::with(SMALL, proof);
            folder.write("s", "( 3 -3 )\n").write("t", "p cnf 1 1\n1 0\n").write("other", "no");
            let change = format!("file={file}; {change}");
            with_change(&folder, &format!("$RATCHET {arguments}"), &change).says(verdict);
        }
    }
}

#[test]
fn a_large_formula_needs_no_temporary_folder() {
    let large = format!("{SMALL}{}", "c a comment of some length\n".repeat(200_000));
    for tmpdir in ["$PWD", "absent"] {
        let folder = Folder::with(&large, SMALL_PROOF);
        let run = with_change(&folder, &format!("TMPDIR={tmpdir} $RATCHET check f pipe"), ": > f");
        assert_eq!(run.verified().stderr, "");
    }
    let run = Folder::with(&large, SMALL_PROOF).shell("ulimit -f 16; $RATCHET check f p");
    assert!(run.verified().stderr.contains("f must not change meanwhile"), "{run:?}");
}

#[test]
fn a_huge_file_that_is_no_formula_is_refused_before_it_is_copied() {
    let folder = Folder::with("p cnf 1 1\n", SMALL_PROOF);
    let run = folder.shell("truncate -s 1G f; ulimit -f 16; $RATCHET check f p");
    assert!(!run.fails(2, &["f: line 2"]).stderr.contains("must not change"));
}

/// A proof whose first read overwrites a file.
struct Overwriting(PathBuf, &'static [u8]);

impl Read for Overwriting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        std::fs::write(&self.0, NEAR)?;
        self.1.read(buffer)
    }
}

#[test]
fn the_library_keeps_its_formula_too() {
    let folder = Folder::with(SQUARE, "");
    let proof = Input::reader(Overwriting(folder.path("f"), REFUTATION.as_bytes()));
    let report = Checker::default().check(Input::path(folder.path("f")), proof).unwrap();
    assert_eq!((report.verdict(), folder.text("f").as_str()), (Verdict::Unsat, NEAR));
}

#[test]
fn a_campaign_is_about_the_files_that_it_opened() {
    let run = "$RATCHET campaign run f c --dir d -j1 --keep --solver 'sh solver {cnf} {proof}'";
    let folder = Folder::with(SQUARE, REFUTATION);
    folder.write("c", "a 1 0\na -1 0\n").write("other", NEAR);
    let solver = "for file in $1 f c; do cat other > $file; done; echo 0 > $2; exit 20";
    folder.write("solver", solver).shell(run).verified();

    // The audit has compared the digests by the time that it starts this verifier.
    let overwrite = "cat other > d/formula.cnf; echo a 0 > d/cubes.icnf";
    folder.write("v", format!("{overwrite}; exec $VERIFY \"$@\""));
    folder.shell("$RATCHET campaign audit d --verifier 'sh v'").verified();
    folder.ratchet("campaign audit d").fails(2, &["is not the file that"]);
}

#[test]
fn an_outside_verifier_cannot_change_the_formula() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("v", ": > \"$1\"; echo s VERIFIED UNSAT");
    folder.shell("$RATCHET check f p --verifier 'sh v'").verified();
    assert_eq!(folder.text("f"), SMALL);
}

/// Spellings of `SQUARE`, each with the option that it needs.
fn odd_spellings() -> Vec<(Vec<u8>, &'static str)> {
    let utf16 = format!("\u{FEFF}{SQUARE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let readable = [
        format!("{SQUARE}%\n0\n"),
        format!("\u{FEFF}{SQUARE}"),
        SQUARE.replace('\n', "\r\n"),
        SQUARE.replace('\n', "\r"),
        SQUARE.replace(' ', " \t"),
        SQUARE.replace(" 0\n", "\n0 "),
        SQUARE.replace("1 2 0\n", "1 c inside\n2 0\n\n"),
        SQUARE.replace("p cnf 2", "p cnf 4000000000"),
        SQUARE.trim_end().into(),
        format!("c {}\n{SQUARE}", "long ".repeat(300)),
        format!("{SQUARE}c no line end"),
    ];
    let miscounted = [SQUARE.replace("2 4", "1 9"), SQUARE.replace("p cnf 2 4\n", "")];
    let readable = readable.map(String::into_bytes).into_iter().chain([utf16]);
    let miscounted = miscounted.map(|text| (text.into_bytes(), "--ignore-header"));
    readable.map(|bytes| (bytes, "")).chain(miscounted).collect()
}

#[test]
fn solvers_and_foreign_checkers_get_plain_dimacs() {
    for (formula, option) in odd_spellings() {
        let folder = Folder::with(&formula, REFUTATION);
        folder.write("v", "[ $# = 2 ] && cp $1 seen-by-checker && echo s VERIFIED UNSAT");
        let options = format!("{option} --verifier 'sh v'");
        solve(&folder, "cp $1 seen-by-solver; cat p > $2; exit 20", &options).verified();
        assert_eq!([folder.text("seen-by-solver"), folder.text("seen-by-checker")], [SQUARE; 2]);

        let campaign = "campaign run f c --dir d --keep --solver 'sh solver {cnf} {proof}'";
        folder
            .write("c", "a 0\n")
            .shell(&format!("rm seen*; $RATCHET {campaign} {option}"))
            .verified();
        assert_eq!(folder.text("seen-by-solver"), SQUARE);
    }
}

#[test]
fn a_solver_keeps_plain_comments_declared_variables_and_x_lines() {
    let commented = format!("c ind 1 0\nc\n{SQUARE}c the end\n");
    let (wide, with_xor) =
        (SQUARE.replace("2 4", "9 4"), SQUARE.replace("2 4", "2 5") + "x1 -2 0\n");
    for (formula, expected) in [
        (commented.clone(), commented),
        (wide.replace('\n', "\r\n"), wide),
        (with_xor.replace('\n', "\r\n"), with_xor),
    ] {
        let folder = Folder::with(formula, REFUTATION);
        solve(&folder, "cp $1 seen; cat p > $2; exit 20", "").verified();
        assert_eq!(folder.text("seen"), expected);
    }
}

#[test]
fn the_built_in_verifier_vouches_for_a_formula_that_was_rewritten() {
    let folder = Folder::with(format!("{NEAR}%\n0\n"), "5 1 0 1 2 0\n6 0 5 3 4 0\n");
    folder.write("v", "echo s VERIFIED UNSAT");
    folder.shell("$RATCHET verify f p --verifier 'sh v'").fails(1, &["p: "]);
}
