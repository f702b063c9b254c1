//! Derives an XOR from clauses that forbid each assignment of the wrong parity.

use super::forest::Set;
use super::prover::{Fact, Prover};
use super::{Xor, false_at};
use crate::base::types::{ClauseId, Lit, Var};

/// An XOR of more variables stands for over 2^31 clauses.
pub const LONGEST_IMPORT: usize = 32;

/// A clause that the derivation may cite.
pub struct Cited {
    pub id: ClauseId,
    pub literals: Vec<Lit>,
}

/// Values for some of the XOR's variables, a bit for each.
#[derive(Clone, Copy, Default)]
struct Cube {
    assigned: u32,
    values: u32,
}

/// A clause, as the values that it forbids.
type Forbidden = (ClauseId, Cube);

struct Import<'a> {
    prover: &'a mut Prover,
    xor: &'a Xor,
    set: Set,
    /// The XOR's unit clause, and the negations of the case in hand.
    clause: Vec<Lit>,
}

impl Cube {
    fn agrees_with(self, other: Cube) -> bool {
        (self.values ^ other.values) & self.assigned & other.assigned == 0
    }

    fn with(self, place: usize, value: bool) -> Cube {
        Cube {
            assigned: self.assigned | 1 << place,
            values: self.values | u32::from(value) << place,
        }
    }

    /// `None` for a clause with other variables, and for a tautology.
    fn forbidden_by(clause: &[Lit], xor: &Xor) -> Option<Cube> {
        clause.iter().try_fold(Cube::default(), |cube, lit| {
            let place = xor.variables.binary_search(&lit.var()).ok()?;
            let is_consistent = cube.agrees_with(Cube::default().with(place, lit.is_negative()));
            is_consistent.then(|| cube.with(place, lit.is_negative()))
        })
    }
}

impl Prover {
    /// The XOR has at most `LONGEST_IMPORT` variables. An error is one of its clauses that none of
    /// the cited ones subsumes.
    pub fn import(&mut self, xor: &Xor, clauses: &[Cited]) -> Result<Fact, Vec<Lit>> {
        let signature = xor.signature();
        if let Some(fact) = self.known(signature) {
            return Ok(fact);
        }
        let forbidden = |it: &Cited| Some((it.id, Cube::forbidden_by(&it.literals, xor)?));
        let forbidden = Vec::from_iter(clauses.iter().filter_map(forbidden));
        let set = self.forest.set_of(&xor.variables, &mut self.derivation);
        let clause = Vec::from_iter(self.statement(set, xor.is_odd));
        let unit = Import { prover: self, xor, set, clause }.refute(Cube::default(), forbidden)?;
        Ok(self.record(set, signature, unit))
    }
}

impl Import<'_> {
    /// Derives `self.clause`, which is the XOR or the negation of the case.
    fn refute(&mut self, mut case: Cube, mut open: Vec<Forbidden>) -> Result<ClauseId, Vec<Lit>> {
        let (length, mut hints) = (self.clause.len(), Vec::new());
        loop {
            open.retain(|(_, cube)| cube.agrees_with(case));
            let unassigned = |cube: &Cube| cube.assigned & !case.assigned;
            let nearest = open.iter().min_by_key(|(_, cube)| unassigned(cube).count_ones());
            let Some((id, cube)) = nearest else { return Err(self.clause_against(case)) };
            if unassigned(cube) == 0 {
                hints.push(*id);
                break;
            } else if case.assigned.count_ones() as usize + 1 == self.xor.variables.len() {
                self.refute_by_last_variable(case, &open, &mut hints)?;
                break;
            }
            // A step for the one value propagates the other.
            let place = unassigned(cube).trailing_zeros() as usize;
            let (value, at) = (cube.values >> place & 1 == 1, self.clause.len());
            self.clause.push(false_at(self.xor.variables[place], value));
            hints.push(self.refute(case.with(place, value), open.clone())?);
            self.clause[at] = !self.clause[at];
            case = case.with(place, !value);
        }
        self.clause.truncate(length);
        Ok(self.prover.derivation.add(&self.clause, hints))
    }

    /// A clause gives the last variable the value that makes the XOR true, against the assumption.
    fn refute_by_last_variable(
        &self,
        case: Cube,
        open: &[Forbidden],
        hints: &mut Vec<ClauseId>,
    ) -> Result<(), Vec<Lit>> {
        let wrong = self.with_wrong_parity(case);
        let found = open.iter().find(|(_, cube)| cube.agrees_with(wrong));
        hints.push(found.ok_or_else(|| self.clause_against(case))?.0);
        let right = wrong.values ^ (wrong.assigned & !case.assigned);
        let place = |var: Var| self.xor.variables.partition_point(|other| *other < var);
        let value = |var: Var| right >> place(var) & 1 == 1;
        self.prover.forest.evaluate(self.set, &value, &self.prover.derivation, hints);
        Ok(())
    }

    /// Completes a case that leaves some variable open.
    fn with_wrong_parity(&self, mut case: Cube) -> Cube {
        for place in (0..self.xor.variables.len()).filter(move |at| case.assigned >> at & 1 == 0) {
            case = case.with(place, (case.values.count_ones() % 2 == 1) == self.xor.is_odd);
        }
        case
    }

    fn clause_against(&self, case: Cube) -> Vec<Lit> {
        let values = self.with_wrong_parity(case).values;
        let variables = self.xor.variables.iter().enumerate();
        variables.map(|(place, var)| false_at(*var, values >> place & 1 == 1)).collect()
    }
}
