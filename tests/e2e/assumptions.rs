//! `--assume`: proofs that end in the empty clause, in the clause of failed assumptions, or in neither.

use crate::samples::{json, solve};
use ratchet::{Checker, Claim, Input, Verdict};
use ratchet_tests::formula::{Formula, line, random_literal};
use ratchet_tests::generator;
use ratchet_tests::generators::Damage;
use ratchet_tests::program::{Folder, Run};
use ratchet_tests::property::{for_all, judged};

const GUARD: i32 = 31;

/// Pigeons that do not fit if `GUARD` is true, and lemmas that follow from the formula alone.
fn guarded() -> (Formula, String) {
    let mut formula = Formula::pigeonhole(5);
    let proof = solve(&formula).unwrap();
    formula.variables = GUARD;
    formula.clauses.iter_mut().for_each(|clause| clause.push(-GUARD));
    let lemmas = proof.lines().filter(|line| !line.starts_with('d') && *line != "0");
    (formula, lemmas.map(|lemma| format!("-{GUARD} {lemma}\n")).collect())
}

/// The literals of the `u` line, which comes just before the verdict.
#[track_caller]
fn core(run: &Run) -> Vec<i32> {
    let lines: Vec<&str> = run.stdout.lines().filter(|line| !line.starts_with("c ")).collect();
    assert!(run.status == Some(0) && lines.len() == 2 && lines[1] == "s VERIFIED CORE", "{run:?}");
    let words = lines[0].strip_prefix("u ").unwrap().strip_suffix('0').unwrap();
    words.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

#[test]
fn the_core_is_the_solvers_however_the_proof_ends() {
    let (formula, lemmas) = guarded();
    // With pigeon 1 put in its hole, propagation at the end may find another conflict first.
    let endings = [("", 40), ("0\n", 40), ("-31 0\n", 1), ("-31 0\n1 2 3 4 5 40 -31 0\n0\n", 1)];
    for (ending, spare) in endings {
        let folder = Folder::with(formula.dimacs(), format!("{lemmas}{ending}"));
        assert_eq!(core(&folder.ratchet(&format!("check f p --assume {spare},31,-99"))), [GUARD]);
        folder.ratchet("check f p --assume -31").fails(1, &["p: "]);
        folder.ratchet("check f p").fails(1, &["--assume"]);
    }
}

#[test]
fn the_two_stages_agree_on_the_core() {
    let (formula, lemmas) = guarded();
    let folder = Folder::with(formula.dimacs(), lemmas);
    folder.write("a", "c a cube\na 2 31 -3 0\n");
    for options in ["", "--text", "--optimize", "--forward", "--repair", "--memory-limit 200M"] {
        folder
            .ratchet(&format!("trim f p --assume-file a -o c --core k {options}"))
            .says("TRIMMED");
        let needed = core(&folder.verify("f c --assume-file a"));
        assert!(needed.contains(&GUARD), "{options}");
        assert_eq!(core(&folder.ratchet("verify f c --assume 2,31,-3 --json j")), needed);
        assert_eq!(json(&folder, "j")["failed_assumptions"], serde_json::json!(needed));
        folder.ratchet("prove k").verified();
        folder.verify("f c").fails(1, &[]);
    }
}

#[test]
fn a_proof_may_take_the_assumptions_for_units() {
    let (formula, _) = guarded();
    let proof = solve(&Formula::pigeonhole(5)).unwrap();
    let additions: String =
        proof.split_inclusive('\n').filter(|line| !line.starts_with('d')).collect();
    let folder = Folder::with(formula.dimacs(), additions);
    assert_eq!(core(&folder.ratchet("check f p --assume 40,31")), [GUARD]);
}

/// `path` is what the shell sets before the command, to choose the solver.
#[cfg(unix)]
fn solves_under_assumptions(path: &str) {
    let folder = Folder::with(guarded().0.dimacs(), "");
    let solve = |options: &str| folder.shell(&format!("{path} $RATCHET solve f {options}"));
    assert_eq!(core(&solve("--assume '40 31' -o c")), [GUARD]);
    assert_eq!(core(&folder.verify("f c --assume 40,31")), [GUARD]);
    solve("--assume '-31 40 7' --model m").says("VERIFIED SAT");
    assert!([" -31", " 40", " 7"].iter().all(|lit| folder.text("m").contains(lit)));
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn a_real_solver_gets_the_assumptions() {
    solves_under_assumptions("");
}

#[cfg(unix)]
#[test]
fn a_solver_gets_the_assumptions() {
    solves_under_assumptions("PATH=$PWD");
    let folder = Folder::with(guarded().0.dimacs(), "");
    folder.write("liar", "echo s SATISFIABLE; echo v -31 $(seq -30 -1) 0");
    let lie = "$RATCHET solve f --assume 31 --solver 'sh liar {cnf} {proof}'";
    folder.shell(lie).fails(1, &["the solver's model: the assumption 31 is false"]);
}

#[test]
fn a_core_may_be_empty_or_a_clash() {
    let folder = Folder::with("p cnf 2 3\n1 2 0\n1 -2 0\n-1 0\n", "");
    assert!(core(&folder.ratchet("check f p --assume 2,-1")).is_empty());
    assert!(core(&folder.ratchet("check f p --assume=")).is_empty());
    folder.write("f", "p cnf 2 1\n1 2 0\n");
    assert_eq!(core(&folder.ratchet("check f p --assume=-5,1,5,5 -q")), [-5, 5]);
}

#[test]
fn a_blocked_lemma_cannot_overrule_an_assumption() {
    Folder::with("p cnf 2 1\n1 2 0\n", "1 0\n").ratchet("check f p --assume -1,2").fails(1, &[]);
}

#[test]
fn bad_assumptions_are_named() {
    let folder = Folder::with("p cnf 1 1\n1 0\n", "");
    folder.ratchet("check f p --assume 1,x").fails(2, &["--assume: expected a literal", "\"x\""]);
    folder.ratchet("check f p --assume 1,0,2").fails(2, &["\"0\""]);
    folder.ratchet("check f p --assume-file absent").fails(2, &["absent"]);
    folder.write("f", "p cnf 1 2\n1 0\n");
    folder.ratchet("check f p --assume -1,2").fails(2, &["f: line 1: the header promises 2"]);
}

generator!(Sparse(Formula), |rng| Formula::random(rng, 8, 24, 2..=4));

#[derive(Clone, Debug)]
struct Assumptions(Vec<i32>);

generator!(Assumptions,
    draw: |rng| Assumptions((0..4).map(|_| random_literal(rng, 8)).collect()),
    shrink: |Assumptions(all)| (1..all.len()).map(|end| Assumptions(all[..end].into())).collect()
);

#[test]
fn a_verified_core_has_no_model() {
    type Case = (Sparse, Assumptions, Damage);
    let outcomes = for_all(150, |(Sparse(formula), Assumptions(mut assumptions), damage): Case| {
        let with_units = |literals: &[i32]| {
            let mut joined = formula.clone();
            joined.clauses.extend(literals.iter().map(|lit| vec![*lit]));
            joined
        };
        let check = |assumptions: &[i32], proof: &str| {
            let text = formula.dimacs();
            let claim = Claim::under_assumptions(Input::bytes(&text), assumptions);
            let report = Checker::default().check(claim, Input::bytes(proof)).ok()?;
            let core = report.failed_assumptions().unwrap();
            assert_eq!(report.verdict(), Verdict::Core);
            assert!(
                core.iter().all(|lit| assumptions.contains(lit))
                    && with_units(core).model().is_none()
            );
            assert!(
                report.core().unwrap().iter().all(|position| *position < formula.clauses.len())
            );
            Some(())
        };
        let proof = solve(&with_units(&assumptions));
        assert!(proof.as_ref().is_none_or(|proof| check(&assumptions, proof).is_some()));
        assumptions[0] = -assumptions[0];
        let failed = line(&Vec::from_iter(assumptions.iter().map(|lit| -lit)));
        judged(
            check(&assumptions, &damage.apply(&(failed + &proof.unwrap_or_default()), 8)).is_some(),
        );
    });
    outcomes.accepted(50).refused(10);
}
