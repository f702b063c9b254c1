//! From the portable form of an LRAT certificate to the form that Lean's checker takes.
//!
//! `bv_decide` drops a certificate's deletions, and deletes each clause after its last citation.
//! So the citations here must give each clause the life that it has by the deletions. Hints after
//! the conflict serve for that: no checker looks at them.

use super::renaming::Renaming;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit, Var};
use crate::plan::LeanReader;
use crate::write::Sink;
use crate::write::encode::{Encoder, Encoding};
use foldhash::HashMap;
use std::collections::{BTreeMap, BTreeSet};

const FIRST_LINE: &str = "c ratchet-lean 1";

#[derive(Default)]
pub struct Hints {
    pub first: Vec<ClauseId>,
    /// Each candidate, with its own hints.
    pub groups: Vec<(ClauseId, Vec<ClauseId>)>,
}

/// A clause's id in the output.
#[derive(Clone, Copy)]
struct Number(u64);

/// A candidate and its hints, as they are written.
type Group = (Number, Vec<Number>);

/// Clauses go by the ids and the variables of the portable form, until they are written.
pub struct Translator {
    reader: LeanReader,
    inputs: usize,
    /// The formula's largest variable.
    largest: Var,
    live: BTreeMap<ClauseId, Vec<Lit>>,
    units: BTreeSet<(Lit, ClauseId)>,
    /// Input clauses that no step cites. They stay until the first RAT step.
    unused: Vec<Number>,
    /// Empty until the first lemma.
    renaming: Renaming,
    /// For each live clause.
    numbers: HashMap<ClauseId, Number>,
    /// The id of the next clause.
    next: ClauseId,
    last: Number,
    out: Encoder,
}

impl Translator {
    pub fn new(mut formula: Vec<Vec<Lit>>, largest: Var, reader: LeanReader) -> Translator {
        // To Lean, a clause that repeats one literal is a unit.
        formula.iter_mut().for_each(Vec::dedup);
        let inputs = formula.len();
        let (encoding, padding) = match reader {
            LeanReader::Library => (Encoding::Text, 1),
            LeanReader::BvDecide(encoding) => (encoding, 0),
        };
        let mut translator = Translator {
            reader,
            inputs,
            largest,
            live: BTreeMap::new(),
            units: BTreeSet::new(),
            unused: Vec::new(),
            renaming: Renaming::default(),
            numbers: HashMap::default(),
            next: ClauseId(0),
            last: Number(inputs as u64 + padding),
            out: Encoder::new(encoding),
        };
        for (number, clause) in (1..).zip(formula) {
            translator.keep(clause, Number(number));
        }
        translator
    }

    pub fn delete_clauses(&mut self, ids: &[ClauseId]) {
        let numbers = self.numbers_of(ids);
        for id in ids.iter().copied() {
            let clause = self.live.remove(&id).expect("a clause is deleted once");
            self.numbers.remove(&id);
            if let [lit] = clause[..] {
                self.units.remove(&(lit, id));
            }
            if self.has_lemmas() {
                self.renaming.delete(&clause);
            }
        }
        match self.has_lemmas() {
            true => self.write_deletion(&numbers),
            false => self.unused.extend(numbers),
        }
    }

    pub fn add_rup(&mut self, lemma: Vec<Lit>, hints: &[ClauseId]) {
        self.start_renaming();
        let number = self.write_addition(&lemma, &self.numbers_of(hints), &[]);
        self.keep(lemma, number);
    }

    /// Lean refuses a RAT step that has a conflict before its groups, where it takes every unit
    /// clause to be a hint.
    pub fn add_rat(&mut self, lemma: Vec<Lit>, Hints { first, groups }: Hints) {
        if let Some(unit) = lemma.iter().find_map(|lit| self.unit(*lit)) {
            let groups = groups.into_iter().flat_map(|(id, hints)| [id].into_iter().chain(hints));
            let hints = Vec::from_iter([unit].into_iter().chain(first).chain(groups));
            return self.add_rup(lemma, &hints);
        }
        self.start_renaming();
        let first = self.numbers_of(&first);
        let with_first = |hints: &[ClauseId]| [&first[..], &self.numbers_of(hints)].concat();
        let group = |(id, hints): &(ClauseId, Vec<_>)| (self.number(*id), with_first(hints));
        let mut written = Vec::from_iter(groups.iter().map(group));

        // Lean reads a step without a candidate as RUP. And only a RUP step can cite the unused clauses.
        let extra = match groups.first() {
            None => {
                let (clause, source) = self.weakened_by(!lemma[0]);
                Some((clause, source, with_first(&[source])))
            }
            Some(_) if self.unused.is_empty() => None,
            Some((id, hints)) => Some((self.live[id].clone(), *id, with_first(hints))),
        };
        let Some((clause, source, hints)) = extra else {
            let number = self.write_addition(&lemma, &[], &written);
            return self.keep(lemma, number);
        };
        let candidate = self.add_candidate(&clause, source);
        written.push((candidate, hints));
        let number = self.write_addition(&lemma, &[], &written);
        self.keep(lemma, number);
        self.renaming.delete(&clause);
        self.write_deletion(&[candidate]);
    }

    /// Writes the steps so far, which belong between the two pieces that `finish` returns.
    pub fn drain_into(&mut self, out: Sink) -> std::io::Result<()> {
        self.out.drain_into(out)
    }

    /// The certificate, in two pieces.
    pub fn finish(self) -> Result<[Vec<u8>; 2], Error> {
        let (needed, largest) = (self.renaming.newest().0, self.largest.0);
        let start = match self.reader {
            LeanReader::Library => {
                let highest = needed.max(largest).max(1);
                format!("{FIRST_LINE}\n{} {highest} -{highest} 0 0\n", self.inputs + 1)
            }
            LeanReader::BvDecide(_) if needed > largest => {
                let cause = format!(
                    "the proof needs {needed} variables at once, and bv_decide allows only the \
                     formula's {largest}"
                );
                return Err(Error::bad_input(cause).note("turn off the solver's new variables"));
            }
            LeanReader::BvDecide(_) => String::new(),
        };
        Ok([start.into_bytes(), self.out.bytes])
    }

    fn has_lemmas(&self) -> bool {
        self.next.index() > self.inputs
    }

    /// By the first lemma it is known which input clauses are used. The others need no variables.
    fn start_renaming(&mut self) {
        if !self.has_lemmas() {
            self.live.values().for_each(|clause| self.renaming.add_input(clause));
        }
    }

    fn keep(&mut self, clause: Vec<Lit>, number: Number) {
        let id = self.next;
        self.next = id.next();
        if let [lit] = clause[..] {
            self.units.insert((lit, id));
        }
        self.live.insert(id, clause);
        self.numbers.insert(id, number);
    }

    fn unit(&self, lit: Lit) -> Option<ClauseId> {
        self.units.range((lit, ClauseId(0))..(lit, ClauseId::NEVER)).next().map(|(_, id)| *id)
    }

    /// A live clause with `lit` added, which none has yet, and that clause's id.
    fn weakened_by(&self, lit: Lit) -> (Vec<Lit>, ClauseId) {
        let found = self.live.iter().find(|(_, clause)| !clause.contains(&!lit));
        let (id, clause) = found.expect("one literal cannot satisfy clauses that are refuted");
        ([&[lit], &clause[..]].concat(), *id)
    }

    /// Adds a clause that `source` subsumes, and ends the life of the unused input clauses there.
    fn add_candidate(&mut self, clause: &[Lit], source: ClauseId) -> Number {
        let unused = std::mem::take(&mut self.unused);
        let number =
            self.write_addition(clause, &[&[self.number(source)], &unused[..]].concat(), &[]);
        self.write_deletion(&unused);
        number
    }

    fn number(&self, id: ClauseId) -> Number {
        self.numbers[&id]
    }

    fn numbers_of(&self, ids: &[ClauseId]) -> Vec<Number> {
        Vec::from_iter(ids.iter().map(|id| self.number(*id)))
    }

    fn write_addition(&mut self, clause: &[Lit], first: &[Number], groups: &[Group]) -> Number {
        let code = |number: &Number| 2 * number.0;
        self.last.0 += 1;
        self.out.letter(b'a');
        self.out.code(code(&self.last));
        self.out.literals(self.renaming.add_lemma(clause));
        self.out.code(0);
        self.out.codes(first.iter().map(code));
        for (candidate, hints) in groups {
            self.out.code(code(candidate) + 1);
            self.out.codes(hints.iter().map(code));
        }
        self.out.end();
        self.last
    }

    fn write_deletion(&mut self, numbers: &[Number]) {
        self.out.deletion(self.last.0, numbers.iter().map(|number| number.0));
    }
}
