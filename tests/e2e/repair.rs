//! `--repair`: proofs with gaps, with false lemmas, and with their ends lost.

use crate::refutations::Refutation;
use crate::samples::{MEDIUM, json, medium};
use crate::search::assignment;
use fastrand::Rng;
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::generator;
use ratchet_tests::program::Folder;
use ratchet_tests::property::{Below, for_all, judged};

/// Loses one line in `odds`.
fn with_gaps(rng: &mut Rng, proof: &str, odds: u8) -> String {
    proof.split_inclusive('\n').filter(|_| rng.u8(..odds) > 0).collect()
}

#[test]
fn lemmas_that_lack_their_reasons_are_derived_and_listed() {
    let folder = Folder::with(&MEDIUM.0, with_gaps(&mut Rng::with_seed(1), &MEDIUM.1, 100));
    folder.ratchet("check f p").fails(1, &["p: line "]);
    let run = folder.ratchet("check f p --repair --json r -o c");
    let report = json(&folder, "r");
    let repaired = report["repair"]["repaired"].as_array().unwrap();
    let said = format!("{} lemmas repaired, at line {}", repaired.len(), repaired[0]["line"]);
    assert!(run.verified().stdout.contains(&said), "{}", run.stdout);
    folder.verify("f c").verified();
    folder.ratchet("trim f p --repair -o d").says("TRIMMED");
    folder.verify("f d").verified();
}

#[test]
fn a_whole_proof_needs_no_search() {
    let folder = medium();
    let run = folder.ratchet("check f p --repair --json r");
    assert!(
        run.verified().stdout.contains("c repair: 0 lemmas repaired\nc repair: 0 lemmas dropped")
    );
    assert_eq!(json(&folder, "r")["counts"]["conflicts"], 0);
}

#[test]
fn a_proof_that_ends_early_is_finished() {
    let folder = medium();
    folder.ratchet("convert p -o b").says("CONVERTED");
    folder.ratchet("convert p -o z.gz").says("CONVERTED");
    for name in ["p", "b", "z.gz"] {
        let whole = folder.read(name);
        let ends_step = |end: &usize| matches!(whole[end - 1], 0 | b'0' | b'\n');
        let end = (whole.len() * 8 / 10..).find(|end| !ends_step(end)).unwrap();
        folder.write("cut", &whole[..end]).ratchet("check f cut").fails(2, &["cut: "]);
        let run = folder.ratchet("check f cut --repair --json r");
        assert!(run.verified().stdout.contains("the search went on where the proof ends"));
        assert!(name == "z.gz" || json(&folder, "r")["repair"]["cut_short"].is_object());
    }
}

#[test]
fn a_malformed_step_in_the_middle_is_still_an_error() {
    let folder = Folder::with(&MEDIUM.0, format!("1 x 0\n{}", MEDIUM.1));
    folder.ratchet("check f p --repair").fails(2, &["p: line 1: "]);
}

#[test]
fn a_lemma_that_is_too_hard_is_dropped() {
    // The unit 200 alone refutes the formula, and is as hard to derive as the empty clause.
    let mut formula = Formula::pigeonhole(8);
    formula.clauses.iter_mut().for_each(|clause| clause.push(200));
    formula.clauses.extend([vec![-200, 201], vec![-200, -201]]);
    formula.variables = 201;
    let folder = Folder::with(formula.dimacs(), "c a comment\n200 0\n0\n");
    let run = folder.ratchet("check f p --repair");
    assert!(run.verified().stdout.contains("1 lemmas dropped, at line 2"), "{}", run.stdout);
}

generator!(
    /// Lemmas that need not hold.
    Guesses(Formula),
    |rng| Formula::random(rng, 6, 2, 1..=3)
);

generator!(
    /// The numbers of the lines that a proof loses.
    Gaps(Vec<usize>),
    |rng| (0..40).filter(|_| rng.u8(..3) == 0).collect()
);

#[test]
fn repair_agrees_with_brute_force() {
    type Case = (Refutation, Guesses, Gaps, Below<50>);
    let outcomes =
        for_all(150, |(case, Guesses(guesses), Gaps(gaps), Below(percent_cut)): Case| {
            let guesses: String = guesses.clauses.iter().map(|clause| line(clause)).collect();
            let whole = guesses + &case.proof();
            let kept = whole.split_inclusive('\n').enumerate().filter(|(at, _)| !gaps.contains(at));
            let mut proof: String = kept.map(|(_, line)| line).collect();
            proof.truncate(proof.len() - proof.len() * percent_cut / 100);
            let folder = Folder::with(case.formula().dimacs(), proof);
            // Many of these proofs must be in need of the repair.
            judged(folder.ratchet("check f p --format drat").accepts());
            folder.ratchet("check f p --repair --format drat").verified();
            let satisfiable = case.twins.satisfiable();
            let run =
                folder.write("f", satisfiable.dimacs()).ratchet("check f p --repair --format drat");
            assert!(run.stderr.contains("f: is satisfiable, so the solver was wrong"), "{run:?}");
            assert!(run.status == Some(1) && run.stdout.ends_with("s NOT VERIFIED\n"));
            assert!(satisfiable.holds(assignment(&run.stdout)));
        });
    outcomes.accepted(5).refused(60);
}
