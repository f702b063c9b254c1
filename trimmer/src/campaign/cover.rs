//! The cover of cubes that are the leaves of a decision tree, as a cuber's are.
//!
//! Its certificate resolves the two branches of each node, and so takes no search.

use super::cubes::Lists;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::trim::diagnose::Clause;
use crate::write::encode::{Encoder, Encoding};
use foldhash::HashSet;

/// A deeper tree is left to a solver, which spares the stack.
const DEEPEST: usize = 2000;

pub enum NoCertificate {
    /// No cube agrees with these literals.
    Gap(Vec<Lit>),
    NotATree,
}

struct Walk<'a> {
    cubes: &'a Lists,
    out: Encoder,
    last_id: u64,
}

pub fn certificate(cubes: &Lists) -> Result<Vec<u8>, NoCertificate> {
    let mut order: Vec<usize> = (0..cubes.len()).collect();
    order.sort_by_key(|position| cubes.at(*position));
    let mut walk = Walk { cubes, out: Encoder::new(Encoding::Binary), last_id: cubes.len() as u64 };
    let root = walk.refute(&order, 0)?;
    if walk.out.bytes.is_empty() {
        walk.add(&[], &[root]);
    }
    Ok(walk.out.bytes)
}

impl Walk<'_> {
    /// The id of a clause that negates the first `depth` literals, which the sorted cubes share.
    fn refute(&mut self, below: &[usize], depth: usize) -> Result<u64, NoCertificate> {
        let cubes = self.cubes;
        let (path, rest) = cubes.at(below[0]).split_at(depth);
        let Some(first) = rest.first().copied() else { return Ok(below[0] as u64 + 1) };
        let decision = |position: &usize| cubes.at(*position)[depth];
        let last = decision(&below[below.len() - 1]);
        if depth > DEEPEST
            || last.var() != first.var()
            || path.iter().any(|lit| lit.var() == first.var())
        {
            return Err(NoCertificate::NotATree);
        } else if last == first {
            return Err(NoCertificate::Gap([path, &[!first]].concat()));
        }
        let (left, right) = below.split_at(below.partition_point(|at| decision(at) == first));
        let hints = [self.refute(left, depth + 1)?, self.refute(right, depth + 1)?];
        Ok(self.add(path, &hints))
    }

    fn add(&mut self, path: &[Lit], hints: &[u64]) -> u64 {
        self.last_id += 1;
        self.out.letter(b'a');
        self.out.code(2 * self.last_id);
        self.out.literals(path.iter().map(|lit| !*lit));
        self.out.code(0);
        self.out.codes(hints.iter().map(|id| 2 * id));
        self.out.end();
        self.last_id
    }
}

/// A few literals of a model of the cover that contradict every cube, if it is one.
pub fn gap_in(model: &[Lit], cubes: &Lists) -> Option<Vec<Lit>> {
    let model: HashSet<Lit> = model.iter().copied().collect();
    let (mut gap, mut chosen) = (Vec::new(), HashSet::default());
    for cube in cubes.iter() {
        if !cube.iter().any(|lit| chosen.contains(&!*lit)) {
            let lit = cube.iter().map(|lit| !*lit).find(|lit| model.contains(lit))?;
            chosen.insert(lit);
            gap.push(lit);
        }
    }
    Some(gap)
}

pub fn describe_gap(gap: &[Lit]) -> Error {
    Error::not_proved(format!("the cubes do not cover everything: they leave out {}", Clause(gap)))
        .note(
            "if the formula rules that out, as a refuted leaf, pass `Options::cover_with_formula`",
        )
}
