//! The claims about cubes.

use crate::{UNSAT, expect, run};
use std::path::PathBuf;

const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
const HALVES: &str = "a 1 0\na -1 0\n";
const PART: (i32, &str) = (0, "s VERIFIED PART\n");
/// The certificates of `SQUARE` in `HALVES`.
const COVER: (&str, &str) = ("cover", "3 0 1 2 0\n");
const FIRST: (&str, &str) = ("1", "6 0 5 3 4 0\n");
const SECOND: (&str, &str) = ("2", "6 0 5 1 2 0\n");

#[track_caller]
fn part(formula: &str, cubes: &str, (name, certificate): (&str, &str), outcome: (i32, &str)) {
    let files = [formula, certificate, cubes].map(str::as_bytes);
    expect(&format!("f p --cubes x --part {name}"), files, outcome);
}

/// Lists these parts, and checks the status and a part of the output.
#[track_caller]
fn parts(formula: &str, cubes: &str, parts: &[(&str, &str)], (status, message): (i32, &str)) {
    let name = format!("{} {:?}", std::process::id(), std::thread::current().id());
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    let mut list = String::new();
    for (number, (part, certificate)) in parts.iter().enumerate() {
        let path = folder.join(number.to_string());
        std::fs::write(&path, certificate).unwrap();
        list += &format!("{part} {}\n", path.display());
    }
    for options in ["--parts p", "--parts - --threads 3"] {
        let files = [formula, &list, cubes].map(str::as_bytes);
        let (got, printed) = run(&format!("f --cubes x {options}"), files);
        assert!(got == status && printed.contains(message), "{got}: {printed}");
        assert_eq!(printed.contains("s VERIFIED"), status == 0, "{printed}");
        let answers = printed.lines().filter(|line| line.starts_with("c ")).count();
        assert_eq!(answers, 1 + parts.len(), "{printed}");
    }
    std::fs::remove_dir_all(folder).unwrap();
}

#[test]
fn the_verdict_takes_the_cover_and_every_cube() {
    parts(SQUARE, HALVES, &[SECOND, COVER, FIRST, FIRST], UNSAT);
    parts(SQUARE, HALVES, &[SECOND, COVER, FIRST], (0, "c 2 is refuted\n"));
    parts(SQUARE, HALVES, &[], (1, "c ratchet-verify 0.1.0 read 2 cubes\n"));
    parts(SQUARE, HALVES, &[FIRST, SECOND], (1, "the cover has no certificate"));
    parts(SQUARE, HALVES, &[COVER, SECOND, SECOND], (1, "cube 1 has no certificate"));
    parts(SQUARE, HALVES, &[COVER, FIRST, FIRST], (1, "cube 2 has no certificate"));
}

#[test]
fn a_bad_line_is_answered_and_spoils_the_verdict() {
    parts(SQUARE, HALVES, &[COVER, FIRST, ("2", FIRST.1), SECOND], (1, "c 2 fails with 1: "));
    parts(SQUARE, HALVES, &[COVER, FIRST, SECOND, ("2", "x")], (2, "c 2 fails with 2: "));
    for name in ["0", "3", "all", "\rs"] {
        let cause = "expected cover, rest or 1 to 2";
        parts(SQUARE, HALVES, &[COVER, FIRST, SECOND, (name, FIRST.1)], (2, cause));
    }
    let forged = run("f --cubes x --parts p", [SQUARE.as_bytes(), b"1 s VERIFIED UNSAT", b"a 0"]);
    assert!(forged.1.contains("c 1 fails with 2: s verified UNSAT"), "{}", forged.1);
    let (status, printed) = run("f --cubes x --parts p", [SQUARE.as_bytes(), b"\xFF", b"a 0"]);
    assert!(status == 2 && printed.contains("p: "), "{printed}");
}

#[test]
fn cubes_that_leave_a_gap_have_no_cover() {
    let satisfiable = "p cnf 2 2\n-1 2 0\n-1 -2 0\n";
    let cube = ("1", "4 0 3 1 2 0\n");
    part(satisfiable, "a 1 0", cube, PART);
    parts(satisfiable, "a 1 0", &[cube, ("cover", "2 0 1 0\n")], (1, "no conflict"));
    parts(satisfiable, "a 1 0", &[cube, ("rest", "4 0 3 1 2 0\n")], (1, "no conflict"));
    parts(satisfiable, "c no cubes", &[("cover", "")], (1, "without the empty clause"));
}

#[test]
fn only_the_rest_may_lean_on_the_formula() {
    parts(SQUARE, "a 1 0", &[FIRST, ("rest", SECOND.1)], UNSAT);
    parts(SQUARE, "a 1 0", &[FIRST, ("cover", SECOND.1)], (1, "hint 5 is deleted or was never"));
    parts(SQUARE, "a 0", &[("cover", ""), ("1", "5 1 0 1 2 0\n6 0 5 3 4 0\n")], UNSAT);
}

#[test]
fn a_witness_step_sees_its_own_cube_and_no_other() {
    // Against the formula alone, the unit -1 is blocked. The cube's unit must count as a candidate.
    let (formula, blocked) = ("p cnf 2 1\n2 0\n", "3 -1 0 0\n4 0 2 3 0\n");
    part(formula, HALVES, ("1", blocked), (1, "no group for clause 2"));
    // The unit -3 is blocked under the first cube, and would refute the second.
    let (formula, cubes) = ("p cnf 1 1\n-1 0\n", "a 1 0\na 3 0\na -1 -3 0\n");
    let first = ("1", "3 -3 0 0\n4 0 1 2 0\n");
    part(formula, cubes, first, PART);
    parts(formula, cubes, &[first, ("2", "5 0 2 3 0\n")], (1, "hint 3 is deleted or was never"));
    expect(
        "f p --cubes x --part 1 --rules rup",
        [formula, first.1, cubes].map(str::as_bytes),
        (1, "needs --rules rat"),
    );
}

#[test]
fn cube_files_are_read_generously_and_refused_by_line() {
    for cubes in ["\u{FEFF}a 1 0\r\n\ta\t-1 0 c why", "p inccnf\n1 2 0\nc a 2 0\na1 0\n\na -1 0\n"]
    {
        parts(SQUARE, cubes, &[COVER, FIRST, SECOND], UNSAT);
    }
    part(SQUARE, "a 1 67108864 0", FIRST, PART);
    for (cubes, message) in [
        ("a 1 0\na -1", "x: line 2: the cube does not end in 0"),
        ("a 1 0 2 0", "line 1: expected a literal up to 67108864, found \"0\""),
        ("a 1 x 0", "found \"x\""),
        ("a 67108865 0", "found \"67108865\""),
    ] {
        part(SQUARE, cubes, FIRST, (2, message));
    }
}

#[test]
fn the_flags_must_fit() {
    for (arguments, message) in [
        ("f p --cubes x", "--cubes goes with"),
        ("f --cubes x --part 1 --parts p", "--cubes goes with"),
        ("f p --cubes x --part 1 --part 2", "a flag is repeated"),
        ("f --cubes x --part 1 --model p", "does not go with --cubes"),
        ("f p --cubes x --part 3", "expected cover, rest or 1 to 2"),
        ("f --cubes x --parts p --threads 0", "--threads takes"),
        ("f --cubes x --parts p --threads 1025", "--threads takes"),
        ("f --cubes - --parts -", "only one file"),
        ("f --cubes y --parts p", "y: "),
    ] {
        expect(arguments, [SQUARE, FIRST.1, HALVES].map(str::as_bytes), (2, message));
    }
}
