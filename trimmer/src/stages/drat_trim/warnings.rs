//! What drat-trim warns of, and so refuses under `-W`.
//!
//! The trimmer has no use for these findings, and keeps its root literals in another way. So this is
//! a pass of its own over both files, which only `-W` pays for.

use crate::base::error::Error;
use crate::base::types::Lit;
use crate::read::Inputs;
use crate::read::chunk::{Action, Dialect, Step};
use crate::read::fingerprint::{Fingerprint, without_repeats};
use crate::read::formula::read_formula;
use crate::read::scan::scan;
use crate::trim::diagnose::Clause;
use foldhash::{HashMap, HashSet};
use std::collections::VecDeque;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Backward,
    /// `-f`
    Forward,
    /// `-S`
    Satisfiable,
}

pub struct Reading {
    pub mode: Mode,
    /// False under `-p`.
    pub deletes: bool,
    /// Whether a second copy of a lemma's first literal starts a witness, as it does for dpr-trim.
    pub witnesses: bool,
}

/// A position in `Clauses::literals`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ClauseStart(usize);

/// The live clauses, and the literals that unit propagation fixes.
#[derive(Default)]
struct Clauses {
    /// A clause watches its first two literals. A deleted one has none.
    literals: Vec<Box<[Lit]>>,
    /// The oldest copy first.
    copies: HashMap<Fingerprint, VecDeque<ClauseStart>>,
    watches: HashMap<Lit, Vec<ClauseStart>>,
    true_literals: HashSet<Lit>,
    to_propagate: VecDeque<Lit>,
    reasons: HashSet<ClauseStart>,
    is_refuted: bool,
}

/// Fails with the first warning.
pub fn refuse_any(inputs: &Inputs, reading: &Reading) -> Result<(), Error> {
    let refusal = |cause: String| Error::not_proved(format!("{cause}, which -W forbids"));
    let (mut clauses, mut first) = (Clauses::default(), None);
    read_formula(&inputs.formula, inputs.ignore_header, |chunk| {
        for step in chunk.steps() {
            first = first.take().or_else(|| Some((step.offset, repeated_literal(step)?)));
            clauses.add_input(step);
        }
    })?;
    if let Some((offset, cause)) = first {
        let formula = &inputs.formula;
        return Err(refusal(cause).in_file(&formula.name).at(formula.place(offset, false)));
    }
    clauses.propagate();
    let (proof, syntax) = (&inputs.proof, inputs.syntax);
    scan(proof, 0, Dialect { syntax, witnesses: reading.witnesses }, |chunk| {
        for step in chunk.steps() {
            if let Some(cause) = repeated_literal(step).or_else(|| clauses.take(step, reading)) {
                let place = proof.place(step.offset, syntax.binary);
                return Err(refusal(cause).in_file(&proof.name).at(place));
            }
        }
        Ok(())
    })?;
    let live: usize = clauses.copies.values().map(VecDeque::len).sum();
    if reading.mode == Mode::Satisfiable && live > 0 {
        return Err(refusal(format!("{live} clauses are never deleted")).in_file(&proof.name));
    }
    Ok(())
}

fn repeated_literal(step: Step) -> Option<String> {
    let repeats = step.hash.irregular && without_repeats(step.clause).0.len() < step.clause.len();
    repeats.then(|| format!("the clause {} repeats a literal", Clause(step.clause)))
}

impl Clauses {
    /// Applies a step of the proof, and returns its warning.
    fn take(&mut self, step: Step, reading: &Reading) -> Option<String> {
        let clause = Clause(step.clause);
        if step.action != Action::Delete {
            let is_checked = reading.mode == Mode::Forward && !self.is_refuted;
            let is_open = !step.clause.iter().any(|lit| self.is_true(*lit));
            self.add_lemma(step);
            // It repeats no literal, so it can be irregular in only one way.
            let is_warned_of = step.hash.irregular && is_checked && is_open;
            return is_warned_of.then(|| format!("the lemma {clause} is a tautology"));
        }
        if reading.mode == Mode::Backward && step.clause.len() <= 1 {
            return Some(format!("the deletion of the unit clause {clause} is ignored"));
        } else if !reading.deletes {
            return None;
        }
        let copies = self.copies.get_mut(&step.hash.fingerprint);
        let Some(stored) = copies.and_then(VecDeque::pop_front) else {
            return Some(format!("the deleted clause {clause} does not occur"));
        };
        if self.reasons.contains(&stored) && reading.mode != Mode::Satisfiable && !self.is_refuted {
            return Some(format!("the deletion of the reason clause {clause} is ignored"));
        }
        self.unwatch(stored);
        None
    }

    /// Which of several clauses becomes a literal's reason depends on the order of the watches, and
    /// drat-trim sorts each clause.
    fn store(&mut self, step: Step) -> ClauseStart {
        let (stored, mut literals) =
            (ClauseStart(self.literals.len()), Box::<[Lit]>::from(step.clause));
        literals.sort_unstable_by_key(|lit| lit.dimacs());
        self.literals.push(literals);
        self.copies.entry(step.hash.fingerprint).or_default().push_back(stored);
        stored
    }

    fn add_input(&mut self, step: Step) {
        let stored = self.store(step);
        match step.clause {
            [] => self.is_refuted = true,
            [unit] => self.assign(*unit, None),
            _ => self.watch(stored),
        }
    }

    fn add_lemma(&mut self, step: Step) {
        let stored = self.store(step);
        if self.is_refuted {
            self.literals[stored.0] = Box::default();
            return;
        }
        let (literals, mut open) = (&mut self.literals[stored.0], 0);
        for position in 0..literals.len() {
            if !self.true_literals.contains(&!literals[position]) {
                literals.swap(open, position);
                open += 1;
            }
        }
        let (first, is_long) = (literals.first().copied(), literals.len() > 1);
        if is_long {
            self.watch(stored);
        }
        match (open, first) {
            (1, Some(unit)) => self.assign(unit, is_long.then_some(stored)),
            (0, _) => self.is_refuted = true,
            _ => {}
        }
        self.propagate();
    }

    fn is_true(&self, lit: Lit) -> bool {
        self.true_literals.contains(&lit)
    }

    fn assign(&mut self, lit: Lit, reason: Option<ClauseStart>) {
        if self.is_true(!lit) {
            self.is_refuted = true;
        } else if self.true_literals.insert(lit) {
            self.reasons.extend(reason);
            self.to_propagate.push_back(lit);
        }
    }

    fn watch(&mut self, stored: ClauseStart) {
        for lit in &self.literals[stored.0][..2] {
            self.watches.entry(*lit).or_default().push(stored);
        }
    }

    fn unwatch(&mut self, stored: ClauseStart) {
        for lit in std::mem::take(&mut self.literals[stored.0]).iter().take(2) {
            let watches = self.watches.entry(*lit).or_default();
            if let Some(position) = watches.iter().position(|other| *other == stored) {
                watches.swap_remove(position);
            }
        }
    }

    fn propagate(&mut self) {
        while let Some(lit) = self.to_propagate.pop_front().filter(|_| !self.is_refuted) {
            let (mut watches, mut position) = (self.watches.remove(&!lit).unwrap_or_default(), 0);
            while position < watches.len() {
                if self.moves_watch(watches[position], !lit) {
                    watches.swap_remove(position);
                } else {
                    position += 1;
                }
            }
        }
    }

    /// Finds another watch in place of one that has become false, or else propagates.
    fn moves_watch(&mut self, stored: ClauseStart, falsified: Lit) -> bool {
        let (literals, true_literals) = (&mut self.literals[stored.0], &self.true_literals);
        if literals[0] == falsified {
            literals.swap(0, 1);
        }
        let other = literals[0];
        if true_literals.contains(&other) {
            return false;
        }
        let Some(position) =
            (2..literals.len()).find(|at| !true_literals.contains(&!literals[*at]))
        else {
            self.assign(other, Some(stored));
            return false;
        };
        literals.swap(1, position);
        self.watches.entry(literals[1]).or_default().push(stored);
        true
    }
}
