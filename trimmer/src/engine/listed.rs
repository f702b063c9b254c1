//! Unit propagation over a short list of clauses, read straight from the store, with no watches.

use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::hints::Hint;
use crate::propagate::table::LitTable;

/// The flags of a literal. A new table is all zeros, so its untouched pages take no memory.
const FALSE: u8 = 1;
const SEEN: u8 = 2;

/// What a clause is under the assignment.
enum State {
    False,
    Unit(Lit),
    Satisfied,
    Open,
}

pub struct ListPropagator<'p> {
    proof: &'p Proof,
    /// The root literals of this time hold, without a flag.
    time: ClauseId,
    flags: LitTable<u8>,
    /// The literals assumed false, and then those made true, each with its reason.
    assumed: Vec<Lit>,
    fired: Vec<(ClauseId, Lit)>,
    seen: Vec<Lit>,
    /// How many clauses have been looked at.
    pub visits: u64,
}

impl<'p> ListPropagator<'p> {
    pub fn new(proof: &'p Proof) -> ListPropagator<'p> {
        let (assumed, fired, seen) = Default::default();
        let flags = LitTable::new(proof, 0);
        ListPropagator { proof, time: ClauseId(0), flags, assumed, fired, seen, visits: 0 }
    }

    /// Forgets the assignment, and assumes a lemma false at its own time.
    pub fn enter(&mut self, lemma: ClauseId) {
        let made_false = self.fired.drain(..).map(|(_, unit)| !unit);
        for lit in self.assumed.drain(..).chain(self.seen.drain(..)).chain(made_false) {
            self.flags[lit] = 0;
        }
        self.time = lemma;
        self.proof.clause(lemma).iter().for_each(|lit| self.assume_false(*lit));
    }

    /// The literal is one of the proof's, and nothing has been propagated yet.
    #[inline]
    pub fn assume_false(&mut self, lit: Lit) {
        debug_assert!(self.fired.is_empty());
        self.flags[lit] = FALSE | SEEN;
        self.assumed.push(lit);
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.flags[lit] != 0 || self.proof.unit(!lit) < self.time
    }

    /// The literals that are false since `enter`, in that order, without the first `skipped`.
    pub fn falsified(&self, skipped: usize) -> impl Iterator<Item = Lit> {
        let propagated = self.fired.iter().map(|(_, unit)| !*unit);
        self.assumed.iter().copied().chain(propagated).skip(skipped)
    }

    #[inline]
    fn state(&self, id: ClauseId) -> State {
        let mut open = self.proof.clause(id).iter().filter(|lit| !self.is_false(**lit));
        match (open.next(), open.next()) {
            (None, _) => State::False,
            (Some(lit), None) if self.is_false(!*lit) => State::Satisfied,
            (Some(lit), None) => State::Unit(*lit),
            _ => State::Open,
        }
    }

    /// Whether a clause would propagate or conflict.
    pub fn fires(&mut self, id: ClauseId) -> bool {
        self.visits += 1;
        matches!(self.state(id), State::False | State::Unit(_))
    }

    /// Goes through live clauses forward and backward in turn, until one is false, which it returns.
    /// Without a conflict, it leaves those in the list that may still propagate.
    pub fn propagate(&mut self, waiting: &mut Vec<ClauseId>, passes: usize) -> Option<ClauseId> {
        for _ in 0..passes {
            let (fired, mut kept) = (self.fired.len(), 0);
            for at in 0..waiting.len() {
                let id = waiting[at];
                debug_assert!(self.proof.is_live(id, self.time));
                self.visits += 1;
                match self.state(id) {
                    State::False => return Some(id),
                    State::Unit(lit) => {
                        self.flags[!lit] = FALSE;
                        self.fired.push((id, lit));
                    }
                    State::Satisfied => {}
                    State::Open => {
                        waiting[kept] = id;
                        kept += 1;
                    }
                }
            }
            waiting.truncate(kept);
            if self.fired.len() == fired {
                break;
            }
            waiting.reverse();
        }
        None
    }

    /// Appends, in order, the hints that a conflict rests on, with the root units that they need.
    pub fn explain(&mut self, conflict: ClauseId, hints: &mut Vec<Hint>) {
        let start = hints.len();
        self.cite(conflict, Lit::TRUE, hints);
        for at in (0..self.fired.len()).rev() {
            let (id, unit) = self.fired[at];
            if self.flags[!unit] & SEEN != 0 {
                self.cite(id, unit, hints);
            }
        }
        let units = self.seen.iter().map(|lit| self.proof.unit(!*lit));
        hints.extend(units.filter(|unit| *unit < self.time).map(Hint::clause));
        hints[start..].reverse();
    }

    /// Every literal of the clause but `unit` is false.
    fn cite(&mut self, id: ClauseId, unit: Lit, hints: &mut Vec<Hint>) {
        hints.push(Hint::clause(id));
        for lit in self.proof.clause(id).iter().copied() {
            if lit != unit && self.flags[lit] & SEEN == 0 {
                self.flags[lit] = FALSE | SEEN;
                self.seen.push(lit);
            }
        }
    }
}
