//! The steps in one piece of a file.

use super::cursor::{Cursor, Malformed};
use super::fingerprint::{ClauseHash, ClauseHasher, Fingerprint};
use super::grammar::{Lists, skip_gap};
use super::syntax::{Format, Syntax};
use crate::base::types::{Lit, Var};
use std::ops::Range;

pub use super::grammar::{Action, XorAction};

/// One step as the file has it.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub action: Action,
    pub offset: usize,
    /// The id that an LRAT or FRAT file gives the clause.
    pub name: u64,
    pub clause: &'a [Lit],
    /// From the pivot's second copy on; empty if there is none.
    pub witness: &'a [Lit],
    /// Hints or other names n, each as 2|n| + (n < 0).
    pub codes: &'a [u64],
    pub hash: ClauseHash,
    pub slot: Slot,
}

/// Links a clause with its deletion in a proof without ids. No other live clause has the same.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

impl Slot {
    /// The slot of a step that adds no clause and deletes none, or that has not been matched.
    pub const NONE: Slot = Slot(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a step has besides its lists.
#[derive(Clone, Copy)]
pub struct Head {
    pub action: Action,
    pub offset: usize,
    pub name: u64,
}

struct Record {
    head: Head,
    clause_end: usize,
    witness_end: usize,
    codes_end: usize,
    hash: ClauseHash,
}

/// How to read a file.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub syntax: Syntax,
    /// Whether a second copy of a lemma's first literal starts a witness, or is a mere repeat.
    pub witnesses: bool,
}

#[derive(Default)]
pub struct Chunk {
    records: Vec<Record>,
    lists: Lists,
    /// By step, once the steps have been matched.
    pub slots: Vec<Slot>,
    /// From the first step to the one after the last.
    pub span: Range<usize>,
    pub largest: Var,
    /// What is wrong with the step after the last.
    pub malformed: Option<Malformed>,
    /// Where the last step starts, malformed or not.
    pub last_start: usize,
}

impl Chunk {
    /// Reads the steps that start in `range`, the last of which may end beyond it.
    pub fn parse(bytes: &[u8], range: Range<usize>, dialect: Dialect) -> Chunk {
        let mut chunk = Chunk::default();
        chunk.refill(bytes, range, dialect);
        chunk
    }

    /// Like `parse`, in the memory of the steps that the chunk has now.
    pub fn refill(&mut self, bytes: &[u8], range: Range<usize>, dialect: Dialect) {
        let format = dialect.syntax.format;
        let mut cursor = match format {
            Format::Cnf | Format::Xnf => Cursor::new(bytes, range.start, false),
            _ => Cursor::in_proof(bytes, range.start, dialect.syntax.binary),
        };
        self.clear();
        skip_gap(&mut cursor, format);
        (self.span.start, self.malformed) = (cursor.at, None);
        let mut hasher = ClauseHasher::new();
        while cursor.at < range.end && self.malformed.is_none() {
            self.last_start = cursor.at;
            self.malformed = self.record(&mut cursor, dialect, &mut hasher).err();
            skip_gap(&mut cursor, format);
        }
        self.span.end = cursor.at;
        self.largest = largest_variable(&self.lists.literals);
    }

    fn record(
        &mut self,
        cursor: &mut Cursor,
        dialect: Dialect,
        hasher: &mut ClauseHasher,
    ) -> Result<(), Malformed> {
        let (offset, start) = (cursor.at, self.lists.literals.len());
        let (action, name) = self.lists.read_step(cursor, dialect.syntax.format)?;
        let literals = &self.lists.literals[start..];
        let mut length = literals.len();
        let mut hash = hasher.hash(literals);
        if hash.irregular
            && dialect.witnesses
            && action == Action::Add
            && let Some(second) = literals[1..].iter().position(|lit| *lit == literals[0])
        {
            length = second + 1;
            hash = hasher.hash(&literals[..length]);
        }
        self.end_step(Head { action, offset, name }, start + length, hash);
        Ok(())
    }

    pub fn clear(&mut self) {
        self.records.clear();
        self.slots.clear();
        self.lists.literals.clear();
        self.lists.codes.clear();
        self.largest = Var(0);
    }

    /// Appends a step that no file holds.
    pub fn push(
        &mut self,
        head: Head,
        clause: &[Lit],
        witness: &[Lit],
        codes: impl Iterator<Item = u64>,
        hasher: &mut ClauseHasher,
    ) {
        let start = self.lists.literals.len();
        self.lists.literals.extend_from_slice(clause);
        self.lists.literals.extend_from_slice(witness);
        self.lists.codes.extend(codes);
        self.largest = self.largest.max(largest_variable(&self.lists.literals[start..]));
        self.end_step(head, start + clause.len(), hasher.hash(clause));
    }

    /// Makes a step of the literals and codes that have come since the one before.
    #[inline]
    fn end_step(&mut self, head: Head, clause_end: usize, hash: ClauseHash) {
        let (witness_end, codes_end) = (self.lists.literals.len(), self.lists.codes.len());
        self.records.push(Record { head, clause_end, witness_end, codes_end, hash });
    }

    /// How many steps, literals and codes there are.
    pub fn weight(&self) -> usize {
        self.records.len() + self.lists.literals.len() + self.lists.codes.len()
    }

    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        let (mut start, mut codes_start) = (0, 0);
        self.records.iter().enumerate().map(move |(at, record)| {
            let Record { head: Head { action, offset, name }, hash, .. } = *record;
            let clause = &self.lists.literals[start..record.clause_end];
            let witness = &self.lists.literals[record.clause_end..record.witness_end];
            let codes = &self.lists.codes[codes_start..record.codes_end];
            (start, codes_start) = (record.witness_end, record.codes_end);
            let slot = self.slots.get(at).copied().unwrap_or(Slot::NONE);
            Step { action, offset, name, clause, witness, codes, hash, slot }
        })
    }

    /// What the step at this place does, and to which clause.
    #[inline]
    pub fn peek(&self, at: usize) -> Option<(Action, Fingerprint)> {
        self.records.get(at).map(|record| (record.head.action, record.hash.fingerprint))
    }

    /// Of all clauses and witnesses.
    pub fn literals(&self) -> &[Lit] {
        &self.lists.literals
    }

    pub fn rename(&mut self, mut rename: impl FnMut(Lit) -> Lit) {
        self.lists.literals.iter_mut().for_each(|lit| *lit = rename(*lit));
        self.largest = largest_variable(&self.lists.literals);
    }
}

fn largest_variable(literals: &[Lit]) -> Var {
    Lit(literals.iter().fold(0, |largest, lit| lit.0.max(largest))).var()
}
