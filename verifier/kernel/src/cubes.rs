//! The claim "unsatisfiable", shown cube by cube: `format-spec/cubes.md`.
//!
//! Each part is replayed on a table of its own, so no step made under one cube is seen under another.

use super::claim::{Failure, Settings, read_formula};
use super::coverage::first_missing;
use super::evidence::{PartRefuted, Refuted};
use super::formula::Formula;
use super::generator::Symmetries;
use super::literal::{Lit, negate};
use super::replay::Certificate;
use super::step::Rules;
use super::symmetry::read_broken;
use super::threads::on_threads;
use super::unsat::refute_clauses;

/// One of the formulas that a split into cubes consists of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The negation of each cube.
    Cover,
    /// The formula, then the negation of each cube: a cover that may lean on the formula.
    Rest,
    /// The formula, then the literals of this cube as units. The first cube is 1.
    Cube(usize),
}

/// Hands out the parts with their certificates. Nothing is assumed of it.
pub trait Jobs: Sync {
    fn next_job(&self) -> Option<Box<dyn Job + '_>>;
}

pub trait Job {
    fn part(&self) -> Part;
    fn certificate(&mut self) -> &mut dyn Certificate;
    fn answer(&mut self, outcome: Result<(), Failure>);
}

/// Succeeds once every cube, and the cover or the rest, has been refuted.
pub fn refute_by_cubes(
    bytes: &[u8],
    settings: Settings,
    cubes: &[Vec<Lit>],
    threads: usize,
    jobs: &dyn Jobs,
) -> Result<Refuted, Failure> {
    let formula = read_formula(bytes, settings)?;
    refute_all_parts(&formula, cubes, settings.rules, threads, jobs)?;
    Ok(Refuted(bytes.to_vec()))
}

/// The same, where the cubes split the formula with its symmetries broken.
pub fn refute_broken_by_cubes(
    bytes: &[u8],
    settings: Settings,
    symmetries: &mut dyn Symmetries,
    cubes: &[Vec<Lit>],
    threads: usize,
    jobs: &dyn Jobs,
) -> Result<Refuted, Failure> {
    let broken = read_broken(bytes, settings, symmetries)?;
    refute_all_parts(&broken, cubes, settings.rules, threads, jobs)?;
    Ok(Refuted(bytes.to_vec()))
}

pub fn refute_part(
    bytes: &[u8],
    settings: Settings,
    cubes: &[Vec<Lit>],
    part: Part,
    certificate: &mut dyn Certificate,
) -> Result<PartRefuted, Failure> {
    let formula = read_formula(bytes, settings)?;
    refute_clauses(clauses_of_part(&formula, cubes, part), settings.rules, certificate)?;
    Ok(PartRefuted(bytes.to_vec()))
}

/// The same for a part of the formula with its symmetries broken.
pub fn refute_broken_part(
    bytes: &[u8],
    settings: Settings,
    symmetries: &mut dyn Symmetries,
    cubes: &[Vec<Lit>],
    part: Part,
    certificate: &mut dyn Certificate,
) -> Result<PartRefuted, Failure> {
    let broken = read_broken(bytes, settings, symmetries)?;
    refute_clauses(clauses_of_part(&broken, cubes, part), settings.rules, certificate)?;
    Ok(PartRefuted(bytes.to_vec()))
}

/// Succeeds only if these clauses have no model.
fn refute_all_parts(
    formula: &Formula,
    cubes: &[Vec<Lit>],
    rules: Rules,
    threads: usize,
    jobs: &dyn Jobs,
) -> Result<(), Failure> {
    let refuted = on_threads(threads, || run_jobs(formula, cubes, rules, jobs));
    if let Some(number) = first_missing(&refuted, cubes.len().strict_add(1)) {
        return Err(Failure::MissingPart(number));
    }
    Ok(())
}

/// One thread's work. Returns the numbers of the cubes that it refuted, with 0 for a cover.
fn run_jobs(formula: &Formula, cubes: &[Vec<Lit>], rules: Rules, jobs: &dyn Jobs) -> Vec<usize> {
    let mut refuted = Vec::new();
    while let Some(mut job) = jobs.next_job() {
        let part = job.part();
        let clauses = clauses_of_part(formula, cubes, part);
        let certificate = job.certificate();
        let outcome = refute_clauses(clauses, rules, certificate);
        if outcome.is_ok() {
            refuted.push(number_of_part(part));
        }
        job.answer(outcome);
    }
    refuted
}

fn number_of_part(part: Part) -> usize {
    match part {
        Part::Cover => 0,
        Part::Rest => 0,
        Part::Cube(number) => number,
    }
}

fn clauses_of_part(formula: &Formula, cubes: &[Vec<Lit>], part: Part) -> Formula {
    match part {
        Part::Cover => with_negations(&Formula::new(), cubes),
        Part::Rest => with_negations(formula, cubes),
        Part::Cube(number) => with_units(formula, &cubes[number.strict_sub(1)]),
    }
}

pub fn with_units(formula: &Formula, cube: &[Lit]) -> Formula {
    let mut joined = formula.duplicate();
    for lit in cube {
        joined.add_clause(&[*lit; 1]);
    }
    joined
}

fn with_negations(formula: &Formula, cubes: &[Vec<Lit>]) -> Formula {
    let mut joined = formula.duplicate();
    for cube in cubes {
        joined.add_clause(&negation_of(cube));
    }
    joined
}

fn negation_of(cube: &[Lit]) -> Vec<Lit> {
    let mut clause = Vec::new();
    for lit in cube {
        clause.push(negate(*lit));
    }
    clause
}
