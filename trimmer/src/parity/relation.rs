//! The four clauses that say a + b + c = 0, and the steps that derive them.
//!
//! A relation is the definition of its first variable, or follows from three or five others by
//! cases on one or two variables. Its steps are a function of that, and so are never stored.

use super::false_at;
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::hints::Hint;
use crate::proof::witness::Rule;
use crate::write::hinted::{HintedStep, Visitor};

pub const MOST_PREMISES: usize = 5;
/// Five premises and their conclusion have this many variables.
const MOST_VARIABLES: usize = 9;
const MOST_SPLITS: usize = 2;

#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub struct RelationId(pub u32);

#[derive(Clone, Copy)]
pub struct Relation {
    variables: [Var; 3],
    /// The id of its first step.
    first: ClauseId,
    premises: [RelationId; MOST_PREMISES],
    premise_count: u8,
}

/// Values of the variables of one derivation, a bit for each.
type Values = u32;

/// How a premise takes part in a case.
#[derive(Clone, Copy, Default)]
struct Link {
    /// The id of its first clause, and the distance to each next one.
    first_clause: u64,
    stride: u64,
    /// The bits of its variables.
    bits: [Values; 3],
    /// The bit of the variable that it propagates, or 0 for the conflict.
    propagated: Values,
}

/// The cases of a derivation, and the premises in the order in which they propagate.
#[derive(Default)]
struct Cases {
    /// The conclusion's come first.
    variables: [Var; MOST_VARIABLES],
    variable_count: usize,
    splits: [usize; MOST_SPLITS],
    split_count: usize,
    links: [Link; MOST_PREMISES],
}

impl Relation {
    /// Each premise must have at most two variables that are new after the conclusion and the premises before it.
    pub fn new(variables: [Var; 3], first: ClauseId, given: &[RelationId]) -> Relation {
        debug_assert!(matches!(given.len(), 0 | 3 | 5));
        let mut premises = [RelationId::default(); MOST_PREMISES];
        premises[..given.len()].copy_from_slice(given);
        Relation { variables, first, premises, premise_count: given.len() as u8 }
    }

    pub fn premises(&self) -> &[RelationId] {
        &self.premises[..self.premise_count.into()]
    }

    /// Each of its four clauses takes a step for each case, and is the last of those.
    fn case_count(&self) -> u64 {
        1 << (self.premise_count / 2)
    }

    pub fn step_count(&self) -> u64 {
        4 * self.case_count()
    }

    pub fn steps(&self) -> impl Iterator<Item = ClauseId> + use<> {
        (self.first.0..self.first.0 + self.step_count()).map(ClauseId)
    }

    pub fn clauses(&self) -> [ClauseId; 4] {
        [1, 2, 3, 4].map(|number| ClauseId(self.first.0 + number * self.case_count() - 1))
    }

    pub fn first_two(&self) -> [Var; 2] {
        [self.variables[0], self.variables[1]]
    }

    /// The clause that can be false where the first two variables have these values.
    pub fn clause_against(&self, first: bool, second: bool) -> ClauseId {
        self.clauses()[2 * usize::from(first) + usize::from(second)]
    }

    /// The values under which the clause with this index is false.
    fn forbidden(index: u64) -> Values {
        let (first, second) = (index as u32 / 2, index as u32 % 2);
        first | second << 1 | (1 ^ first ^ second) << 2
    }

    #[inline]
    pub fn visit(&self, all: &[Relation], visitor: &mut dyn Visitor) {
        if self.premise_count == 0 {
            return self.visit_definition(visitor);
        }
        let cases = Cases::new(self, all);
        for index in 0..4 {
            let first = ClauseId(self.first.0 + index * self.case_count());
            cases.visit(first, Relation::forbidden(index), self.premises().len(), visitor);
        }
    }

    /// The clauses with the new variable have no candidates, and block those with its negation.
    fn visit_definition(&self, visitor: &mut dyn Visitor) {
        let ids = self.clauses();
        let candidates = [ids[0], ids[1]].map(Hint::candidate);
        for (index, id) in (0..4).zip(ids) {
            let values = Relation::forbidden(index);
            let clause = [0, 1, 2].map(|at| false_at(self.variables[at], values >> at & 1 == 1));
            let hints: &[Hint] = if index < 2 { &[] } else { &candidates };
            visitor.add(HintedStep { rule: Rule::Rat, ..HintedStep::rup(id, &clause, hints) });
        }
    }
}

impl Cases {
    #[inline]
    fn new(conclusion: &Relation, all: &[Relation]) -> Cases {
        let mut cases = Cases { variable_count: 3, ..Cases::default() };
        cases.variables[..3].copy_from_slice(&conclusion.variables);
        for (at, id) in conclusion.premises().iter().enumerate() {
            let (premise, known) = (&all[id.0 as usize], cases.variable_count);
            let bits = premise.variables.map(|var| 1 << cases.place_of(var));
            let new = cases.variable_count - known;
            if new == 2 {
                cases.splits[cases.split_count] = known;
                cases.split_count += 1;
            }
            let propagated = Values::from(new > 0) << (cases.variable_count - 1);
            let (first_clause, stride) = (premise.clauses()[0].0, premise.case_count());
            cases.links[at] = Link { first_clause, stride, bits, propagated };
        }
        debug_assert_eq!(1 << cases.split_count, conclusion.case_count());
        cases
    }

    fn place_of(&mut self, var: Var) -> usize {
        let known = self.variables[..self.variable_count].iter().position(|it| *it == var);
        known.unwrap_or_else(|| {
            self.variables[self.variable_count] = var;
            self.variable_count += 1;
            self.variable_count - 1
        })
    }

    /// Derives the clause that forbids these values. The cases count up in binary. A split that is
    /// true in a case, as are all after it, stays out of that step's clause: an earlier step propagates it.
    #[inline]
    fn visit(&self, first: ClauseId, forbidden: Values, links: usize, visitor: &mut dyn Visitor) {
        let mut clause = [Lit::TRUE; 3 + MOST_SPLITS];
        let mut hints = [Hint::clause(first); MOST_SPLITS + MOST_PREMISES];
        for (at, lit) in clause[..3].iter_mut().enumerate() {
            *lit = false_at(self.variables[at], forbidden >> at & 1 == 1);
        }
        for case in 0..1_u64 << self.split_count {
            let mut values = forbidden;
            for (at, place) in self.splits[..self.split_count].iter().enumerate() {
                let is_true = case >> (self.split_count - 1 - at) & 1 == 1;
                values |= Values::from(is_true) << place;
                clause[3 + at] = false_at(self.variables[*place], is_true);
            }
            let settled = case.trailing_ones() as usize;
            for (at, hint) in hints[..settled].iter_mut().enumerate() {
                *hint = Hint::clause(ClauseId(first.0 + case - (1 << (settled - 1 - at))));
            }
            for (hint, link) in hints[settled..].iter_mut().zip(&self.links[..links]) {
                *hint = link.propagate(&mut values);
            }
            let length = 3 + self.split_count - settled;
            let id = ClauseId(first.0 + case);
            visitor.add(HintedStep::rup(id, &clause[..length], &hints[..settled + links]));
        }
    }
}

impl Link {
    /// Gives the open variable its value, and returns the clause that forbids the other.
    #[inline]
    fn propagate(&self, values: &mut Values) -> Hint {
        let [a, b, c] = self.bits.map(|bit| *values & bit != 0);
        *values |= self.propagated * Values::from(a ^ b ^ c);
        let [first, second, _] = self.bits.map(|bit| (*values ^ self.propagated) & bit != 0);
        let index = 2 * u64::from(first) + u64::from(second);
        Hint::clause(ClauseId(self.first_clause + index * self.stride))
    }
}
