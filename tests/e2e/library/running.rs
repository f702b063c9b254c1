//! A check that runs while its proof is built.

use crate::samples::MEDIUM;
use ratchet::{Checker, ErrorKind, Options, Place, ProofBuilder, RunningCheck, Verdict};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::wait_until;
use std::cell::RefCell;

fn start(options: Options) -> RunningCheck {
    let mut builder = ProofBuilder::new();
    for clause in Formula::parse(&MEDIUM.0).clauses {
        builder.add_clause(&clause).unwrap();
    }
    Checker::new(options).unwrap().start(builder).unwrap()
}

fn add(check: &mut RunningCheck, line: &str) {
    let numbers = line.split(' ').filter_map(|word| word.parse().ok());
    let clause: Vec<i32> = numbers.filter(|number| *number != 0).collect();
    if line.starts_with('d') { check.delete(&clause) } else { check.add_lemma(&clause) }.unwrap();
}

#[test]
fn steps_are_checked_as_they_are_added() {
    let mut check = start(Options::default());
    MEDIUM.1.lines().for_each(|line| add(&mut check, line));
    let report = check.finish().unwrap();
    assert_eq!(report.verdict(), Verdict::Unsat);
    assert_eq!(report.core().unwrap().len(), Formula::parse(&MEDIUM.0).clauses.len());
}

#[test]
fn a_bad_lemma_is_reported_before_the_proof_ends() {
    let mut check = start(Options::default().forward(true));
    MEDIUM.1.lines().take(20).for_each(|line| add(&mut check, line));
    check.add_lemma(&[1]).unwrap();
    let check = RefCell::new(check);
    wait_until(|| check.borrow_mut().add_lemma(&[1, -1]).is_err());
    let error = check.into_inner().finish().unwrap_err();
    assert_eq!((error.kind(), error.place()), (ErrorKind::NotProved, Some(Place::Step(21))));
    assert_eq!(error.explanation().unwrap().lemma, [1]);
}
