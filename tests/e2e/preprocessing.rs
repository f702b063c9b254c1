//! Derivations, and models of simplified formulas.

use crate::samples::{SMALL, SMALL_PROOF};
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::generator;
use ratchet_tests::program::{Folder, peer};
use ratchet_tests::property::{Below, for_all, judged};

const DERIVED: &str = "VERIFIED DERIVATION";

#[test]
fn a_derivation_may_eliminate_and_introduce_variables() {
    let folder = Folder::with(
        "p cnf 4 4\n1 2 0\n-1 3 0\n4 0\n-2 -3 -4 0\n",
        "2 3 0\nd 1 2 0\nd -1 3 0\n9 -2 0\n",
    );
    for target in ["p cnf 9 5\n3 2 2 0\n-2 -3 0\n-2 9 0\n4 1 0\n5 -5 0\n", "p cnf 0 0\n"] {
        folder.write("t", target).ratchet("check f p --derives t --optimize").says(DERIVED);
        folder.ratchet("trim f p --derives t -o c --engine lanes").says("TRIMMED");
        folder.verify("f c --derives t").says(DERIVED);
        folder.ratchet("verify f c --derives t").says(DERIVED);
        folder.verify("f c").fails(1, &["without the empty clause"]);
    }
    folder
        .write("t", "p cnf 4 2\n2 3 0\n1 2 0\n")
        .ratchet("check f p --derives t")
        .fails(1, &["t: line 3: ", "[1 2 0] of the target", "deletion"]);
    folder.write("t", "p cnf 4 1\n0\n").ratchet("check f p --derives t").fails(1, &["t: line 2: "]);
    folder
        .write("t", "p cnf 4 2\n1 0\n")
        .ratchet("check f p --derives t")
        .fails(2, &["t: line 1: "]);
}

#[test]
fn anything_follows_from_a_refutation() {
    Folder::with(SMALL, SMALL_PROOF)
        .write("t", "p cnf 1 2\n1 0\n-1 0\n")
        .ratchet("check f p --derives t")
        .says(DERIVED);
}

generator!(Original(Formula), |rng| Formula::random(rng, 4, 5, 1..=3));
generator!(Lemmas(Formula), |rng| Formula::random(rng, 5, 4, 1..=2));
generator!(
    /// The positions of the clauses and lemmas that the target lacks.
    LeftOut(Vec<usize>),
    |rng| (0..9).filter(|_| rng.u8(..4) == 0).collect()
);

#[test]
fn no_satisfiable_formula_derives_an_unsatisfiable_one() {
    type Case = (Original, Lemmas, LeftOut, Below<5>);
    let outcomes = for_all(200, |(Original(formula), Lemmas(lemmas), left_out, deleted): Case| {
        let all = formula.clauses.iter().chain(&lemmas.clauses).enumerate();
        let kept = all.filter(|(at, _)| !left_out.0.contains(at)).map(|(_, clause)| clause.clone());
        let target = Formula { variables: 5, clauses: kept.collect() };
        let deletion = formula.clauses.get(deleted.0).map(|clause| format!("d {}", line(clause)));
        let steps = deletion.into_iter().chain(lemmas.clauses.iter().map(|lemma| line(lemma)));
        let folder = Folder::with(formula.dimacs(), String::from_iter(steps));
        let run = folder.write("t", target.dimacs()).ratchet("trim f p --derives t -o c");
        if judged(run.status == Some(0)) {
            folder.verify("f c --derives t").says(DERIVED);
            assert!(formula.model().is_none() || target.model().is_some());
        }
    });
    outcomes.accepted(30).refused(60);
}

#[test]
fn the_stack_is_run_from_its_first_line_on() {
    // 2 was eliminated first and 1 after it, so 1 must get its value first.
    let folder = Folder::with("p cnf 3 3\n1 -3 0\n2 -1 0\n3 0\n", "1 -3 0 1 0\n2 -1 0 2 0\n");
    let run = folder.write("m", "s SATISFIABLE\nv 3 0\n").ratchet("extend-model f p m");
    assert_eq!((run.stdout.as_str(), run.status), ("v 1 2 3\nv 0\ns VERIFIED SAT\n", Some(0)));
    folder.write("m", "v -3 0\n").ratchet("extend-model f p m -o out").fails(1, &["clause 3"]);
    folder
        .write("m", "v 3 -")
        .ratchet("extend-model f p m -o out")
        .fails(2, &["m: line 1: ", "cut short"]);
    folder
        .write("m", "v 3 0\n")
        .write("p", "1 -3 0\n")
        .ratchet("extend-model f p m -o out")
        .fails(2, &["p: line 1: ", "closing 0"]);
    assert_eq!(folder.files(), ["f", "m", "p"]);
}

#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn cadical_s_preprocessing_is_certified_both_ways() {
    let cadical = peer("cadical");
    let mut simplified = 0;
    for seed in 0..6 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut formula = Formula::random(rng, 400, 1150, 3..=3);
        formula.clauses.extend(Formula::random(rng, 400, 110, 2..=2).clauses);
        let folder = Folder::with(formula.dimacs(), "");
        folder.run(&cadical, "-q -P3 -c 0 --lucky=false -o t -e stack f p", b"");
        folder.ratchet("check f p --derives t").says(DERIVED);
        let answer = folder.run(&cadical, "-q t", b"");
        if answer.status == Some(10) && folder.text("stack").lines().count() > 100 {
            simplified += 1;
            folder
                .write("m", answer.stdout)
                .ratchet("check f --model m")
                .fails(1, &["no true literal"]);
            folder.ratchet("extend-model f stack m -o full").says("VERIFIED SAT");
            folder.verify("f --model full").says("VERIFIED SAT");
        }
    }
    assert!(simplified >= 3);
}
