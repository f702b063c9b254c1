//! Certificates for Lean, and Lean itself where it is on `PATH`.

mod bundles;
mod checker;
mod package;
mod tactic;

use crate::refutations::Refutation;
use crate::samples::{SMALL, SMALL_PROOF, case, medium, solve};
use fastrand::Rng;
use ratchet::{Checker, Input, Options, Step};
use ratchet_tests::formula::{Formula, line, random_literal};
use ratchet_tests::generators::Twins;
use ratchet_tests::program::{Folder, Run, peer, program, repository};
use std::fmt::Write;
use std::sync::LazyLock;

/// What `bv_decide` puts after the two files.
const LEAN_OPTIONS: &str = "--lrat --binary=true --quiet --shrink=0 --unsat";

/// Formulas and their proofs, with RUP, RAT and PR steps, new variables and odd clauses.
static REFUTATIONS: LazyLock<Vec<[Vec<u8>; 2]>> = LazyLock::new(|| {
    let table = std::fs::read_to_string(repository().join("tests/cases/expected.tsv")).unwrap();
    let rows = table.lines().map(|row| Vec::from_iter(row.split('\t')));
    let mut folders = Vec::from_iter(rows.filter(|row| row[2] == "accept").map(|row| case(row[1])));
    for family in ["pigeonhole 4", "pigeonhole 5 --spr", "two-pigeons 3"] {
        let folder = Folder::default();
        folder.ratchet(&format!("generate {family} -o g")).says("GENERATED");
        folders.push(Folder::with(folder.read("g.cnf"), folder.read("g.pr")));
    }
    let rng = &mut Rng::with_seed(2026);
    let pairs = std::iter::repeat_with(|| with_redundant_clauses(rng));
    let pairs = pairs.filter(|(formula, proof)| needs_witness(formula, proof));
    folders.extend(pairs.take(60).map(|(formula, proof)| Folder::with(formula, proof)));
    folders.retain(|folder| folder.ratchet("trim f p -o c --rules-out rat").status == Some(0));
    assert!(folders.len() > 100);
    folders.iter().map(|folder| [folder.read("f"), folder.read("p")]).collect()
});

/// A formula, and a proof that starts with random steps or with definitions of new variables.
fn with_redundant_clauses(rng: &mut Rng) -> (String, String) {
    let refutation = Refutation::of(Twins::random(rng), rng);
    let formula = refutation.formula();
    if rng.u8(..8) == 0 {
        return (formula.dimacs(), refutation.proof());
    }
    let (mut extended, mut proof) = (formula.clone(), String::new());
    for _ in 0..rng.usize(1..8) {
        let [a, b] = [0; 2].map(|_| random_literal(rng, extended.variables));
        extended.variables += 1;
        let gate = extended.variables;
        for clause in [vec![-gate, a], vec![-gate, b], vec![gate, -a, -b]] {
            proof += &line(&clause);
            extended.clauses.insert(0, clause);
        }
    }
    (formula.dimacs(), proof + &solve(&extended).unwrap())
}

fn needs_witness(formula: &str, proof: &str) -> bool {
    let checker = Checker::new(Options::default().threads(1)).unwrap();
    let mut needs = false;
    if let Ok(certificate) = checker.trim(Input::bytes(formula), Input::bytes(proof)) {
        let has_witness = |step| matches!(step, Step::Add { witness, .. } if !witness.is_empty());
        certificate.for_each_step(|step| needs |= has_witness(step)).unwrap();
    }
    needs
}

fn refutations() -> Vec<Folder> {
    REFUTATIONS.iter().map(|[formula, proof]| Folder::with(formula, proof)).collect()
}

/// A Lake project with `Ratchet.lean` alone, which needs no other file of the package.
fn project() -> Folder {
    let folder = Folder::default();
    std::fs::create_dir_all(folder.path("ratchet/lean")).unwrap();
    for name in ["lean/Ratchet.lean", "lean/lakefile.toml"] {
        std::fs::copy(repository().join(name), folder.path("ratchet").join(name)).unwrap();
    }
    let library = "\n[[lean_lib]]\nname = \"Main\"\n";
    folder
        .write("lakefile.toml", format!("name = \"user\"\n{}{library}", documented("[[require]]")));
    folder
}

/// The first code block of the docs that has this text.
fn documented(text: &str) -> String {
    let page = std::fs::read_to_string(repository().join("docs/lean.md")).unwrap();
    let block = page.split("```").skip(1).step_by(2).find(|block| block.contains(text)).unwrap();
    block.split_once('\n').unwrap().1.into()
}

#[track_caller]
fn assert_succeeds(run: &Run) {
    assert_eq!(run.status, Some(0), "{}{}", run.stdout, run.stderr);
}

/// Answers as `bv_decide` asks, with a solver that is this script.
fn answer_with(folder: &Folder, script: &str) -> Run {
    folder.write("solver", script);
    folder
        .shell(&format!("RATCHET_SOLVER='sh solver {{cnf}} {{proof}}' $RATCHET f c {LEAN_OPTIONS}"))
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn what_the_release_wrote_still_becomes_a_theorem() {
    let folder = project();
    let stored = |name: &str| std::fs::read(repository().join("tests/stored/ed8db7f").join(name));
    folder.write("Main.lean", stored("items/Main.lean").unwrap());
    folder.write("php3.cnf", stored("inputs/php3.cnf").unwrap());
    for name in ["lean-rup.lrat", "lean-pr.lrat"] {
        folder.write(name, stored(&format!("certificates/{name}")).unwrap());
    }
    assert_succeeds(&folder.run("lake", "build Main", b""));
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn a_proof_becomes_a_theorem() {
    let folder = project();
    let example = |name: &str| std::fs::read(repository().join("examples").join(name)).unwrap();
    folder.write("f.cnf", example("multiply.cnf")).write("f.drat", example("multiply.drat.xz"));
    folder.ratchet("check f.cnf f.drat --lean f.lrat").verified();
    let mut main = documented("Ratchet.unsat") + "#print axioms formula_unsat\n";

    // The theorem's premise, for many more.
    let (mut pairs, others) = (String::new(), refutations());
    for other in &others {
        other.ratchet("check f p --lean l").verified();
        write!(pairs, "({:?}, {:?}),", other.path("f"), other.path("l")).unwrap();
    }
    main += &format!(
        "#eval show IO Unit from do
           for (f, l) in #[{pairs}] do
             let (formula, certificate) := (← IO.FS.readFile ⟨f⟩, ← IO.FS.readFile ⟨l⟩)
             unless Ratchet.check (Ratchet.dimacs formula) certificate do
               throw (.userError (formula ++ certificate))\n"
    );
    let built = folder.write("Main.lean", main).run("lake", "build Main", b"");
    assert_succeeds(&built);
    assert!(built.stdout.contains("depends on axioms") && !built.stdout.contains("sorry"));

    // A satisfiable formula, and a malformed one, with a certificate of their neighbour.
    folder.write("f", SMALL).write("p", SMALL_PROOF).ratchet("trim f p --lean f.lrat");
    folder.write("Main.lean", documented("Ratchet.unsat"));
    for (end, holds) in [("-1 -3 0", true), ("-1 3 0", false), ("-1 -3 0 x", false)] {
        folder.write("f.cnf", SMALL.replace("-1 -3 0", end));
        let run = folder.run("lake", "env lean ./Main.lean", b"");
        assert_eq!(run.status == Some(0), holds, "{run:?}");
        assert_eq!(run.stdout.contains("native_decide"), !holds, "{run:?}");
    }
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn certificates_survive_the_trimming_of_bv_decide() {
    let folder = project();
    let (mut pairs, others) = (String::new(), refutations());
    for other in &others {
        // The tactic's formulas have unused variables too.
        let formula = other.text("f");
        let Some(body) = formula.strip_prefix("p cnf ").and_then(|rest| rest.split_once('\n'))
        else {
            continue;
        };
        let counts: Result<Vec<u64>, _> = body.0.split(' ').map(str::parse).collect();
        let Ok(&[variables, clauses]) = counts.as_deref() else { continue };
        let spare = variables + 20;
        other.write("f", format!("p cnf {spare} {}\n{}\n{spare} 0\n", clauses + 1, body.1));
        let run = answer_with(other, "cp p $2; exit 20");
        if !formula.contains('%') {
            assert_eq!(run.verdict(), "UNSATISFIABLE", "{run:?}");
            write!(pairs, "({:?}, {:?}),", other.path("f"), other.path("c")).unwrap();
        }
    }
    assert!(pairs.matches("),").count() > 100);
    let main = format!(
        "import Ratchet
import Lean.Meta.Tactic.BVDecide.LRAT.Cert
open Lean.Meta.Tactic.BVDecide
#eval show Lean.CoreM Unit from do
  for (f, c) in #[{pairs}] do
    let formula ← IO.FS.readFile ⟨f⟩
    for trims in [true, false] do
      let steps ← LratCert.load ⟨c⟩ trims
      unless Std.Tactic.BVDecide.LRAT.check steps (Ratchet.dimacs formula) do
        throwError (formula ++ Std.Tactic.BVDecide.LRAT.lratProofToString steps)\n"
    );
    assert_succeeds(&folder.write("Main.lean", main).run("lake", "build Main", b""));
}

#[cfg(unix)]
fn bv_decide_runs_through_us(solvers: &[&str]) {
    let lean = peer("lean");
    let folder = Folder::default();
    let goals = "
theorem commutes (x y : BitVec 5) : x * (y + 1) = y * x + x := by bv_decide
example (x y : BitVec 8) : (x &&& y) + (x ||| y) = x + y := by bv_decide -binaryProofs -trimProofs

/--
error: The prover found a counterexample, consider the following assignment:
x = 171#8
y = 6#8
-/
#guard_msgs in
example (x y : BitVec 8) : x * 3 ≠ 1 ∨ x + y ≠ 177 := by bv_decide
";
    folder.write("Main.lean", documented("sat.solver") + goals);
    std::os::unix::fs::symlink(program("ratchet"), folder.path("ratchet")).unwrap();
    let run_with = |solver: &str| {
        folder.shell(&format!("PATH=$PWD:$PATH RATCHET_SOLVER='{solver}' {lean:?} Main.lean"))
    };
    for solver in solvers {
        assert_succeeds(&run_with(solver));
    }
    let failed = run_with("absent-solver {cnf} {proof}");
    assert!(failed.status != Some(0) && failed.stdout.contains("absent-solver"), "{failed:?}");
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(all(peer = "lean", peer = "kissat")), ignore = "needs lean and kissat")]
fn bv_decide_runs_kissat_through_us() {
    bv_decide_runs_through_us(&["kissat {cnf} {proof}"]);
}

#[cfg(unix)]
#[test]
#[cfg_attr(
    not(all(peer = "lean", peer = "libcadical")),
    ignore = "needs lean and the library of CaDiCaL 3"
)]
fn bv_decide_runs_cadical_through_us() {
    // With `--factor` it brings in new variables, as Kissat does.
    bv_decide_runs_through_us(&["cadical {cnf} {proof}", "cadical --factor --lrat {cnf} {proof}"]);
}

#[test]
fn what_lean_gets_is_still_lrat() {
    for folder in refutations() {
        folder.ratchet("trim f p --lean l").says("TRIMMED");
        folder.verify("f l --rules rat").verified();
    }
    let folder = medium();
    folder.ratchet("trim f p --lean l --stretch 100K").says("TRIMMED");
    folder.verify("f l").verified();
    folder.ratchet("prove f --lean l").verified();
    folder.verify("f l").verified();
}

#[test]
fn what_lean_cannot_take_is_refused() {
    case("h_sr.lrat").ratchet("check f p --lean l").fails(2, &["SR steps"]);
    let generated = Folder::default();
    generated.ratchet("generate pigeonhole 5 -o g").says("GENERATED");
    let folder = Folder::with(generated.read("g.cnf"), generated.read("g.pr"));
    for claim in ["--assume 1", "--derives f", "--claim false"] {
        folder.ratchet(&format!("check f p --lean l {claim}")).fails(2, &["for Lean"]);
    }
    assert_eq!(folder.files(), ["f", "p"]);
}

#[cfg(unix)]
#[test]
fn a_model_has_every_variable_in_its_place() {
    let folder = Folder::with("p cnf 4 2\n-4 0\n-2 0\n", "s SATISFIABLE\nv -4 -2 0\n");
    let run = answer_with(&folder, "cat p");
    assert_eq!(
        (&*run.stdout, run.status),
        ("s SATISFIABLE\nv 1 -2 3 -4\nv 0\n", Some(10)),
        "{run:?}"
    );
}

#[cfg(unix)]
#[test]
fn a_proof_that_bv_decide_cannot_take_is_no_answer() {
    // Every variable is still in use when the lemmas bring in another.
    let formula = Formula::pigeonhole(2);
    let folder = Folder::with(formula.dimacs(), "7 0\n-7 -1 0\n0\n");
    let run = answer_with(&folder, "cp p $2; exit 20");
    assert_eq!((run.verdict(), run.status), ("UNKNOWN", Some(2)), "{run:?}");
    assert!(run.stderr.contains("needs 7 variables"), "{run:?}");

    let run = answer_with(folder.write("p", "0\n"), "cp p $2; exit 20");
    assert_eq!((run.verdict(), run.status), ("UNKNOWN", Some(1)), "{run:?}");
}
