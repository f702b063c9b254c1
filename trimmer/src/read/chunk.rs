//! The steps in one stretch of a file.

use super::cursor::{Cursor, Malformed};
use super::fingerprint::{Examiner, Facts, Fingerprint};
use super::syntax::{Format, Syntax};
use crate::base::types::{Lit, Var};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Add,
    /// Deletes the clause with these literals, or in FRAT the one with this name.
    Delete,
    /// LRAT: deletes the clauses whose names are the codes.
    DeleteMany,
    /// FRAT: names an input clause.
    Original,
    /// FRAT: renames clauses; the codes are pairs of names, old and new.
    Relocate,
    /// FRAT: lists a clause that is left at the end.
    Finalise,
}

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
    pub facts: Facts,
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
    facts: Facts,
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
    literals: Vec<Lit>,
    codes: Vec<u64>,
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
            Format::Cnf => Cursor::new(bytes, range.start, false),
            _ => Cursor::in_proof(bytes, range.start, dialect.syntax.binary),
        };
        self.clear();
        skip_gap(&mut cursor, format);
        (self.span.start, self.malformed) = (cursor.at, None);
        let mut examiner = Examiner::new();
        while cursor.at < range.end && self.malformed.is_none() {
            self.last_start = cursor.at;
            self.malformed = self.record(&mut cursor, dialect, &mut examiner).err();
            skip_gap(&mut cursor, format);
        }
        self.span.end = cursor.at;
        self.largest = largest_variable(&self.literals);
    }

    fn record(
        &mut self,
        cursor: &mut Cursor,
        dialect: Dialect,
        examiner: &mut Examiner,
    ) -> Result<(), Malformed> {
        let (offset, start) = (cursor.at, self.literals.len());
        let (action, name) = match dialect.syntax.format {
            Format::Cnf => (cursor.literals(&mut self.literals).map(|()| Action::Add)?, 0),
            Format::Drat | Format::Qrat => (self.drat(cursor)?, 0),
            Format::Lrat => self.lrat(cursor)?,
            Format::Frat => self.frat(cursor)?,
        };
        let literals = &self.literals[start..];
        let mut length = literals.len();
        let mut facts = examiner.examine(literals);
        if facts.irregular
            && dialect.witnesses
            && action == Action::Add
            && let Some(second) = literals[1..].iter().position(|lit| *lit == literals[0])
        {
            length = second + 1;
            facts = examiner.examine(&literals[..length]);
        }
        self.end_step(Head { action, offset, name }, start + length, facts);
        Ok(())
    }

    pub fn clear(&mut self) {
        self.records.clear();
        self.literals.clear();
        self.codes.clear();
        self.largest = Var(0);
    }

    /// Appends a step that no file holds.
    pub fn push(
        &mut self,
        head: Head,
        clause: &[Lit],
        witness: &[Lit],
        codes: impl Iterator<Item = u64>,
        examiner: &mut Examiner,
    ) {
        let start = self.literals.len();
        self.literals.extend_from_slice(clause);
        self.literals.extend_from_slice(witness);
        self.codes.extend(codes);
        self.largest = self.largest.max(largest_variable(&self.literals[start..]));
        self.end_step(head, start + clause.len(), examiner.examine(clause));
    }

    /// Makes a step of the literals and codes that have come since the one before.
    #[inline]
    fn end_step(&mut self, head: Head, clause_end: usize, facts: Facts) {
        let (witness_end, codes_end) = (self.literals.len(), self.codes.len());
        self.records.push(Record { head, clause_end, witness_end, codes_end, facts });
    }

    /// How many steps, literals and codes there are.
    pub fn weight(&self) -> usize {
        self.records.len() + self.literals.len() + self.codes.len()
    }

    fn drat(&mut self, cursor: &mut Cursor) -> Result<Action, Malformed> {
        let action = match (cursor.peek(), cursor.binary) {
            (Some(b'd'), _) | (Some(2), true) => Action::Delete,
            (Some(b'a' | 1), true) | (_, false) => Action::Add,
            (_, true) => return cursor.unexpected("a binary step"),
        };
        cursor.at += usize::from(cursor.binary || action == Action::Delete);
        cursor.literals(&mut self.literals).map(|()| action)
    }

    fn lrat(&mut self, cursor: &mut Cursor) -> Result<(Action, u64), Malformed> {
        let first = cursor.peek().unwrap_or_default();
        if cursor.binary && !matches!(first, b'a' | b'd' | 3 | 4) {
            return cursor.unexpected("a binary step");
        }
        cursor.at += usize::from(cursor.binary);
        let code = if cursor.binary && first == b'd' { 0 } else { cursor.number()? };
        if if cursor.binary { matches!(first, b'd' | 4) } else { cursor.eat(b'd') } {
            let start = self.codes.len();
            cursor.codes(&mut self.codes)?;
            if self.codes[start..].iter().any(|code| code % 2 == 1) {
                return cursor.fail("a deletion lists a negative id");
            }
            return Ok((Action::DeleteMany, code / 2));
        }
        if code == 0 || code % 2 == 1 {
            return cursor.fail("a step's id must be positive");
        }
        cursor.literals(&mut self.literals)?;
        cursor.codes(&mut self.codes).map(|()| (Action::Add, code / 2))
    }

    fn frat(&mut self, cursor: &mut Cursor) -> Result<(Action, u64), Malformed> {
        let letter = cursor.peek().unwrap_or_default();
        let action = match letter {
            b'o' => Action::Original,
            b'a' => Action::Add,
            b'd' => Action::Delete,
            b'f' => Action::Finalise,
            b'r' | b't' => Action::Relocate,
            _ => return cursor.unexpected("a FRAT step"),
        };
        cursor.at += 1;
        if action == Action::Relocate {
            // A `t` step carries statistics, and is read as renaming nothing.
            while let name @ 1.. = cursor.unsigned()? {
                self.codes.extend((letter == b'r').then_some(name.wrapping_mul(2)));
            }
            return Ok((action, 0));
        }
        let name = cursor.unsigned()?;
        cursor.literals(&mut self.literals)?;
        if action == Action::Add && cursor.eat(b'l') {
            cursor.codes(&mut self.codes)?;
        }
        Ok((action, name))
    }

    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        let (mut start, mut codes_start) = (0, 0);
        self.records.iter().map(move |record| {
            let Record { head: Head { action, offset, name }, facts, .. } = *record;
            let clause = &self.literals[start..record.clause_end];
            let witness = &self.literals[record.clause_end..record.witness_end];
            let codes = &self.codes[codes_start..record.codes_end];
            (start, codes_start) = (record.witness_end, record.codes_end);
            Step { action, offset, name, clause, witness, codes, facts }
        })
    }

    /// What the step at this place does, and to which clause.
    #[inline]
    pub fn glance(&self, at: usize) -> Option<(Action, Fingerprint)> {
        self.records.get(at).map(|record| (record.head.action, record.facts.fingerprint))
    }

    pub fn rename(&mut self, mut rename: impl FnMut(Lit) -> Lit) {
        self.literals.iter_mut().for_each(|lit| *lit = rename(*lit));
        self.largest = largest_variable(&self.literals);
    }
}

fn largest_variable(literals: &[Lit]) -> Var {
    Lit(literals.iter().fold(0, |largest, lit| lit.0.max(largest))).var()
}

fn skip_gap(cursor: &mut Cursor, format: Format) {
    if format == Format::Frat && cursor.binary {
        return cursor.skip_frat_chatter();
    } else if format != Format::Cnf {
        return cursor.skip_chatter();
    }
    cursor.skip();
    if cursor.peek() == Some(b'%') {
        cursor.at = cursor.bytes.len();
    }
}
