//! `prove` and `cube`, and each rule of the search on its own.

use crate::samples::{json, solve};
use fastrand::Rng;
use ratchet_tests::formula::{Clause, Formula};
use ratchet_tests::generator;
use ratchet_tests::generators::Twins;
use ratchet_tests::program::Folder;
use ratchet_tests::property::{Below, for_all, shorter, tally};

const RULES: [&str; 6] = ["pure", "subsume", "la1", "la2", "recursive", "stalmarck"];

/// The clauses that rule out each assignment of `variables` whose count of true ones is unwanted.
fn forbid(variables: &[i32], unwanted: fn(u32) -> bool) -> Vec<Clause> {
    let clause = |bits: u32| {
        variables
            .iter()
            .enumerate()
            .map(|(at, var)| if bits >> at & 1 == 1 { -var } else { *var })
            .collect()
    };
    (0..1_u32 << variables.len()).filter(|bits| unwanted(bits.count_ones())).map(clause).collect()
}

/// The first three have an even number of true variables, and the last an odd one.
fn parities(triples: [[i32; 3]; 4]) -> Vec<Clause> {
    let even = triples[..3].iter().flat_map(|triple| forbid(triple, |count| count % 2 == 1));
    even.chain(forbid(&triples[3], |count| count % 2 == 0)).collect()
}

/// `rule` decides the clauses, and none of `rivals` does.
#[track_caller]
fn closes_alone(rule: &str, clauses: Vec<Clause>, verdict: &str, rivals: &[&str]) {
    let variables = clauses.iter().flatten().map(|lit| lit.abs()).max().unwrap();
    let folder = Folder::with(Formula { variables, clauses }.dimacs(), "");
    folder.ratchet(&format!("prove f --model m --search {rule}")).says(verdict);
    folder.ratchet("prove f --search cdcl --conflicts 0").fails(3, &["f: the search gave up"]);
    for rival in rivals.iter().filter(|rival| **rival != rule) {
        folder.ratchet(&format!("prove f --search {rival}")).fails(3, &["gave up"]);
    }
}

#[test]
fn pure_literals_alone() {
    let clauses = vec![vec![1, 2, 3, 4], vec![1, -2, -3, 5], vec![2, -3, -4, -5]];
    closes_alone("pure", clauses, "VERIFIED SAT", &RULES);
}

#[test]
fn subsumption_alone() {
    closes_alone("subsume", forbid(&[1, 2, 3, 4], |_| true), "VERIFIED UNSAT", &RULES);
}

#[test]
fn lookahead_on_one_variable_alone() {
    let cycle = [1, 2, 3, -1, 4, 5, 1].windows(2).map(|two| vec![-two[0], two[1]]).collect();
    closes_alone("la1", cycle, "VERIFIED UNSAT", &["pure", "subsume"]);
}

#[test]
fn lookahead_on_two_variables_alone() {
    let clauses = parities([[1, 2, 3], [1, 2, 4], [3, 1, 5], [4, 1, 5]]);
    closes_alone("la2", clauses, "VERIFIED UNSAT", &["pure", "subsume", "la1", "recursive"]);
}

#[test]
fn recursive_learning_alone() {
    // Each of 2 to 5 implies 1, and each of 6 to 9 its negation, but nothing propagates backward.
    let ways = (2..=9).flat_map(|case| {
        let (a, b) = (10 * case, 10 * case + 1);
        [vec![-case, a], vec![-case, b], vec![-a, -b, if case <= 5 { 1 } else { -1 }]]
    });
    let clauses = ways.chain([vec![2, 3, 4, 5], vec![6, 7, 8, 9]]).collect();
    closes_alone("recursive", clauses, "VERIFIED UNSAT", &["pure", "subsume", "la1"]);
}

#[test]
fn saturation_alone() {
    // Two chains work out the parity of 1 to 8, in 12 to 18 and in 22 to 28, and must differ.
    let gate = |base: i32, at: i32| {
        let before = if at == 2 { 1 } else { base + at - 1 };
        forbid(&[base + at, before, at], |count| count % 2 == 1)
    };
    let chains = (2..=8).flat_map(|at| [gate(10, at), gate(20, at)]).flatten();
    let clauses = chains.chain([vec![18, 28], vec![-18, -28]]).collect();
    closes_alone("stalmarck", clauses, "VERIFIED UNSAT", &RULES);
}

#[test]
fn a_proof_is_written_and_a_budget_is_kept() {
    let folder = Folder::with(Formula::pigeonhole(7).dimacs(), "");
    folder.ratchet("prove f -o c --json r").verified();
    folder.verify("f c").verified();
    assert!(json(&folder, "r")["counts"]["conflicts"].as_u64() > Some(100));
    folder.ratchet("prove f -o d --conflicts 100").fails(3, &["gave up after 10"]);
    assert!(!folder.path("d").exists());
}

/// Random AND and equivalence gates under a few short clauses.
fn circuit(rng: &mut Rng) -> Formula {
    let (variables, constraints) = (rng.i32(6..=12), rng.usize(1..8));
    let mut formula = Formula::random(rng, variables, constraints, 1..=3);
    for output in 4..=variables {
        let [a, b] = Formula::random(rng, output - 1, 1, 2..=2).clauses[0][..] else { panic!() };
        formula.clauses.extend(match rng.bool() {
            true => forbid(&[output, a, b], |count| count % 2 == 1),
            false => vec![vec![-output, a], vec![-output, b], vec![output, -a, -b]],
        });
    }
    formula
}

fn small_formula(rng: &mut Rng) -> Formula {
    match (rng.u8(..5), rng.i32(4..=12)) {
        (0, _) => Twins::random(rng).satisfiable(),
        (1, _) => Twins::random(rng).unsatisfiable,
        (2, variables) => Formula::random(rng, variables, 6 * variables as usize, 3..=4),
        _ => circuit(rng),
    }
}

generator!(Small(Formula), small_formula);
generator!(Hard(Formula), |rng| Formula::random(rng, 170, 740, 3..=3));

/// The rules to try before CDCL.
#[derive(Clone, Debug)]
struct Techniques(Vec<&'static str>);

generator!(Techniques,
    draw: |rng| {
        let mut techniques = Vec::from_iter(RULES.into_iter().filter(|_| rng.u8(..3) == 0));
        rng.shuffle(&mut techniques);
        Techniques(techniques)
    },
    shrink: |techniques| shorter(&techniques.0).into_iter().map(Techniques).collect()
);

#[test]
fn prove_agrees_with_brute_force() {
    let outcomes = for_all(300, |(Small(formula), Techniques(mut techniques))| {
        techniques.push("cdcl");
        let folder = Folder::with(formula.dimacs(), "");
        let run = folder.ratchet(&format!("prove f --model m --search {}", techniques.join(",")));
        if formula.model().is_some() {
            run.says("VERIFIED SAT");
            assert!(formula.holds(assignment(&folder.text("m"))));
        } else {
            run.verified();
        }
        tally(run.verdict());
    });
    outcomes.saw(60, "VERIFIED SAT").saw(60, "VERIFIED UNSAT");
}

#[test]
fn prove_agrees_with_another_solver() {
    let outcomes = for_all(20, |(Hard(formula), has_all_rules): (Hard, bool)| {
        let verdict = if solve(&formula).is_some() { "VERIFIED UNSAT" } else { "VERIFIED SAT" };
        let all = format!("--search {},cdcl", RULES.join(","));
        let options = if has_all_rules { &all } else { "" };
        Folder::with(formula.dimacs(), "").ratchet(&format!("prove f -q {options}")).says(verdict);
        tally(verdict);
    });
    outcomes.saw(3, "VERIFIED SAT").saw(3, "VERIFIED UNSAT");
}

fn numbers(line: &str) -> impl Iterator<Item = i32> {
    line.split_whitespace().filter_map(|word| word.parse().ok()).filter(|lit| *lit != 0)
}

/// The `v` lines of some output, as `Formula::holds` takes them.
pub fn assignment(output: &str) -> u64 {
    let literals = output.lines().filter(|line| line.starts_with("v ")).flat_map(numbers);
    literals.filter(|lit| *lit > 0).map(|var| 1 << (var - 1)).sum()
}

#[test]
fn every_assignment_is_in_exactly_one_cube() {
    let outcomes = for_all(100, |(Small(formula), Below(depth)): (Small, Below<6>)| {
        let folder = Folder::with(formula.dimacs(), "");
        folder.ratchet(&format!("cube f --depth {depth} -o c")).says("CUBED");
        let cube = |line: &str| {
            assert!(
                line.starts_with("a ") && line.ends_with(" 0") && numbers(line).count() <= depth
            );
            Formula {
                variables: formula.variables,
                clauses: numbers(line).map(|lit| vec![lit]).collect(),
            }
        };
        let cubes: Vec<Formula> = folder.text("c").lines().map(cube).collect();
        for assignment in 0..1 << formula.variables {
            assert_eq!(cubes.iter().filter(|cube| cube.holds(assignment)).count(), 1);
        }
        tally(if cubes.len() > 1 { "split" } else { "whole" });
    });
    outcomes.saw(12, "split").saw(10, "whole");
}

#[test]
fn a_hard_formula_is_split_to_the_depth_asked_for() {
    let folder = Folder::with(Formula::pigeonhole(9).dimacs(), "");
    folder.ratchet("cube f --depth 4 -o c").says("CUBED");
    assert_eq!(folder.text("c").lines().count(), 16);
}
