//! Random mixed formulas, judged by brute force.

use super::refuter::{Kind, Step, binary_xlrup, frat_xor, refute, xlrup};
use crate::properties::{for_seeds, mutate};
use fastrand::Rng;
use ratchet::{Encoding, ErrorKind};
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::parity::{Mixed, direct_encoding};
use ratchet_tests::program::Folder;

/// Each subset of the XORs is tried as a sum.
const MOST_XORS: usize = 6;

struct Sample {
    unsatisfiable: Mixed,
    proof: Vec<Step>,
    /// The same but for one clause or XOR, and with the same ids.
    satisfiable: Mixed,
}

/// Some XORs are written as clauses, and in one sample of four all are. Elsewhere, variables may repeat.
fn sample(rng: &mut Rng) -> Sample {
    let (variables, is_plain) = (rng.i32(3..=9), rng.u8(..4) == 0);
    let mut formula = Mixed { cnf: Formula { variables, clauses: Vec::new() }, xors: Vec::new() };
    let (mut spelt, mut satisfiable) = (Vec::new(), formula.clone());
    while formula.model().is_some() {
        satisfiable = formula.clone();
        let is_xor = formula.xors.len() + spelt.len() < MOST_XORS && rng.bool();
        let lengths = if rng.u8(..6) == 0 { 1..=1 } else { 2..=5 };
        let mut literals = Formula::random(rng, variables, 1, lengths).clauses.remove(0);
        if !is_xor {
            formula.cnf.clauses.push(literals);
        } else if is_plain || rng.u8(..4) == 0 {
            literals.sort_by_key(|lit| lit.abs());
            literals.dedup_by_key(|lit| lit.abs());
            formula.cnf.clauses.extend(direct_encoding(&literals));
            spelt.push(literals);
        } else {
            formula.xors.push(literals);
        }
    }
    satisfiable.cnf.clauses.resize(formula.cnf.clauses.len(), vec![1, -1]);
    Sample { proof: refute(rng, &formula, &spelt), unsatisfiable: formula, satisfiable }
}

fn in_each_format(formula: &Mixed, proof: &[Step]) -> [Vec<u8>; 3] {
    [xlrup(proof).into(), binary_xlrup(proof), frat_xor(&formula.cnf.clauses, proof).into()]
}

#[test]
fn a_right_proof_is_verified_in_each_format_and_only_for_its_formula() {
    for_seeds(120, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let Sample { unsatisfiable, proof, satisfiable } = sample(rng);
        let modes = ["", "--forward", "--strict-deletions", "--optimize", "--text", "--core k"];
        for proof in in_each_format(&unsatisfiable, &proof) {
            let folder = Folder::with(unsatisfiable.dimacs(), proof);
            let mode = rng.choice(modes).unwrap();
            folder.ratchet(&format!("check f p -o c --rules rat {mode}")).verified();
            folder.write("g", satisfiable.dimacs());
            assert!(!folder.ratchet("check g p").accepts());
            assert!(!folder.verify("g c").accepts());
        }
    });
}

#[test]
fn whatever_is_trimmed_of_a_damaged_proof_is_true_and_verified() {
    for_seeds(150, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let Sample { unsatisfiable, proof, satisfiable } = sample(rng);
        for text in [xlrup(&proof), frat_xor(&unsatisfiable.cnf.clauses, &proof)] {
            let damaged = mutate(rng, &text, 12);
            assert!(ratchet::trim(satisfiable.dimacs().as_bytes(), damaged.as_bytes()).is_err());
            match ratchet::trim(unsatisfiable.dimacs().as_bytes(), damaged.as_bytes()) {
                Ok(certificate) => {
                    let mut bytes = Vec::new();
                    certificate.write(&mut bytes, Encoding::Binary).unwrap();
                    Folder::with(unsatisfiable.dimacs(), bytes).verify("f p").verified();
                }
                Err(error) => {
                    let is_orderly =
                        matches!(error.kind(), ErrorKind::NotProved | ErrorKind::BadInput);
                    assert!(is_orderly && !error.to_string().contains("internal error"), "{error}");
                }
            }
        }
    });
}

#[test]
fn a_wrong_sum_is_refused_with_its_place_and_the_right_sum() {
    let mut refusals = 0;
    for seed in 0..250 {
        let rng = &mut Rng::with_seed(seed);
        let Sample { unsatisfiable: formula, mut proof, .. } = sample(rng);
        let is_plain_sum = |step: &Step| {
            step.kind == Kind::Sum && step.units.is_empty() && step.literals != [1, -1]
        };
        let Some(at) = proof.iter().position(is_plain_sum) else { continue };
        let right = format!("that is XOR [{}]\n", line(&proof[at].literals).trim_end());
        proof[at].literals.push(rng.i32(1..=formula.cnf.variables));
        let places = [
            format!("p: line {}: ", at + 1),
            format!("p: byte {}: ", binary_xlrup(&proof[..at]).len()),
            format!("p: line {}: ", formula.cnf.clauses.len() + at + 1),
        ];
        for (proof, place) in in_each_format(&formula, &proof).iter().zip(places) {
            let run = Folder::with(formula.dimacs(), proof).ratchet("check f p --forward");
            // Propagation may refute the formula before the proof gets that far.
            if !run.accepts() {
                run.fails(1, &[&place, "is not the sum of its hints", &right]);
                refusals += 1;
            }
        }
    }
    assert!(refusals > 100, "{refusals}");
}

#[test]
fn the_search_and_the_check_of_models_agree_with_brute_force() {
    for_seeds(100, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let Sample { unsatisfiable, satisfiable, .. } = sample(rng);
        let folder = Folder::with(unsatisfiable.dimacs(), "");
        folder.ratchet("prove f").verified();
        folder.write("g", satisfiable.dimacs()).ratchet("prove g --model m").says("VERIFIED SAT");

        let variables = satisfiable.cnf.variables;
        let values = |assignment: u64| {
            let literal = |var: i32| if assignment >> (var - 1) & 1 == 1 { var } else { -var };
            format!("v {}", line(&Vec::from_iter((1..=variables).map(literal))))
        };
        let model = satisfiable.model().unwrap();
        for assignment in [model, model ^ 1 << rng.i32(0..variables)] {
            folder.write("m", values(assignment));
            assert_eq!(folder.verify("g --model m").accepts(), satisfiable.holds(assignment));
            assert!(!folder.verify("f --model m").accepts());
        }
    });
}
