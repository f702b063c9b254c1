//! The numbers that a certificate gives the core's clauses, and when it deletes each.

use crate::base::types::ClauseId;
use crate::engine::Core;
use crate::proof::Proof;

#[derive(Clone)]
pub struct Numbering {
    numbers: Vec<u64>,
    /// The last number given.
    last: u64,
    /// The needed clauses are linked by their last use, in rising order: by lemma the first, and by
    /// clause the next. A link is one more than an id, and 0 at the end.
    first_deleted: Vec<u64>,
    next_deleted: Vec<u64>,
}

/// The numbers of a stretch's input clauses, and the last number given before it.
pub struct Carried(Vec<u64>, u64);

impl Numbering {
    pub fn new(proof: &Proof, core: &Core, before: Option<Carried>) -> Numbering {
        let inputs = proof.inputs as u64;
        let Carried(mut numbers, mut last) =
            before.unwrap_or_else(|| Carried((1..=inputs).collect(), inputs));
        let number = || {
            numbers.extend((proof.inputs..proof.len()).map(|id| {
                last += u64::from(core.is_needed(ClauseId::at(id)));
                last
            }));
        };
        let (mut first_deleted, mut next_deleted) = (vec![0; proof.len()], vec![0; proof.len()]);
        let link = || {
            for id in (0..proof.len()).rev().map(ClauseId::at) {
                if core.is_needed(id) && core.last_use(id) < proof.goal() {
                    let first = &mut first_deleted[core.last_use(id).index()];
                    next_deleted[id.index()] = std::mem::replace(first, id.0 + 1);
                }
            }
        };
        rayon::join(link, number);
        Numbering { numbers, last, first_deleted, next_deleted }
    }

    pub fn carry(&self, carried: &[ClauseId]) -> Carried {
        Carried(carried.iter().map(|id| self.number(*id)).collect(), self.last)
    }

    pub fn last(&self) -> u64 {
        self.last
    }

    /// Only input clauses and needed ones have a number of their own.
    #[inline]
    pub fn number(&self, id: ClauseId) -> u64 {
        self.numbers[id.index()]
    }

    /// The clauses that no step after `lemma` uses, but `lemma` does.
    pub fn last_used_by(&self, lemma: ClauseId) -> impl Iterator<Item = ClauseId> {
        let linked = |link: u64| link.checked_sub(1).map(ClauseId);
        let first = linked(self.first_deleted[lemma.index()]);
        std::iter::successors(first, move |id| linked(self.next_deleted[id.index()]))
    }
}

/// How far a certificate has come: what it calls the input clauses of the part that is to follow.
pub struct Continuation {
    /// 0 for a clause that it has deleted, or never added.
    inputs: Vec<u64>,
    last: u64,
}

impl Continuation {
    pub fn new(inputs: impl Iterator<Item = Option<u64>>, last: u64) -> Continuation {
        Continuation { inputs: inputs.map(Option::unwrap_or_default).collect(), last }
    }

    pub fn of_formula(clauses: usize) -> Continuation {
        Continuation::new((1..=clauses as u64).map(Some), clauses as u64)
    }

    pub fn has(&self, input: ClauseId) -> bool {
        self.of_input(input) != 0
    }

    #[inline]
    pub fn of_input(&self, input: ClauseId) -> u64 {
        self.inputs[input.index()]
    }

    /// The number of a lemma that would have `own` in a certificate of its part alone.
    #[inline]
    pub fn after_inputs(&self, own: u64) -> u64 {
        self.last + (own - self.inputs.len() as u64)
    }

    /// Gives the next number to a clause that the certificate lacks.
    pub fn add_again(&mut self, input: ClauseId) -> u64 {
        self.last += 1;
        self.inputs[input.index()] = self.last;
        self.last
    }
}
