//! Campaigns that nothing disturbs: their inputs, their sources of proofs and their verdicts.

use super::*;
use crate::samples::solve;
use ratchet_tests::generator;
use ratchet_tests::property::{for_all, tally};

#[test]
fn only_kept_certificates_give_a_verified_verdict() {
    let folder = pigeons();
    folder.ratchet("campaign run f c --dir d").says(RECEIPTS);
    assert_eq!(files_below(&folder.path("d/certificates")).len(), 1, "the cover's alone");
    assert!(
        folder.ratchet("campaign audit d").says(RECEIPTS).stdout.contains("trusts the machines")
    );
    folder.ratchet("campaign run f c --dir d --keep --threads 2").verified();
    folder.ratchet("campaign audit d -j 3").verified();
    folder.shell("$RATCHET campaign audit d --verifier $VERIFY").verified();
    folder.ratchet("campaign audit d --receipts-only").says(RECEIPTS);
    folder.ratchet("campaign run f c --dir d --receipts-only").says(RECEIPTS);
    assert_eq!(folder.files(), ["c", "d", "f"]);
}

#[test]
fn a_receipt_names_what_the_verifier_alone_accepts() {
    let folder = pigeons();
    folder.ratchet("campaign run f c --dir d --keep").verified();
    let stored = std::fs::read(&files_below(&folder.path("d/certificates/0"))[4]).unwrap();
    let certificate = zstd::decode_all(&stored[..]).unwrap();
    folder.write("p", &certificate).verify("f p --cubes c --part 5").says("VERIFIED PART");
    let receipt = json(&folder, "d/receipts/0/5.json");
    assert_eq!(receipt["part"], "5");
    assert_eq!(receipt["formula_sha256"], sha256(&folder.read("f")));
    assert_eq!(receipt["cubes_sha256"], sha256(&folder.read("c")));
    assert_eq!(receipt["certificate_sha256"], sha256(&certificate));
    assert_eq!(receipt["verifier"], folder.verify("--version").stdout.trim());
}

#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn cadical_refutes_cubes_and_finds_models_and_gaps() {
    let run = "$RATCHET campaign run f c --dir d --keep --solver 'cadical {cnf} {proof}'";
    pigeons().shell(run).verified();
    split(SQUARE, "a 1 0\na 2 0\na -2 -1 0\n").shell(run).verified();
    split(SQUARE, "a 1 0\na 2 0\n").shell(run).fails(1, &["leave out [-1 -2 0]"]);
    split("p cnf 2 2\n-1 0\n2 0\n", &tree(&[1, 2])).shell(run).says("VERIFIED SAT");
}

#[test]
fn proofs_that_exist_are_used_and_left_in_place() {
    let (folder, formula) = (pigeons(), Formula::pigeonhole(6));
    for (index, cube) in folder.text("c").lines().enumerate().skip(1) {
        let units = cube.split(' ').skip(1).take(3).map(|lit| vec![lit.parse().unwrap()]);
        let clauses = formula.clauses.iter().cloned().chain(units).collect();
        let proof = solve(&Formula { clauses, ..formula }).unwrap();
        folder.write(&format!("p0{index}"), zstd::encode_all(proof.as_bytes(), 0).unwrap());
    }
    let run = "campaign run f c --dir d --keep --proofs p{index0:2}";
    folder.ratchet(run).fails(2, &["cube 1: p00: ", "1 of 8 cubes are not done"]);
    assert_eq!(counts(&folder), [7, 1, 0]);
    folder.write("p00", "0\n").ratchet(run).fails(1, &["cube 1: p00: "]);
    folder.ratchet("campaign audit d").fails(1, &["cube 1 has failed: p00: "]);
    folder.ratchet("campaign run f c --dir d --keep").verified();
    assert!(folder.path("p07").exists());
    assert_eq!(files_below(&folder.path("d/failures")), [] as [PathBuf; 0]);
}

#[test]
fn an_icnf_file_gives_the_cubes_or_the_formula_too() {
    let folder = split(SQUARE, &format!("p inccnf\n{}a 1 0\na -1 0\n", &SQUARE[10..]));
    assert!(folder.ratchet("campaign run c --dir d --keep").verified().stdout.contains("trusts"));
    assert_eq!(folder.text("d/formula.cnf"), SQUARE);
    // Beside a formula, its clauses must not count.
    folder.write("f", "p cnf 2 1\n1 2 0\n");
    let run = folder.ratchet("campaign run f c --dir e");
    assert!(run.says("VERIFIED SAT").stdout.contains("the clauses in c are not used"));
    // What march_cu writes when it refutes the formula itself.
    split(SQUARE, "a 0\n").ratchet("campaign run f c --dir d --keep").verified();
}

#[test]
fn a_satisfiable_cube_ends_the_campaign_with_its_model() {
    let folder =
        scripted("[ $cube = 1_-3_4 ] && printf 's SATISFIABLE\\nv 1 2 -3 4 0\\n' && exit 10");
    folder.shell(&format!("{SCRIPTED} -j 1")).fails(1, &["cube 3: the solver's model: clause 4"]);
    assert!(!folder.path("d/model").exists());
    folder.write("f", "p cnf 4 4\n-1 2 0\n-2 -3 0\n-2 4 0\n1 0\n").shell("rm -r d calls");
    folder.shell(&format!("{SCRIPTED} -j 1")).says("VERIFIED SAT");
    folder.verify("f --model d/model").says("VERIFIED SAT");
    folder.shell(SCRIPTED).says("VERIFIED SAT");
    assert_eq!(calls(&folder), 3);
    folder.ratchet("campaign status d").says("FINISHED");
    folder.write("d/model", "v 1 2 3 4 0\n").ratchet("campaign audit d").fails(1, &["d/model: "]);
}

#[test]
fn cubes_that_do_not_cover_are_refused_before_any_is_solved() {
    let folder = scripted("");
    folder.write("c", tree(&[1, 3, 4]).replace("a -1 3 -4 0\n", ""));
    folder.shell(SCRIPTED).fails(1, &["c: the cubes do not cover", "[-1 3 -4 0]"]);
    assert_eq!(folder.files(), ["c", "f", "solver"]);
    folder.ratchet("campaign run f c --dir d --keep --cover-with-formula").verified();
    folder.ratchet("campaign audit d").verified();

    let folder = split(SQUARE, "a 1 0\na 2 0\n");
    folder.ratchet("campaign run f c --dir d").fails(1, &["the cover: ", "[-1 -2 0]"]);
    assert_eq!(counts(&folder), [0, 0, 2]);
    folder.ratchet("campaign audit d").fails(1, &["the cover has failed"]);
}

generator!(Whole(Formula), |rng| {
    let clauses = rng.usize(10..30);
    Formula::random(rng, 6, clauses, 2..=3)
});
generator!(
    /// The negations of the cubes.
    Cover(Formula),
    |rng| Formula::random(rng, 3, 5, 1..=2)
);

#[test]
fn verdicts_agree_with_brute_force() {
    let outcomes = for_all(60, |(Whole(formula), Cover(cover), with_formula): (_, _, bool)| {
        if cover.clauses.is_empty() {
            return;
        }
        let negation = |clause: &Vec<i32>| Vec::from_iter(clause.iter().map(|lit| -lit));
        let cubes = cover.clauses.iter().map(|clause| format!("a {}", line(&negation(clause))));
        let expected = match formula.model() {
            _ if !with_formula && cover.model().is_some() => "NOT VERIFIED",
            Some(_) => "VERIFIED SAT",
            None => "VERIFIED UNSAT",
        };
        let flag = if with_formula { "--cover-with-formula" } else { "" };
        let run = split(&formula.dimacs(), &String::from_iter(cubes))
            .ratchet(&format!("campaign run f c --dir d --keep {flag}"));
        run.accepts();
        assert_eq!(run.verdict(), expected, "{}", run.stderr);
        tally(format!("{expected} {flag}").trim_end());
    });
    outcomes.saw(5, "NOT VERIFIED");
    for verdict in ["VERIFIED SAT", "VERIFIED UNSAT"] {
        outcomes.saw(3, verdict).saw(3, &format!("{verdict} --cover-with-formula"));
    }
}

#[test]
fn names_stay_text() {
    let (folder, name) = (scripted(""), "it's $(touch x) `touch x`;%a {proof}\ns X");
    std::fs::create_dir(folder.path(name)).unwrap();
    folder.write("name", name);
    let script = "n=$(cat name); cp f \"$n/f\"; TMPDIR=$n $RATCHET campaign run \"$n/f\" c --keep \
                  --dir \"$n/d\" --solver 'sh solver {cnf} {proof}'";
    folder.shell(script).verified();
    assert!(calls(&folder) == 8 && !folder.path("x").exists());
}

#[test]
fn bad_input_is_named_and_leaves_no_folder() {
    for (cubes, options, message) in [
        ("a 1 0\na -1", "", "c: line 2: the cube does not end in 0"),
        ("a 1 0 a -1 0", "", "c: line 1: expected a literal, found \"a\""),
        ("a $(x) 0", "", "c: line 1: expected a literal"),
        ("a 2000000000 0\na -2000000000 0", "", "c: line 1: variable 2000000000 is above"),
        ("1 0\n-1 0", "", "c: line 1: expected a cube"),
        ("c old\ra 1 0\na 0\n", "", "c: line 1: a line ends in CR alone"),
        ("c none", "", "c: there is no cube"),
        ("a 0", "--solver cadical", "lacks {cnf}"),
        ("a 0", "--proofs p", "expected {index}"),
        ("a 0", "-- --time=1", "need --engine slurm"),
        ("a 0", "--json c", "never replaces an input"),
    ] {
        let folder = split(SQUARE, cubes);
        folder.ratchet(&format!("campaign run f c --dir d {options}")).fails(2, &[message]);
        assert_eq!(folder.files(), ["c", "f"]);
    }
    let folder = split(SQUARE, "a 0");
    folder.ratchet("campaign run c f --dir d").fails(2, &["c: expected a formula, found cubes"]);
    folder.ratchet("campaign run f --dir d").fails(2, &["a file of cubes must follow"]);
    folder.ratchet("campaign run f c --dir .").fails(2, &["is not empty"]);
    folder.ratchet("campaign status d").fails(2, &["d: holds no campaign"]);
    folder.shell(&SCRIPTED.replace("'sh ", "'./absent ")).fails(2, &["./absent: there is no such"]);
    folder.ratchet("campaign run f c --dir d --rup-only").fails(2, &["with other --rules"]);
}

#[test]
fn a_solver_is_never_taken_at_its_word() {
    for (script, status, message) in [
        ("echo 0 > $2; exit 20", 1, "the solver's proof: "),
        ("echo s UNSATISFIABLE; exit 20", 1, "it wrote no proof"),
        (": > $2; echo out of patience >&2", 1, "out of patience"),
        ("echo s SATISFIABLE; exit 10", 2, "v lines with a model must follow"),
    ] {
        let folder = split("p cnf 3 1\n2 3 0\n", "a 1 0\na -1 0\n");
        folder.write("solver", script).shell(SCRIPTED).fails(status, &["cube 1: ", message]);
        assert_eq!(counts(&folder), [0, 2, 0]);
    }
}

#[test]
fn the_status_estimates_from_the_cubes_that_are_done() {
    let folder = scripted("");
    folder.shell(SCRIPTED).says(RECEIPTS);
    folder.ratchet("campaign status d").says("FINISHED");
    // Two workers took 100 seconds for each cube, in two runs a long time apart.
    for (cube, finished) in [(1, 1e3), (2, 1e3), (3, 1e6), (4, 1e6)] {
        let name = format!("d/receipts/0/{cube}.json");
        let mut receipt = json(&folder, &name);
        let fields = [("solve_seconds", 70.0), ("trim_seconds", 20.0), ("verify_seconds", 10.0)];
        for (field, value) in fields.into_iter().chain([("finished", finished)]) {
            receipt[field] = value.into();
        }
        folder.write(&name, receipt.to_string());
    }
    folder.shell("rm d/receipts/0/[567].json; : > d/receipts/0/8.json");
    let run = folder.ratchet("campaign status d");
    for expected in [
        "8 cubes: 4 done, 1 failed, 3 pending",
        "cube 8 failed: d/receipts/0/8.json: the receipt is torn",
        "6.7 minutes of work left, or 3.3 minutes at the recent pace",
    ] {
        assert!(run.says("UNFINISHED").stdout.contains(expected), "{}", run.stdout);
    }
}
