//! The claim "unsatisfiable", by way of lex-leader constraints: `format-spec/symmetries.md`.
//!
//! Guarantee: if this prints `s VERIFIED UNSAT`, the formula has no model, whatever the symmetry
//! file and the certificate hold. If it had one, its least model in the order would satisfy every
//! constraint, and the kernel could not refute them.

use super::{is_tautology, number, show, sorted};
use crate::dimacs::{FREE_VARIABLES, Formula, MAX_VARIABLE};
use crate::files::{about, read, refused};
use crate::kernel::{Lit, Refuted, negate};
use crate::untrusted::symmetry_file::{self, Generator, SymmetryFile};
use crate::{BAD_INPUT, Failure, NOT_PROVED, Options, replay};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;

/// The literals that a symmetry moves, and their images.
type Permutation = BTreeMap<Lit, Lit>;

pub fn verify(
    formula: Formula,
    path: &OsStr,
    certificate: &OsStr,
    options: &Options,
) -> Result<&'static str, Failure> {
    let _: Refuted = replay::refute(broken(formula, path)?, certificate, options)?;
    Ok("s VERIFIED UNSAT")
}

/// The formula, followed by the constraints of each symmetry in the file.
pub fn broken(mut formula: Formula, path: &OsStr) -> Result<Formula, Failure> {
    let SymmetryFile { generators, order } =
        symmetry_file::read(&read(path)?).map_err(|refusal| refused(path, &refusal))?;
    let moved =
        generators.iter().flat_map(|generator| &generator.pairs).map(|(from, _)| from.0 / 2);
    let largest = moved.fold(formula.variables, u32::max);
    if largest > formula.variables.max(FREE_VARIABLES) {
        return Err(about(path, BAD_INPUT, &format!("variable {largest} is above the limit")));
    }
    formula.variables = largest;
    let proper = formula.clauses.iter().filter(|clause| !is_tautology(clause));
    let clauses: BTreeSet<Vec<Lit>> = proper.map(|clause| sorted(clause.iter().copied())).collect();
    let mut occurrences: BTreeMap<Lit, Vec<(usize, &[Lit])>> = BTreeMap::new();
    for (index, clause) in clauses.iter().enumerate() {
        clause.iter().for_each(|lit| occurrences.entry(*lit).or_default().push((index, clause)));
    }
    // By variable: its place in the order, and its literal there. The first mention counts.
    let places: BTreeMap<u32, (usize, Lit)> =
        order.iter().enumerate().rev().map(|(at, lit)| (lit.0 / 2, (at, *lit))).collect();
    let place =
        |lit: &Lit| places.get(&(lit.0 / 2)).copied().unwrap_or((usize::MAX, Lit(lit.0 / 2 * 2)));

    for generator in &generators {
        let fail = |status: u8, cause: &str| {
            about(path, status, &format!("line {}: {cause}", generator.line))
        };
        let permutation = permutation(generator).map_err(|cause| fail(NOT_PROVED, &cause))?;
        let touched = permutation.keys().filter_map(|lit| occurrences.get(lit)).flatten();
        for clause in BTreeMap::from_iter(touched.copied()).into_values() {
            let image = sorted(clause.iter().map(|lit| *permutation.get(lit).unwrap_or(lit)));
            if !clauses.contains(&image) {
                let cause = format!(
                    "not a symmetry: it maps the clause {} to {}, which the formula lacks",
                    show(clause),
                    show(&image)
                );
                return Err(fail(NOT_PROVED, &cause));
            }
        }
        let support: BTreeSet<(usize, Lit)> = permutation.keys().map(place).collect();
        if support.len() > (MAX_VARIABLE - formula.variables) as usize {
            return Err(fail(BAD_INPUT, "the constraints need too many variables"));
        }
        constrain(
            &mut formula,
            &Vec::from_iter(support.iter().map(|(_, lit)| (*lit, permutation[lit]))),
        );
    }
    Ok(formula)
}

/// Closes the pairs under negation, and confirms that they permute the literals.
fn permutation(generator: &Generator) -> Result<Permutation, String> {
    let mut permutation = Permutation::new();
    for (from, to) in generator.pairs.iter().flat_map(|(a, b)| [(*a, *b), (negate(*a), negate(*b))])
    {
        if let Some(other) = permutation.insert(from, to).filter(|other| *other != to) {
            let [from, other, to] = [from, other, to].map(number);
            return Err(format!(
                "not a permutation that commutes with negation: {from} goes to both {other} and {to}"
            ));
        }
    }
    if !permutation.keys().eq(&sorted(permutation.values().copied())) {
        return Err("not a permutation: two literals have the same image".into());
    }
    permutation.retain(|from, to| from != to);
    Ok(permutation)
}

/// Adds (l1, l2, ...) <= (image of l1, image of l2, ...), where false is less than true.
fn constrain(formula: &mut Formula, support: &[(Lit, Lit)]) {
    // True if the positions so far are equal: at first there are none.
    let mut equal: Option<Lit> = None;
    for (at, (lit, image)) in support.iter().copied().enumerate() {
        let clause = |literals: &[Lit]| {
            Vec::from_iter(equal.map(negate).into_iter().chain(literals.iter().copied()))
        };
        if image == negate(lit) {
            return formula.clauses.push(clause(&[image]));
        }
        formula.clauses.push(clause(&[negate(lit), image]));
        if at + 1 < support.len() {
            formula.variables += 1;
            let next = Lit(2 * formula.variables);
            formula.clauses.extend([clause(&[negate(lit), next]), clause(&[image, next])]);
            equal = Some(next);
        }
    }
}
