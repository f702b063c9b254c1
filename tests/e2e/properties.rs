//! Seeded properties, judged by brute force.

use crate::refutations::{Refutation, certificate};
use crate::samples::solve;
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::generator;
use ratchet_tests::generators::{Damage, Damages};
use ratchet_tests::program::Folder;
use ratchet_tests::property::{Below, for_all, judged, tally};

#[test]
fn no_proof_of_a_satisfiable_formula_is_trimmed() {
    let outcomes = for_all(1500, |(case, Below(steps), damage): (Refutation, Below<6>, Damage)| {
        let (twin, satisfiable) = (case.formula(), case.twins.satisfiable());
        let steps: String = case.steps.iter().take(steps).map(|step| line(step)).collect();
        let proof = damage.apply(&(steps + &solve(twin).unwrap()), twin.variables + 1);
        assert_eq!(certificate(&satisfiable, &proof), None, "{}{proof}", satisfiable.dimacs());
        // The damage must leave many of these proofs valid for the twin, or they are no temptation.
        judged(certificate(twin, &proof).is_some());
    });
    outcomes.accepted(500).refused(50);
}

#[test]
fn no_certificate_of_a_satisfiable_formula_is_verified() {
    let outcomes = for_all(150, |(case, Damages(damages)): (Refutation, Damages)| {
        let certificate = certificate(case.formula(), &case.proof()).unwrap();
        let folder = Folder::with(case.formula().dimacs(), &certificate);
        assert!(judged(folder.verify("f p").accepts()));
        folder.write("f", case.twins.satisfiable().dimacs());
        let largest_id = case.formula().clauses.len() + certificate.lines().count();
        for damage in damages {
            let mutant = damage.apply(&certificate, largest_id as i32);
            let run = folder.write("p", &mutant).verify("f p");
            assert!(!judged(run.accepts()), "{}{mutant}", folder.text("f"));
            tally(format!("status {}", run.status.unwrap()));
        }
    });
    outcomes.accepted(150).refused(1200).saw(600, "status 1");
}

#[test]
fn whatever_the_trimmer_accepts_the_verifier_accepts() {
    let outcomes = for_all(150, |(case, damage): (Refutation, Damage)| {
        let proof = damage.apply(&case.proof(), case.formula().variables + 1);
        let folder = Folder::with(case.formula().dimacs(), proof);
        for mode in
            ["--engine lanes", "-j3 --grain 1", "--strict-deletions", "--forward", "--optimize"]
        {
            let run = folder.ratchet(&format!("trim f p -o c --format drat {mode}"));
            if judged(run.verdict() == "TRIMMED") {
                folder.verify("f c").verified();
            }
        }
    });
    outcomes.accepted(400).refused(20);
}

generator!(
    /// Most of these have no model.
    Random3Sat(Formula),
    |rng| {
        let variables = rng.i32(5..=130);
        Formula::random(rng, variables, 5 * variables as usize, 3..=3)
    }
);

#[test]
fn every_proof_of_a_real_solver_is_verified() {
    let outcomes = for_all(40, |Random3Sat(mut formula)| {
        let proof = solve(&formula);
        assert!(formula.variables > 16 || proof.is_some() == formula.model().is_none());
        let Some(proof) = proof else { return };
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
            let run = folder.ratchet(&format!("check f p {options}"));
            judged(run.verified().accepts());
        }
        formula.clauses.truncate(formula.clauses.len() / 2);
        if solve(&formula).is_none() {
            assert!(!judged(folder.write("f", formula.dimacs()).ratchet("check f p").accepts()));
        }
    });
    outcomes.accepted(200).refused(20);
}

#[test]
fn text_and_binary_round_trip() {
    let outcomes = for_all(40, |case: Refutation| {
        let folder = Folder::with(case.formula().dimacs(), case.proof());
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
        let binary = folder.read("again");
        assert_eq!(binary, folder.read("c.bin"));
        assert!(judged(folder.verify("f again").accepts()));
        folder.write("cut", &binary[..binary.len() - 1]);
        assert!(!judged(folder.verify("f cut").accepts()));
    });
    outcomes.accepted(40).refused(40);
}
