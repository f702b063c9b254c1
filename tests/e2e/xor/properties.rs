//! Random mixed formulas, judged by brute force.

use super::refuter::{Kind, Step, binary_xlrup, frat_xor, refute, xlrup};
use fastrand::Rng;
use ratchet::{Encoding, ErrorKind};
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::generator;
use ratchet_tests::generators::Damage;
use ratchet_tests::parity::{Mixed, direct_encoding};
use ratchet_tests::program::Folder;
use ratchet_tests::property::{Below, Choices, for_all, judged, shorter};

/// Each subset of the XORs is tried as a sum.
const MOST_XORS: usize = 6;

struct Sample {
    unsatisfiable: Mixed,
    proof: Vec<Step>,
    /// The same but for one clause or XOR, and with the same ids.
    satisfiable: Mixed,
}

#[derive(Clone, Debug)]
enum Constraint {
    Clause(Vec<i32>),
    Xor(Vec<i32>),
    XorAsClauses(Vec<i32>),
}

/// The constraints have no model, and all but the last have one.
#[derive(Clone, Debug)]
struct System {
    variables: i32,
    constraints: Vec<Constraint>,
    choices: Choices,
}

generator!(System,
    draw: System::random,
    shrink: |system| {
        let all = shorter(&system.constraints).into_iter();
        let all = all.map(|constraints| System { constraints, ..system.clone() });
        let has_model = |system: &System, count: usize| system.first(count).model().is_some();
        all.filter(|it| !has_model(it, it.constraints.len()) && has_model(it, it.constraints.len() - 1))
            .collect()
    }
);

impl System {
    /// Some XORs are written as clauses, and in one system of four all are. Elsewhere, variables may
    /// repeat.
    fn random(rng: &mut Rng) -> System {
        let (variables, is_plain, mut xors) = (rng.i32(3..=9), rng.u8(..4) == 0, 0);
        let mut system =
            System { variables, constraints: Vec::new(), choices: Choices(rng.u64(..)) };
        while system.first(system.constraints.len()).model().is_some() {
            let is_xor = xors < MOST_XORS && rng.bool();
            xors += usize::from(is_xor);
            let lengths = if rng.u8(..6) == 0 { 1..=1 } else { 2..=5 };
            let mut literals = Formula::random(rng, variables, 1, lengths).clauses.remove(0);
            system.constraints.push(if !is_xor {
                Constraint::Clause(literals)
            } else if is_plain || rng.u8(..4) == 0 {
                literals.sort_by_key(|lit| lit.abs());
                literals.dedup_by_key(|lit| lit.abs());
                Constraint::XorAsClauses(literals)
            } else {
                Constraint::Xor(literals)
            });
        }
        system
    }

    fn first(&self, count: usize) -> Mixed {
        let (mut clauses, mut xors) = (Vec::new(), Vec::new());
        for constraint in &self.constraints[..count] {
            match constraint {
                Constraint::Clause(literals) => clauses.push(literals.clone()),
                Constraint::Xor(literals) => xors.push(literals.clone()),
                Constraint::XorAsClauses(literals) => clauses.extend(direct_encoding(literals)),
            }
        }
        Mixed { cnf: Formula { variables: self.variables, clauses }, xors }
    }

    fn sample(&self) -> Sample {
        let count = self.constraints.len();
        let (unsatisfiable, mut satisfiable) = (self.first(count), self.first(count - 1));
        satisfiable.cnf.clauses.resize(unsatisfiable.cnf.clauses.len(), vec![1, -1]);
        let spelt = Vec::from_iter(self.constraints.iter().filter_map(|it| match it {
            Constraint::XorAsClauses(literals) => Some(literals.clone()),
            _ => None,
        }));
        let proof = refute(&mut self.choices.rng(), &unsatisfiable, &spelt);
        Sample { unsatisfiable, proof, satisfiable }
    }
}

fn in_each_format(formula: &Mixed, proof: &[Step]) -> [Vec<u8>; 3] {
    [xlrup(proof).into(), binary_xlrup(proof), frat_xor(&formula.cnf.clauses, proof).into()]
}

#[test]
fn a_right_proof_is_verified_in_each_format_and_only_for_its_formula() {
    let outcomes = for_all(
        120,
        |(system, Below(first_mode), Below(bytes)): (System, Below<6>, Below<999>)| {
            let Sample { unsatisfiable, proof, satisfiable } = system.sample();
            let modes = ["", "--forward", "--strict-deletions", "--optimize", "--text", "--core k"];
            let modes = modes.into_iter().cycle().skip(first_mode);
            for (proof, mode) in in_each_format(&unsatisfiable, &proof).into_iter().zip(modes) {
                let folder = Folder::with(unsatisfiable.dimacs(), proof);
                judged(
                    folder
                        .ratchet(&format!("check f p -o c --rules rat {mode}"))
                        .verified()
                        .accepts(),
                );
                folder.ratchet(&format!("check f p {mode} --stretch {}", 1 + bytes)).verified();
                folder.write("g", satisfiable.dimacs());
                assert!(!judged(folder.ratchet("check g p").accepts()));
                assert!(
                    !folder
                        .ratchet(&format!("trim g p -o e --stretch {}", 1 + bytes))
                        .stdout
                        .contains("s TRIMMED")
                );
                assert!(!folder.verify("g c").accepts());
            }
        },
    );
    outcomes.accepted(360).refused(360);
}

#[test]
fn whatever_is_trimmed_of_a_damaged_proof_is_true_and_verified() {
    let outcomes = for_all(150, |(system, damage): (System, Damage)| {
        let Sample { unsatisfiable, proof, satisfiable } = system.sample();
        for text in [xlrup(&proof), frat_xor(&unsatisfiable.cnf.clauses, &proof)] {
            let damaged = damage.apply(&text, 12);
            assert!(ratchet::trim(satisfiable.dimacs().as_bytes(), damaged.as_bytes()).is_err());
            let trimmed = ratchet::trim(unsatisfiable.dimacs().as_bytes(), damaged.as_bytes());
            judged(trimmed.is_ok());
            match trimmed {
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
    outcomes.accepted(100).refused(30);
}

#[test]
fn a_wrong_sum_is_refused_with_its_place_and_the_right_sum() {
    let outcomes =
        for_all(250, |(system, Below(added), Below(disk)): (System, Below<9>, Below<3>)| {
            let Sample { unsatisfiable: formula, mut proof, .. } = system.sample();
            let is_plain_sum = |step: &Step| {
                step.kind == Kind::Sum && step.units.is_empty() && step.literals != [1, -1]
            };
            let Some(at) = proof.iter().position(is_plain_sum) else { return };
            let right = format!("that is XOR [{}]\n", line(&proof[at].literals).trim_end());
            proof[at].literals.push(1 + added as i32 % formula.cnf.variables);
            let places = [
                format!("p: line {}: ", at + 1),
                format!("p: byte {}: ", binary_xlrup(&proof[..at]).len()),
                format!("p: line {}: ", formula.cnf.clauses.len() + at + 1),
            ];
            for (proof, place) in in_each_format(&formula, &proof).iter().zip(places) {
                let disk = ["", "--stretch 1", "--stretch 500"][disk];
                let run = Folder::with(formula.dimacs(), proof)
                    .ratchet(&format!("check f p --forward {disk}"));
                // Propagation may refute the formula before the proof gets that far.
                if !judged(run.accepts()) {
                    run.fails(1, &[&place, "is not the sum of its hints", &right]);
                }
            }
        });
    outcomes.accepted(10).refused(100);
}

#[test]
fn the_search_and_the_check_of_models_agree_with_brute_force() {
    let outcomes = for_all(100, |(system, Below(flipped)): (System, Below<9>)| {
        let Sample { unsatisfiable, satisfiable, .. } = system.sample();
        let folder = Folder::with(unsatisfiable.dimacs(), "");
        folder.ratchet("prove f").verified();
        folder.write("g", satisfiable.dimacs()).ratchet("prove g --model m").says("VERIFIED SAT");

        let variables = satisfiable.cnf.variables;
        let values = |assignment: u64| {
            let literal = |var: i32| if assignment >> (var - 1) & 1 == 1 { var } else { -var };
            format!("v {}", line(&Vec::from_iter((1..=variables).map(literal))))
        };
        let model = satisfiable.model().unwrap();
        for assignment in [model, model ^ 1 << (flipped as i32 % variables)] {
            folder.write("m", values(assignment));
            assert_eq!(
                judged(folder.verify("g --model m").accepts()),
                satisfiable.holds(assignment)
            );
            assert!(!folder.verify("f --model m").accepts());
        }
    });
    outcomes.accepted(100).refused(30);
}
