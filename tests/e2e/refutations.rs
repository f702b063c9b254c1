//! Random refutations with RAT, PR and SR steps, for the property tests.

use crate::samples::solve;
use fastrand::Rng;
use ratchet::Encoding;
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::generator;
use ratchet_tests::generators::Twins;
use ratchet_tests::program::Folder;
use ratchet_tests::property::{Below, shorter};

/// A formula, and steps to try before a solver refutes it.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub twins: Twins,
    pub steps: Vec<Vec<i32>>,
}

generator!(Refutation,
    draw: |rng| {
        let twins = if rng.u8(..3) == 0 { Twins::random(rng) } else { Twins::hard(rng) };
        Refutation::of(twins, rng)
    },
    shrink: |Refutation { twins, steps }| {
        let by_steps = shorter(steps).into_iter().map(|steps| (twins.clone(), steps));
        let by_formula = twins.shrink().map(|twins| (twins, steps.clone()));
        by_steps.chain(by_formula).map(|(twins, steps)| Refutation { twins, steps }).collect()
    }
);

/// Optionally, the line whose clause is deleted, and the line before which that happens.
pub type StrayDeletion = Option<(Below<1000>, Below<1000>)>;

impl Refutation {
    pub fn of(twins: Twins, rng: &mut Rng) -> Refutation {
        let steps = (0..12).map(|_| random_step(rng, twins.unsatisfiable.variables)).collect();
        Refutation { twins, steps }
    }

    pub fn formula(&self) -> &Formula {
        &self.twins.unsatisfiable
    }

    /// Starts with those of the steps that are redundant, and its core tends to need them.
    pub fn proof(&self) -> String {
        let (mut extended, mut proof) = (self.formula().clone(), String::new());
        for step in &self.steps {
            let witness = step[1..].iter().position(|lit| *lit == step[0]);
            let mut next = extended.clone();
            next.clauses.push(step[..witness.map_or(step.len(), |at| at + 1)].to_vec());
            let longer = proof.clone() + &line(step);
            if certificate(self.formula(), &(longer.clone() + &solve(&next).unwrap())).is_some() {
                (extended, proof) = (next, longer);
            }
        }
        proof + &solve(&extended).unwrap()
    }

    pub fn folder(&self, deletion: StrayDeletion) -> Folder {
        let mut lines = Vec::from_iter(self.proof().lines().map(String::from));
        if let Some((Below(from), Below(to))) = deletion {
            let clause = lines[from % lines.len()].trim_start_matches("d ");
            lines.insert(to % lines.len(), format!("d {clause}"));
        }
        Folder::with(self.formula().dimacs(), lines.join("\n"))
    }
}

/// A lemma with no witness, or a PR or SR one, that may well be redundant.
fn random_step(rng: &mut Rng, variables: i32) -> Vec<i32> {
    let mut order: Vec<i32> =
        (1..=variables + 1).map(|var| if rng.bool() { var } else { -var }).collect();
    rng.shuffle(&mut order);
    let (pivot, mut step) = (order[0], order[..rng.usize(1..=3)].to_vec());
    rng.shuffle(&mut order[1..]);
    if rng.bool() {
        step.push(pivot);
        step.extend(
            order[3..].iter().take(rng.usize(..3)).map(|lit| if rng.bool() { *lit } else { -lit }),
        );
        match rng.u8(..4) {
            0 => step.extend([pivot, order[1], order[2], order[2], order[1]]),
            1 => step.extend([pivot, pivot, order[1], order[1], pivot]),
            _ => {}
        }
    }
    step
}

/// The text of the certificate, if the trimmer accepts the proof.
pub fn certificate(formula: &Formula, proof: &str) -> Option<String> {
    let mut text = Vec::new();
    ratchet::trim(formula.dimacs().as_bytes(), proof.as_bytes())
        .ok()?
        .write(&mut text, Encoding::Text)
        .unwrap();
    String::from_utf8(text).ok()
}
