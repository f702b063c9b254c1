//! Seeded properties, judged by brute force.

use crate::samples::solve;
use fastrand::Rng;
use quickcheck::{Gen, QuickCheck};
use ratchet::Encoding;
use ratchet_tests::formula::{Formula, line, random_literal};
use ratchet_tests::program::Folder;

/// A property takes a seed, and panics if it does not hold.
pub fn for_seeds(count: u64, property: fn(u64)) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(usize::MAX, 2026))
        .tests(count)
        .quickcheck(property);
}

/// A satisfiable formula, and an unsatisfiable one that differs from it in one clause.
pub fn twins(rng: &mut Rng) -> (Formula, Formula) {
    let variables = rng.i32(3..=9);
    let mut formula = Formula { variables, clauses: Vec::new() };
    while formula.model().is_some() {
        let shortest = if rng.u8(..12) == 0 { 1 } else { 2 };
        formula.clauses.extend(Formula::random(rng, variables, 1, shortest..=4).clauses);
    }
    let mut satisfiable = formula.clone();
    let last = satisfiable.clauses.last_mut().unwrap();
    last.push(-last[0]);
    (satisfiable, formula)
}

/// Changes a few numbers or lines.
pub fn mutate(rng: &mut Rng, text: &str, largest: i32) -> String {
    let mut lines: Vec<Vec<String>> =
        text.lines().map(|line| line.split(' ').map(String::from).collect()).collect();
    for _ in 0..rng.usize(..4) {
        let (at, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
        let (word, number) =
            (rng.usize(..lines[at].len()), random_literal(rng, largest).to_string());
        match rng.u8(..6) {
            0 if lines.len() > 1 => drop(lines.remove(at)),
            1 => lines.insert(at, lines[other].clone()),
            2 => lines.swap(at, other),
            3 if word + 1 < lines[at].len() => drop(lines[at].remove(word)),
            4 if word + 1 < lines[at].len() => lines[at][word] = number,
            _ => lines[at].insert(word, number),
        }
    }
    lines.iter().map(|words| words.join(" ") + "\n").collect()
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

fn certificate(formula: &Formula, proof: &str) -> Option<String> {
    let mut text = Vec::new();
    ratchet::trim(formula.dimacs().as_bytes(), proof.as_bytes())
        .ok()?
        .write(&mut text, Encoding::Text)
        .unwrap();
    String::from_utf8(text).ok()
}

/// A refutation that starts with random redundant steps, and whose core tends to need them.
pub fn proof_with_witnesses(rng: &mut Rng, formula: &Formula) -> String {
    let (mut extended, mut proof) =
        (Formula { variables: formula.variables + 1, ..formula.clone() }, String::new());
    for _ in 0..12 {
        let step = random_step(rng, formula.variables);
        let mut next = extended.clone();
        next.clauses.push(
            step[..step[1..]
                .iter()
                .position(|lit| *lit == step[0])
                .map_or(step.len(), |at| at + 1)]
                .to_vec(),
        );
        if certificate(formula, &(proof.clone() + &line(&step) + &solve(&next).unwrap())).is_some()
        {
            (extended, proof) = (next, proof + &line(&step));
        }
    }
    proof + &solve(&extended).unwrap()
}

/// Such a refutation, which half the time deletes a clause at a random place too.
pub fn with_stray_deletion(rng: &mut Rng) -> Folder {
    let formula = twins(rng).1;
    let proof = proof_with_witnesses(rng, &formula);
    let mut lines: Vec<String> = proof.lines().map(String::from).collect();
    if rng.bool() {
        let (from, to) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
        lines.insert(to, format!("d {}", lines[from].trim_start_matches("d ")));
    }
    Folder::with(formula.dimacs(), lines.join("\n"))
}

#[test]
fn no_proof_of_a_satisfiable_formula_is_trimmed() {
    for_seeds(1500, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (satisfiable, twin) = twins(rng);
        let steps: String =
            (0..rng.usize(..6)).map(|_| line(&random_step(rng, twin.variables))).collect();
        let proof = mutate(rng, &(steps + &solve(&twin).unwrap()), twin.variables + 1);
        assert_eq!(certificate(&satisfiable, &proof), None, "{}{proof}", satisfiable.dimacs());
    });
}

#[test]
fn no_certificate_of_a_satisfiable_formula_is_verified() {
    for_seeds(150, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (satisfiable, twin) = twins(rng);
        let certificate = certificate(&twin, &proof_with_witnesses(rng, &twin)).unwrap();
        let folder = Folder::with(twin.dimacs(), &certificate);
        folder.verify("f p").verified();
        folder.write("f", satisfiable.dimacs());
        for _ in 0..8 {
            let mutant = mutate(
                rng,
                &certificate,
                (twin.clauses.len() + certificate.lines().count()) as i32,
            );
            assert!(
                !folder.write("p", &mutant).verify("f p").accepts(),
                "{}{mutant}",
                satisfiable.dimacs()
            );
        }
    });
}

#[test]
fn whatever_the_trimmer_accepts_the_verifier_accepts() {
    for_seeds(150, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let formula = twins(rng).1;
        let proof = proof_with_witnesses(rng, &formula);
        let folder = Folder::with(formula.dimacs(), mutate(rng, &proof, formula.variables + 1));
        for mode in
            ["--engine lanes", "-j3 --grain 1", "--strict-deletions", "--forward", "--optimize"]
        {
            if folder.ratchet(&format!("trim f p -o c --format drat {mode}")).verdict() == "TRIMMED"
            {
                folder.verify("f c").verified();
            }
        }
    });
}

#[test]
fn every_proof_of_a_real_solver_is_verified() {
    for_seeds(40, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let variables = rng.i32(5..=130);
        let formula = Formula::random(rng, variables, 5 * variables as usize, 3..=3);
        let proof = solve(&formula);
        assert!(variables > 16 || proof.is_some() == formula.model().is_none());
        if let Some(proof) = proof {
            let folder = Folder::with(formula.dimacs(), proof);
            for options in [
                "-j1",
                "-j2",
                "-j8",
                "-j2 --engine lanes",
                "-j8 --engine lanes --forward",
                "-j2 --grain 1",
                "-j5 --grain 8 --engine lanes",
                "-j3 --grain 4 --forward",
            ] {
                folder.ratchet(&format!("check f p {options}")).verified();
            }
        }
    });
}

#[test]
fn text_and_binary_round_trip() {
    for_seeds(40, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let formula = twins(rng).1;
        let folder = Folder::with(formula.dimacs(), proof_with_witnesses(rng, &formula));
        folder.ratchet("trim f p -o c --text").says("TRIMMED");
        for (file, format) in [("p", "drat"), ("c", "lrat")] {
            folder
                .ratchet(&format!("convert {file} -o {file}.bin --format {format}"))
                .says("CONVERTED");
            folder
                .ratchet(&format!("convert {file}.bin -o back --text --format {format}"))
                .says("CONVERTED");
            assert_eq!(folder.text("back"), folder.text(file));
        }
        folder.ratchet("trim f p.bin -o again --format drat").says("TRIMMED");
        assert_eq!(folder.read("again"), folder.read("c.bin"));
        folder.verify("f again").verified();
    });
}
