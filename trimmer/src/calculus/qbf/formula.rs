//! QDIMACS formulas, and the store that a proof's clauses join.

use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::{Origin, Proof};
use crate::read::chunk::Chunk;
use crate::read::cursor::{CUT_SHORT, Cursor, Malformed};
use crate::read::fingerprint::ClauseHash;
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

    fn cover(&mut self, var: Var) {
        if var.index() >= self.0.len() {
            self.0.resize(var.index() + 1, Level::NONE);
        }
    }

    pub fn literal_count(&self) -> usize {
        2 * self.0.len()
    }
}

/// The matrix, and then the clauses that a proof adds.
pub struct Formula {
    /// A clause may come and go in any order here, so of the store's lifetimes only the mark of a
    /// tautology counts.
    pub store: Proof,
    /// It covers every variable of a stored clause.
    pub prefix: Prefix,
}

impl Formula {
    /// Calls `seen` with each clause that is no tautology.
    pub fn read(
        source: &Source,
        ignore_header: bool,
        seen: impl FnMut(ClauseId, ClauseHash) + Send,
    ) -> Result<Formula, Error> {
        Formula::read_until(source, ignore_header, &Cancel::new(), seen)
    }

    /// The same, until `cancel` is used.
    pub fn read_until(
        source: &Source,
        ignore_header: bool,
        cancel: &Cancel,
        mut seen: impl FnMut(ClauseId, ClauseHash) + Send,
    ) -> Result<Formula, Error> {
        let mut formula =
            Formula { store: Proof::for_formula(source), prefix: Prefix(vec![Level::NONE]) };
        let mut bound = HashMap::default();
        let blocks = |cursor: &mut Cursor| read_blocks(cursor, &mut bound);
        let largest = read_with_prefix(source, ignore_header, cancel, blocks, |chunk| {
            formula.admit_variables(chunk);
            for step in chunk.steps() {
                // A variable that no block binds is existential and outermost.
                for lit in step.clause {
                    formula.prefix.0[lit.var().index()] = Level::OUTERMOST;
                }
                if let Some(id) = formula.append(step.clause, step.hash, Origin::Input) {
                    seen(id, step.hash);
                }
            }
        })?;
        formula.store.inputs = formula.len();
        let mut bound = Vec::from_iter(bound);
        bound.sort_unstable();
        for (var, level) in bound.iter().copied() {
            let lit = formula.store.variables.internal(var.positive());
            formula.prefix.cover(lit.var());
            formula.prefix.0[lit.var().index()] = level;
        }
        formula.store.variables.settle(bound.last().map_or(largest, |(var, _)| largest.max(*var)));
        Ok(formula)
    }

    pub fn len(&self) -> usize {
        self.store.len()
    }

    #[inline]
    pub fn clause(&self, id: ClauseId) -> &[Lit] {
        self.store.clause(id)
    }

    /// A clause as the files write it.
    pub fn external(&self, id: ClauseId) -> impl Iterator<Item = Lit> {
        self.store.external(id)
    }

    /// The input clauses, tautologies aside.
    pub fn proper_inputs(&self) -> impl Iterator<Item = ClauseId> {
        self.inputs().filter(|id| !self.store.is_tautology(*id))
    }

    pub fn inputs(&self) -> impl Iterator<Item = ClauseId> + use<> {
        (0..self.store.inputs).map(ClauseId::at)
    }

    /// The variables of the prefix and the matrix, as the files write them.
    pub fn quantifiers(&self) -> BTreeMap<Var, Level> {
        let known = (0..).map(Var).zip(&self.prefix.0).filter(|(_, level)| **level != Level::NONE);
        known
            .map(|(var, level)| (self.store.variables.external(var.positive()).var(), *level))
            .collect()
    }

    /// Gives a chunk's variables the store's numbers. New ones have no level yet.
    pub fn admit_variables(&mut self, chunk: &mut Chunk) {
        self.store.admit_variables(chunk);
        self.prefix.cover(chunk.largest);
    }

    /// Stores a clause. A tautology takes no part in a check, and so yields `None`.
    pub fn append(&mut self, clause: &[Lit], hash: ClauseHash, origin: Origin) -> Option<ClauseId> {
        let id = self.store.append(clause, hash, origin);
        (!self.store.is_tautology(id)).then_some(id)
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
