//! `campaign audit -o` and `--lean`: one certificate from the parts.

use super::*;
use crate::samples::solve;
use fastrand::Rng;
use ratchet_tests::formula::random_literal;
use ratchet_tests::generators::Twins;
use ratchet_tests::program::{Run, peer, program, repository};
use ratchet_tests::property::{Choices, for_all, tally};

fn small_verifier(folder: &Folder, arguments: &str) -> Run {
    folder.run(program("ratchet-verify-unsat"), arguments, b"")
}

/// A proof that first defines gates, with the same variables in every part, and then uses them.
fn proof_with_definitions(formula: &Formula, cube: &[i32], rng: &mut Rng) -> String {
    let (mut part, mut proof) = (formula.clone(), String::new());
    part.clauses.extend(cube.iter().map(|lit| vec![*lit]));
    let largest = cube.iter().fold(formula.variables, |largest, lit| largest.max(lit.abs()));
    for gate in largest + 1..largest + 5 {
        // The gate is the disjunction of two literals of a clause, and takes their place there.
        let position = rng.usize(..formula.clauses.len());
        let [a, b, ref others @ ..] = part.clauses[position].clone()[..] else { continue };
        let shorter = [&[gate], others].concat();
        let definition = [vec![gate, -a], vec![gate, -b], vec![-gate, a, b]];
        proof.extend(definition.iter().chain([&shorter]).map(|clause| line(clause)));
        proof += &format!("d {}", line(&part.clauses[position]));
        part.clauses[position] = shorter;
        part.clauses.extend(definition);
    }
    proof + &solve(&part).unwrap()
}

/// The cubes may be empty, repeat a literal, contradict themselves, overlap, leave a gap, and have
/// variables that the formula lacks. The result is a folder with the joined certificate `j`.
fn joined(formula: &Formula, rng: &mut Rng) -> Folder {
    let mut literal = || random_literal(rng, formula.variables + 2);
    let [a, b, c, d] = [0; 4].map(|_| literal());
    let cubes = match rng.u8(..8) {
        0 => vec![vec![a], vec![]],
        1 | 2 => vec![vec![a, b], vec![c, d]],
        3 | 4 => vec![vec![b, a, a], vec![c, -c], vec![-a], vec![-b], vec![d, c]],
        _ => vec![vec![a, b], vec![a, -b], vec![-a, c], vec![-a, -c]],
    };
    let text = String::from_iter(cubes.iter().map(|cube| format!("a {}", line(cube))));
    let folder = split(&formula.dimacs(), &text);
    for (cube, number) in cubes.iter().zip(1..) {
        folder.write(&format!("p{number}"), proof_with_definitions(formula, cube, rng));
    }
    let options = "--keep -j1 --cover-with-formula --proofs p{index}";
    folder.ratchet(&format!("campaign run f c --dir d {options}")).verified();
    folder.ratchet("campaign audit d -j1 -o j --lean l").verified();
    tally(if folder.path("d/receipts/rest.json").exists() { "rest" } else { "cover" });
    tally(if folder.verify("f j --rules rup").accepts() { "RUP" } else { "RAT" });
    folder
}

#[test]
fn any_cubes_and_any_definitions_are_joined() {
    let outcomes = for_all(30, |choices: Choices| {
        let rng = &mut choices.rng();
        let twins = if rng.bool() { Twins::random(rng) } else { Twins::hard(rng) };
        let folder = joined(&twins.unsatisfiable, rng);
        small_verifier(&folder, "f j").verified();
        folder.write("satisfiable", twins.satisfiable().dimacs());
        assert!(!small_verifier(&folder, "satisfiable j").accepts());
    });
    outcomes.saw(3, "rest").saw(3, "cover").saw(2, "RUP").saw(5, "RAT");
}

#[test]
#[cfg_attr(not(peer = "cake_lpr"), ignore = "needs cake_lpr")]
fn cake_lpr_accepts_what_is_joined() {
    let outcomes = for_all(30, |(twins, choices): (Twins, Choices)| {
        let folder = joined(&twins.unsatisfiable, &mut choices.rng());
        let mut command = folder.command(peer("cake_lpr"), "f j");
        command.env("CML_HEAP_SIZE", "100").env("CML_STACK_SIZE", "20");
        Run::of(command.spawn().unwrap()).verified();
    });
    outcomes.saw(3, "RUP").saw(3, "RAT");
}

#[test]
#[cfg_attr(not(peer = "lean"), ignore = "needs lean")]
fn lean_accepts_what_is_joined() {
    let rng = &mut Rng::with_seed(1);
    let mut source = std::fs::read_to_string(repository().join("lean/Ratchet.lean")).unwrap();
    let folders = [0; 6].map(|_| joined(&Twins::hard(rng).unsatisfiable, rng));
    for folder in &folders {
        let (formula, certificate) = (folder.text("f"), folder.text("l"));
        source += &format!("#eval Ratchet.check (Ratchet.dimacs {formula:?}) {certificate:?}\n");
    }
    let run = folders[0].write("Main.lean", source).run(peer("lean"), "Main.lean", b"");
    assert_eq!(run.stdout, "true\n".repeat(folders.len()), "{}", run.stderr);
}

#[test]
#[cfg_attr(not(peer = "kissat"), ignore = "needs kissat")]
fn the_variables_that_kissat_adds_are_joined() {
    let folder = split(&Formula::pigeonhole(7).dimacs(), &tree(&[1]));
    folder
        .shell("$RATCHET campaign run f c --dir d --keep --solver 'kissat {cnf} {proof}'")
        .verified();
    folder.ratchet("campaign audit d -o j").verified();
    small_verifier(&folder, "f j").verified();
    assert!(!folder.verify("f j --rules rup").accepts());
}

#[test]
fn a_step_that_cannot_be_lifted_is_named() {
    let folder = Folder::default();
    folder.ratchet("generate pigeonhole 5 -o g").says("GENERATED");
    folder.write("c", tree(&[100]));
    folder.shell("cp g.pr p1; cp g.pr p2");
    folder.ratchet("campaign run g.cnf c --dir d --keep --proofs p{index}").verified();
    let cause = ["1-", ".lrat.zst: byte ", "of cube 1 cannot be lifted", "PR or SR", "--bundle"];
    for option in ["-o", "--lean"] {
        folder.ratchet(&format!("campaign audit d {option} j")).fails(2, &cause);
        assert!(!folder.path("j").exists());
    }
    folder.ratchet("campaign audit d --bundle b").verified();
}

#[test]
fn a_rat_step_on_a_variable_of_the_formula_is_not_lifted() {
    // The lemma 1 is not implied by propagation, but its one resolvent is.
    let formula =
        "p cnf 5 8\n-1 2 0\n2 3 0\n2 -3 0\n-2 4 5 0\n-2 4 -5 0\n-2 -4 5 0\n-2 -4 -5 0\n1 3 4 0\n";
    let folder = split(formula, "a 0\n");
    folder.write("p1", "9 1 0 -1 2 3 0\n10 4 0 9 1 4 5 0\n11 0 9 1 10 6 7 0\n");
    folder.ratchet("campaign run f c --dir d --keep --proofs p{index}").verified();
    folder.ratchet("campaign audit d -o j").fails(2, &["cube 1", "RAT on 1, which is no new"]);
}

#[test]
fn the_joined_certificate_is_an_output_like_any_other() {
    let folder = split(&Formula::pigeonhole(4).dimacs(), &tree(&[1, 6]));
    folder.ratchet("campaign run f c --dir d").says(RECEIPTS);
    folder.ratchet("campaign audit d -o j").fails(1, &["no certificate", "--keep"]);
    folder.ratchet("campaign run f c --dir d --keep").verified();
    folder.ratchet("campaign audit d -o d/formula.cnf").fails(2, &["d/formula.cnf"]);
    folder.shell("$RATCHET campaign audit d -o - | $VERIFY f -").verified();
    folder.ratchet("campaign audit d -o j.xz").verified();
    folder.ratchet("verify f j.xz").verified();

    // A checker needs the memory for one part: only each cube's negation outlives it.
    folder.ratchet("campaign audit d -o j --text").verified();
    let text = folder.text("j");
    let (deletions, lemmas): (Vec<_>, Vec<_>) = text.lines().partition(|it| it.contains(" d "));
    let deleted: usize = deletions.iter().map(|line| line.split(' ').count() - 3).sum();
    assert!(lemmas.len() > 20 && lemmas.len() - deleted <= 4 + 3, "{text}");
}
