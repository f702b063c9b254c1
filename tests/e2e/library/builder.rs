//! Proofs that are built in memory.

use super::checker;
use crate::samples::solve;
use fastrand::Rng;
use ratchet::{ErrorKind, Options, Place, ProofBuilder};
use ratchet_tests::formula::Formula;

fn builder_of(formula: &Formula) -> ProofBuilder {
    let mut builder = ProofBuilder::new();
    for (position, clause) in formula.clauses.iter().enumerate() {
        assert_eq!(builder.add_clause(clause).unwrap(), position);
    }
    builder
}

fn random_clauses(rng: &mut Rng, count: usize, variables: i32) -> Vec<Vec<i32>> {
    let literal = |rng: &mut Rng| rng.i32(1..=variables) * if rng.bool() { 1 } else { -1 };
    (0..count).map(|_| (0..rng.usize(2..=3)).map(|_| literal(rng)).collect()).collect()
}

#[test]
fn a_solvers_steps_are_verified_and_the_core_has_no_model() {
    let (mut rng, mut refuted) = (Rng::with_seed(1), 0);
    for _ in 0..100 {
        let formula = Formula { variables: 9, clauses: random_clauses(&mut rng, 40, 9) };
        let Some(proof) = solve(&formula) else { continue };
        let mut builder = builder_of(&formula);
        for line in proof.lines() {
            let numbers = line.split_whitespace().filter_map(|word| word.parse().ok());
            let clause = Vec::from_iter(numbers.filter(|number| *number != 0));
            let take =
                if line.starts_with('d') { ProofBuilder::delete } else { ProofBuilder::add_lemma };
            take(&mut builder, &clause).unwrap();
        }
        let report = checker(Options::default()).check(builder.formula(), builder.proof()).unwrap();
        let core = report.core().unwrap().iter().map(|position| formula.clauses[*position].clone());
        assert_eq!(Formula { variables: 9, clauses: core.collect() }.model(), None);
        refuted += 1;
    }
    assert!(refuted > 30);
}

/// Debug builds check every index that release builds do not.
#[test]
fn arbitrary_steps_never_prove_a_false_claim_or_cause_a_panic() {
    let mut rng = Rng::with_seed(2);
    for round in 0..400 {
        let formula = Formula { variables: 6, clauses: random_clauses(&mut rng, 18, 6) };
        let mut builder = builder_of(&formula);
        let odd = [1, -1, 2, -3, 4, -5, 6, 7, -99, 1 << 20, i32::MAX - 1, 1 - i32::MAX];
        for _ in 0..rng.usize(0..12) {
            let mut list =
                || Vec::from_iter((0..rng.usize(0..5)).map(|_| odd[rng.usize(..odd.len())]));
            let (clause, rest) = (list(), list());
            match (rng.u8(0..3), clause.first()) {
                (0, _) => builder.delete(&clause),
                (1, Some(pivot)) => {
                    builder.add_lemma_with_witness(&clause, &[vec![*pivot], rest].concat())
                }
                _ => builder.add_lemma(&clause),
            }
            .unwrap();
        }
        let options = Options::default().forward(round % 4 == 1).repair(round % 4 == 2);
        let options = if round % 4 == 3 { options.memory_limit(64 << 20) } else { options };
        match checker(options).check(builder.formula(), builder.proof()) {
            Ok(_) => assert_eq!(formula.model(), None),
            Err(error) => assert_eq!(error.kind(), ErrorKind::NotProved, "round {round}: {error}"),
        }
    }
}

#[test]
fn a_number_that_is_no_literal_is_refused_and_changes_nothing() {
    let mut builder = builder_of(&Formula::pigeonhole(2));
    for wrong in [0, i32::MAX, -i32::MAX, i32::MIN] {
        assert!(builder.add_clause(&[1, wrong]).is_err());
        assert!(builder.add_lemma(&[1, wrong]).is_err());
        assert!(builder.add_lemma_with_witness(&[1], &[1, wrong]).is_err());
        assert!(builder.delete(&[wrong]).is_err());
    }
    builder.delete(&[1, 2]).unwrap();
    builder.add_lemma(&[]).unwrap();
    let error = checker(Options::default()).check(builder.formula(), builder.proof()).unwrap_err();
    assert_eq!((error.file(), error.place()), (Some("proof"), Some(Place::Step(2))));
}

#[test]
fn a_checkpoint_of_built_steps_serves_no_other_steps() {
    let folder = tempfile::tempdir().unwrap();
    let checker = checker(Options::default().checkpoint(folder.path()));
    let formula = Formula::parse("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
    let (mut good, bad) = (builder_of(&formula), builder_of(&formula));
    good.add_lemma(&[1]).unwrap();
    checker.check(good.formula(), good.proof()).unwrap();
    assert!(checker.check(bad.formula(), bad.proof()).is_err());
}
