//! F, the live clauses of a quantified formula, with their variables numbered densely.

use super::qdimacs::{Level, Prefix, Qbf};
use crate::trusted::clauses::number;
use ratchet_kernel::literal::{Lit, is_negative, negate, positive, variable_of};
use std::collections::{BTreeMap, HashMap};

/// Clauses are numbered from 1, in the order in which they arrive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub usize);

pub struct Matrix {
    pub prefix: Prefix,
    /// A variable of the files gets the next number at first sight, and keeps its level from then.
    numbers: HashMap<u32, u32>,
    variables: Vec<Variable>,
    /// By id.
    clauses: Vec<Option<Vec<Lit>>>,
    /// By literal: every live clause that has it, and some that no longer do.
    occurrences: Vec<Vec<Id>>,
    /// How many literals F has at each level at which it has any.
    universal_levels: BTreeMap<Level, usize>,
    existential_levels: BTreeMap<Level, usize>,
}

struct Variable {
    /// Its number in the files.
    name: u32,
    level: Level,
}

impl Matrix {
    pub fn new(formula: Qbf) -> Matrix {
        let mut matrix = Matrix {
            prefix: formula.prefix,
            numbers: HashMap::new(),
            variables: Vec::new(),
            clauses: vec![None],
            occurrences: Vec::new(),
            universal_levels: BTreeMap::new(),
            existential_levels: BTreeMap::new(),
        };
        for clause in formula.matrix.clauses {
            let clause = matrix.import_all(&clause);
            matrix.insert(clause);
        }
        matrix
    }

    /// A literal of the files, as it is numbered here. All other methods take only such literals.
    pub fn import(&mut self, lit: Lit) -> Lit {
        let name = variable_of(lit);
        let variable = *self.numbers.entry(name).or_insert_with(|| {
            let next = u32::try_from(self.variables.len()).expect("no more numbers than names");
            self.variables.push(Variable { name, level: self.prefix.level(lit) });
            self.occurrences.extend([Vec::new(), Vec::new()]);
            next
        });
        if is_negative(lit) { negate(positive(variable)) } else { positive(variable) }
    }

    pub fn import_all(&mut self, literals: &[Lit]) -> Vec<Lit> {
        literals.iter().map(|lit| self.import(*lit)).collect()
    }

    /// The literal as the files write it.
    pub fn name(&self, lit: Lit) -> i64 {
        let name = number(positive(self.variables[variable_of(lit) as usize].name));
        if is_negative(lit) { -name } else { name }
    }

    pub fn level(&self, lit: Lit) -> Level {
        self.variables[variable_of(lit) as usize].level
    }

    pub fn is_universal(&self, lit: Lit) -> bool {
        self.level(lit).is_universal()
    }

    /// MERGE: a literal's block extends to the next level of the other quantifier that F uses.
    pub fn barrier(&self, lit: Lit) -> Level {
        let others =
            if self.is_universal(lit) { &self.existential_levels } else { &self.universal_levels };
        others.range(self.level(lit)..).next().map_or(Level(usize::MAX), |(level, _)| *level)
    }

    pub fn clause(&self, id: Id) -> Result<&[Lit], String> {
        let clause = self.clauses.get(id.0).and_then(Option::as_deref);
        clause.ok_or_else(|| format!("clause {} is deleted or was never added", id.0))
    }

    pub fn live_clauses(&self) -> impl Iterator<Item = (Id, &[Lit])> {
        let entries = self.clauses.iter().enumerate();
        entries.filter_map(|(id, clause)| Some((Id(id), clause.as_deref()?)))
    }

    /// The live clauses that have `lit`.
    pub fn clauses_with(&mut self, lit: Lit) -> Vec<Id> {
        let ids = &mut self.occurrences[lit.0 as usize];
        ids.retain(|id| self.clauses[id.0].as_ref().is_some_and(|clause| clause.contains(&lit)));
        ids.clone()
    }

    pub fn insert(&mut self, clause: Vec<Lit>) {
        for lit in &clause {
            self.occurrences[lit.0 as usize].push(Id(self.clauses.len()));
        }
        self.count(&clause);
        self.clauses.push(Some(clause));
    }

    pub fn remove(&mut self, id: Id) -> Result<Vec<Lit>, String> {
        let clause = self.clause(id)?.to_vec();
        self.clauses[id.0] = None;
        for lit in &clause {
            let level = self.level(*lit);
            let counts = self.counts_like(level);
            match counts[&level] {
                1 => counts.remove(&level),
                count => counts.insert(level, count - 1),
            };
        }
        Ok(clause)
    }

    /// Replaces a live clause by some of its literals.
    pub fn shorten(&mut self, id: Id, rest: Vec<Lit>) -> Result<(), String> {
        self.remove(id)?;
        self.count(&rest);
        self.clauses[id.0] = Some(rest);
        Ok(())
    }

    fn count(&mut self, clause: &[Lit]) {
        for lit in clause {
            let level = self.level(*lit);
            *self.counts_like(level).entry(level).or_default() += 1;
        }
    }

    fn counts_like(&mut self, level: Level) -> &mut BTreeMap<Level, usize> {
        if level.is_universal() { &mut self.universal_levels } else { &mut self.existential_levels }
    }
}
