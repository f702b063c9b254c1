//! Proofs that are built in memory.

use super::checker;
use crate::samples::solve;
use ratchet::{ErrorKind, Options, Place, ProofBuilder};
use ratchet_tests::formula::Formula;
use ratchet_tests::generator;
use ratchet_tests::property::{Below, for_all, judged, shorter};

fn builder_of(formula: &Formula) -> ProofBuilder {
    let mut builder = ProofBuilder::new();
    for (position, clause) in formula.clauses.iter().enumerate() {
        assert_eq!(builder.add_clause(clause).unwrap(), position);
    }
    builder
}

generator!(Dense(Formula), |rng| Formula::random(rng, 9, 40, 2..=3));
generator!(Sparse(Formula), |rng| Formula::random(rng, 6, 18, 2..=3));

#[derive(Clone, Debug)]
enum Call {
    Delete(Vec<i32>),
    Lemma(Vec<i32>),
    /// The witness is the lemma's first literal, and then these.
    WithWitness(Vec<i32>, Vec<i32>),
}

#[derive(Clone, Debug)]
struct Calls(Vec<Call>);

generator!(Calls,
    draw: |rng| {
        let odd = [1, -1, 2, -3, 4, -5, 6, 7, -99, 1 << 20, i32::MAX - 1, 1 - i32::MAX];
        let mut calls = Vec::new();
        for _ in 0..rng.usize(0..12) {
            let mut list = || Vec::from_iter((0..rng.usize(0..5)).flat_map(|_| rng.choice(odd)));
            let (clause, rest) = (list(), list());
            calls.push(match rng.u8(0..3) {
                0 => Call::Delete(clause),
                1 if !clause.is_empty() => Call::WithWitness(clause, rest),
                _ => Call::Lemma(clause),
            });
        }
        Calls(calls)
    },
    shrink: |calls| shorter(&calls.0).into_iter().map(Calls).collect()
);

#[test]
fn a_solvers_steps_are_verified_and_the_core_has_no_model() {
    let outcomes = for_all(100, |Dense(formula)| {
        let proof = solve(&formula).unwrap_or_else(|| "0".into());
        let mut builder = builder_of(&formula);
        for line in proof.lines() {
            let numbers = line.split_whitespace().filter_map(|word| word.parse().ok());
            let clause = Vec::from_iter(numbers.filter(|number| *number != 0));
            let take =
                if line.starts_with('d') { ProofBuilder::delete } else { ProofBuilder::add_lemma };
            take(&mut builder, &clause).unwrap();
        }
        let checked = checker(Options::default()).check(builder.formula(), builder.proof());
        assert_eq!(judged(checked.is_ok()), formula.model().is_none());
        let Ok(report) = checked else { return };
        let core = report.core().unwrap().iter().map(|position| formula.clauses[*position].clone());
        assert_eq!(Formula { variables: 9, clauses: core.collect() }.model(), None);
    });
    outcomes.accepted(30).refused(5);
}

/// Debug builds check every index that release builds do not.
#[test]
fn arbitrary_steps_never_prove_a_false_claim_or_cause_a_panic() {
    let outcomes =
        for_all(400, |(Sparse(formula), Calls(calls), Below(mode)): (_, _, Below<4>)| {
            let mut builder = builder_of(&formula);
            for call in calls {
                let taken = match call {
                    Call::Delete(clause) => builder.delete(&clause),
                    Call::Lemma(clause) => builder.add_lemma(&clause),
                    Call::WithWitness(clause, rest) => {
                        builder.add_lemma_with_witness(&clause, &[&clause[..1], &rest].concat())
                    }
                };
                taken.unwrap();
            }
            let options = Options::default().forward(mode == 1).repair(mode == 2);
            let options = if mode == 3 { options.memory_limit(64 << 20) } else { options };
            let checked = checker(options).check(builder.formula(), builder.proof());
            judged(checked.is_ok());
            match checked {
                Ok(_) => assert_eq!(formula.model(), None),
                Err(error) => assert_eq!(error.kind(), ErrorKind::NotProved, "{error}"),
            }
        });
    outcomes.accepted(60).refused(150);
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
