//! QDIMACS formulas, and the store that a proof's clauses join.

use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::Variables;
use crate::read::cursor::{CUT_SHORT, Cursor, Malformed};
use crate::read::fingerprint::{Facts, without_repeats};
use crate::read::formula::{at_quantifier, read_with_prefix, variable_limit};
use crate::read::source::Source;
use foldhash::HashMap;
use std::collections::BTreeMap;

/// A place in the prefix, from the outside in. The odd ones are existential. Each universal
/// variable has an even one to itself, so that a new variable can go between any two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub u32);

impl Level {
    /// Of a variable that the formula does not have, until it is placed.
    pub const NONE: Level = Level(0);
    pub const OUTERMOST: Level = Level(1);
    pub const BEYOND: Level = Level(u32::MAX);

    pub fn is_universal(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// This level, or the next if this is universal.
    pub fn existential(self) -> Level {
        Level(self.0 | 1)
    }
}

/// The level of each variable.
#[derive(Clone, PartialEq, Eq)]
pub struct Prefix(pub Vec<Level>);

impl Prefix {
    pub fn level(&self, lit: Lit) -> Level {
        self.0[lit.var().index()]
    }

    pub fn is_universal(&self, lit: Lit) -> bool {
        self.level(lit).is_universal()
    }

    pub fn innermost(&self) -> Level {
        self.0.iter().copied().max().unwrap_or(Level::NONE).existential()
    }

    pub fn literal_count(&self) -> usize {
        2 * self.0.len()
    }
}

/// Clauses without repeated literals, the input's first. Variables are numbered compactly.
pub struct Formula {
    literals: Vec<Lit>,
    ends: Vec<usize>,
    pub inputs: usize,
    /// The input clauses that are tautologies, in rising order.
    pub tautologies: Vec<ClauseId>,
    pub variables: Variables,
    /// It covers every variable of a stored clause.
    pub prefix: Prefix,
}

impl Formula {
    /// Calls `seen` with each clause that is no tautology.
    pub fn read(
        source: &Source,
        ignore_header: bool,
        mut seen: impl FnMut(ClauseId, Facts) + Send,
    ) -> Result<Formula, Error> {
        let mut formula = Formula {
            literals: Vec::new(),
            ends: vec![0],
            inputs: 0,
            tautologies: Vec::new(),
            variables: Variables::new(source.bytes().len()),
            prefix: Prefix(vec![Level::NONE]),
        };
        let mut bound = HashMap::default();
        let blocks = |cursor: &mut Cursor| read_blocks(cursor, &mut bound);
        let largest = read_with_prefix(source, ignore_header, blocks, |chunk| {
            for step in chunk.steps() {
                match formula.push(step.clause, step.facts) {
                    Some(id) => seen(id, step.facts),
                    None => {
                        let id = formula.store(step.clause);
                        formula.tautologies.push(id);
                    }
                }
            }
        })?;
        formula.inputs = formula.len();
        formula
            .literals
            .iter()
            .for_each(|lit| formula.prefix.0[lit.var().index()] = Level::OUTERMOST);
        let mut bound = Vec::from_iter(bound);
        bound.sort_unstable();
        for (var, level) in bound.iter().copied() {
            let lit = formula.internal(var.positive());
            formula.prefix.0[lit.var().index()] = level;
        }
        formula.variables.settle(bound.last().map_or(largest, |(var, _)| largest.max(*var)));
        Ok(formula)
    }

    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn clause(&self, id: ClauseId) -> &[Lit] {
        &self.literals[self.ends[id.index()]..self.ends[id.index() + 1]]
    }

    /// A clause as the files write it.
    pub fn external(&self, id: ClauseId) -> impl Iterator<Item = Lit> {
        self.clause(id).iter().map(|lit| self.variables.external(*lit))
    }

    /// The input clauses, tautologies aside.
    pub fn proper_inputs(&self) -> impl Iterator<Item = ClauseId> {
        (0..self.inputs).map(ClauseId::at).filter(|id| self.tautologies.binary_search(id).is_err())
    }

    /// The variables of the prefix and the matrix, as the files write them.
    pub fn quantifiers(&self) -> BTreeMap<Var, Level> {
        let known = (0..).map(Var).zip(&self.prefix.0).filter(|(_, level)| **level != Level::NONE);
        known.map(|(var, level)| (self.variables.external(var.positive()).var(), *level)).collect()
    }

    pub fn internal(&mut self, lit: Lit) -> Lit {
        let lit = self.variables.internal(lit);
        if lit.var().index() >= self.prefix.0.len() {
            self.prefix.0.resize(lit.var().index() + 1, Level::NONE);
        }
        lit
    }

    /// Stores a clause of a file, unless it is a tautology.
    pub fn push(&mut self, clause: &[Lit], facts: Facts) -> Option<ClauseId> {
        if !facts.irregular {
            return Some(self.store(clause));
        }
        let (distinct, tautology) = without_repeats(clause);
        (!tautology).then(|| self.store(&distinct))
    }

    pub fn store(&mut self, clause: &[Lit]) -> ClauseId {
        for lit in clause {
            let lit = self.internal(*lit);
            self.literals.push(lit);
        }
        self.ends.push(self.literals.len());
        ClauseId::at(self.len() - 1)
    }
}

fn read_blocks(cursor: &mut Cursor, bound: &mut HashMap<Var, Level>) -> Result<(), Malformed> {
    let (mut level, limit) =
        (Level::OUTERMOST, variable_limit(cursor.bytes).min(Var::MAX.0.into()));
    while at_quantifier(cursor) {
        let is_universal = cursor.peek() == Some(b'a');
        cursor.at += 1;
        loop {
            let code = cursor.number().or_else(|wrong| match wrong.cause.as_str() {
                CUT_SHORT => cursor.fail("the formula ends inside the prefix: it was cut short"),
                _ => Err(wrong),
            })?;
            if code == 0 {
                break;
            }
            level = Level(level.existential().0 + u32::from(is_universal));
            let wrong = match code / 2 {
                _ if code % 2 == 1 => "has a sign in the prefix",
                variable if variable > limit => "is above the limit for a file of this size",
                variable if bound.insert(Var(variable as u32), level).is_none() => continue,
                _ => "is quantified twice",
            };
            return cursor.fail(format!("variable {} {wrong}", code / 2));
        }
    }
    Ok(())
}
