//! Turns the steps that refute one part into steps that hold for the whole formula.
//!
//! A lemma that holds under a cube gains the cube's negation. Assuming it false then makes the cube
//! true, so its hints work as before, without the cube's unit clauses. They are replayed, because a
//! hint may now be satisfied, or reach the conflict early.
//!
//! A RAT step is lifted only if its pivot is on a new variable. Its candidates are then lemmas of the
//! same part, as they were before, since those of the other parts are deleted.

use super::assignment::{Assignment, Effect};
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::hints::Hint;
use crate::proof::witness::Rule;
use crate::read::chunk::Step;
use crate::read::clauses::InputClauses;
use crate::write::hinted::{HintedStep, Visitor};
use foldhash::{HashMap, HashSet};

/// What all parts share.
pub struct Whole<'a> {
    pub formula: &'a InputClauses,
    pub formula_variables: HashSet<Var>,
    /// In the formula or any cube.
    pub largest: Var,
    /// The id of the next step.
    pub next: ClauseId,
}

/// A clause of the joined certificate, without the literals that negate the cube.
pub struct Lemma {
    pub id: ClauseId,
    pub clause: Box<[Lit]>,
}

/// The lifting of one part.
pub struct Lifting<'a, 'b> {
    whole: &'a mut Whole<'b>,
    /// How many of the part's first clauses are the formula's: all, or for the cover none.
    shared_inputs: u64,
    /// Those of the part's cubes.
    cube_variables: HashSet<Var>,
    /// The names of the part's new variables, which no other part's cube may have.
    renaming: HashMap<Var, Var>,
    /// By their ids in the part. A clause that the cube satisfies is of no use, and is left out.
    lemmas: HashMap<u64, Lemma>,
    /// The cube is always true.
    assignment: Assignment,
    cube_length: usize,
    hints: Vec<Hint>,
    /// The cube's negation, once it is derived.
    pub conclusion: Option<ClauseId>,
}

impl<'a, 'b> Lifting<'a, 'b> {
    /// Returns `None` if the cube contradicts itself, and so needs no refutation.
    pub fn of_cube(whole: &'a mut Whole<'b>, cube: &[Lit]) -> Option<Lifting<'a, 'b>> {
        let mut lifting = Lifting::new(whole, true, cube.iter().map(|lit| lit.var()).collect());
        let is_consistent = lifting.assignment.falsify(cube.iter().map(|lit| !*lit));
        lifting.cube_length = lifting.assignment.trail().len();
        is_consistent.then_some(lifting)
    }

    /// For the cover, or `with_formula` for the rest. `negations` has each cube's, if that was derived.
    pub fn of_cover(
        whole: &'a mut Whole<'b>,
        with_formula: bool,
        cube_variables: HashSet<Var>,
        negations: impl Iterator<Item = Option<Lemma>>,
    ) -> Lifting<'a, 'b> {
        let mut lifting = Lifting::new(whole, with_formula, cube_variables);
        let named = (lifting.shared_inputs + 1..).zip(negations);
        lifting.lemmas.extend(named.filter_map(|(name, negation)| Some((name, negation?))));
        lifting
    }

    fn new(whole: &'a mut Whole<'b>, with_formula: bool, cube_variables: HashSet<Var>) -> Self {
        Lifting {
            shared_inputs: if with_formula { whole.formula.ids().count() as u64 } else { 0 },
            whole,
            cube_variables,
            renaming: HashMap::default(),
            lemmas: HashMap::default(),
            assignment: Assignment::default(),
            cube_length: 0,
            hints: Vec::new(),
            conclusion: None,
        }
    }

    /// The formula's clauses stay, since other parts need them.
    pub fn delete(&mut self, names: impl Iterator<Item = u64>, out: &mut dyn Visitor) {
        let ids = Vec::from_iter(names.filter_map(|name| Some(self.lemmas.remove(&name)?.id)));
        if !ids.is_empty() {
            out.delete(self.whole.next, &ids);
        }
    }

    /// Deletes all that the part has added, but for its conclusion.
    pub fn delete_all(&mut self, out: &mut dyn Visitor) {
        let mut names = Vec::from_iter(self.lemmas.keys().copied());
        names.sort_unstable();
        self.delete(names.into_iter(), out);
    }

    /// The error says why the step cannot be lifted.
    pub fn add(&mut self, step: Step, out: &mut dyn Visitor) -> Result<(), String> {
        self.assignment.backtrack(self.cube_length);
        let renamed = Vec::from_iter(step.clause.iter().map(|lit| self.rename(*lit)));
        if !self.assignment.falsify(renamed) {
            self.delete([step.name].into_iter(), out);
            return Ok(());
        }
        let (cube, own) = self.assignment.trail().split_at(self.cube_length);
        let clause = Vec::from_iter(own.iter().chain(cube).map(|lit| !*lit));
        let own_length = own.len();
        let rule = self.find_hints(step, &clause[..own_length])?;

        let id = self.whole.next;
        self.whole.next = id.next();
        out.add(HintedStep { rule, ..HintedStep::rup(id, &clause, &self.hints) });
        if own_length == 0 {
            self.conclusion = Some(id);
        } else {
            self.delete([step.name].into_iter(), out);
            self.lemmas.insert(step.name, Lemma { id, clause: clause[..own_length].into() });
        }
        Ok(())
    }

    /// Fills `hints` for a step whose lifted clause is assumed false.
    fn find_hints(&mut self, step: Step, clause: &[Lit]) -> Result<Rule, String> {
        self.hints.clear();
        let is_candidate = |code: &u64| code % 2 == 1;
        let first_end = step.codes.iter().position(is_candidate).unwrap_or(step.codes.len());
        let (first, groups) = step.codes.split_at(first_end);
        if self.reaches_conflict(first) {
            return Ok(Rule::Rup);
        }
        let pivot = self.new_pivot(step, clause)?;
        let assigned = self.assignment.trail().len();
        for group in groups.chunk_by(|_, next| !is_candidate(next)) {
            let candidate = self.lemmas.get(&(group[0] / 2));
            let Some(candidate) = candidate.filter(|it| it.clause.contains(&!pivot)) else {
                continue;
            };
            self.hints.push(Hint::candidate(candidate.id));
            let others = candidate.clause.iter().copied().filter(|lit| *lit != !pivot);
            if self.assignment.falsify(others) && !self.reaches_conflict(&group[1..]) {
                return Err(format!("its candidate {} reaches no conflict", group[0] / 2));
            }
            self.assignment.backtrack(assigned);
        }
        Ok(Rule::Rat)
    }

    fn new_pivot(&self, step: Step, clause: &[Lit]) -> Result<Lit, String> {
        match (step.clause.first(), clause.first()) {
            _ if step.witness.len() > 1 => Err("it is a PR or SR step".into()),
            (_, Some(pivot)) if pivot.var() > self.whole.largest && self.is_new(step.clause[0]) => {
                Ok(*pivot)
            }
            (Some(pivot), _) => Err(format!("it is RAT on {pivot}, which is no new variable")),
            (None, _) => Err("its hints reach no conflict".into()),
        }
    }

    /// Keeps those of the hints that still do something, up to the conflict.
    fn reaches_conflict(&mut self, codes: &[u64]) -> bool {
        for name in codes.iter().map(|code| code / 2) {
            let (id, clause) = match self.lemmas.get(&name) {
                Some(lemma) => (lemma.id, &*lemma.clause),
                None if (1..=self.shared_inputs).contains(&name) => {
                    let id = ClauseId::of_number(name);
                    (id, self.whole.formula.clause(id))
                }
                None => continue,
            };
            match self.assignment.propagate(clause) {
                Effect::Nothing => {}
                Effect::Unit => self.hints.push(Hint::clause(id)),
                Effect::Conflict => {
                    self.hints.push(Hint::clause(id));
                    return true;
                }
            }
        }
        false
    }

    /// Whether none of the part's input clauses has this literal's variable.
    fn is_new(&self, lit: Lit) -> bool {
        let is_shared = self.shared_inputs > 0 && self.whole.formula_variables.contains(&lit.var());
        !is_shared && !self.cube_variables.contains(&lit.var())
    }

    fn rename(&mut self, lit: Lit) -> Lit {
        if !self.is_new(lit) {
            return lit;
        }
        let unused = Var(self.whole.largest.0 + 1 + self.renaming.len() as u32);
        lit.on(*self.renaming.entry(lit.var()).or_insert(unused))
    }
}
