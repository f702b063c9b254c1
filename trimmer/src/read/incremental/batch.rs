//! Parses and hashes a run's lines on one thread, while another takes in those before them.

use super::{Line, Lines};
use crate::base::types::Lit;
use crate::read::cursor::Malformed;
use crate::read::fingerprint::{ClauseHash, ClauseHasher, Upcoming};
use std::ops::Range;

const BATCH_BYTES: usize = 1 << 19;

/// Consecutive lines.
#[derive(Default)]
pub struct Batch {
    entries: Vec<Entry>,
    literals: Vec<Lit>,
    codes: Vec<u64>,
    /// The bytes that they came from.
    pub span: Range<usize>,
    /// What is wrong with the line after them.
    pub malformed: Option<Malformed>,
}

struct Entry {
    line: Line,
    offset: usize,
    id: u64,
    hash: ClauseHash,
    literals: Range<usize>,
    codes: Range<usize>,
}

/// A line, where it starts, its id, its literals with their hash, and its other ids as codes.
#[derive(Clone, Copy)]
pub struct Parsed<'a> {
    pub line: &'a Line,
    pub offset: usize,
    pub id: u64,
    pub literals: &'a [Lit],
    pub hash: ClauseHash,
    pub codes: &'a [u64],
}

/// Calls `consume` on every batch, up to one that is `malformed`.
pub fn read_ahead<E: Send>(
    mut lines: Lines,
    mut consume: impl FnMut(&mut Batch) -> Result<(), E> + Send,
) -> Result<(), E> {
    let mut hasher = ClauseHasher::new();
    let (mut ready, mut next) = (Batch::default(), Batch::default());
    ready.refill(&mut lines, &mut hasher);
    while !ready.entries.is_empty() && ready.malformed.is_none() {
        rayon::join(|| consume(&mut ready), || next.refill(&mut lines, &mut hasher)).0?;
        std::mem::swap(&mut ready, &mut next);
    }
    consume(&mut ready)
}

impl Batch {
    fn refill(&mut self, lines: &mut Lines, hasher: &mut ClauseHasher) {
        self.entries.clear();
        self.literals.clear();
        self.codes.clear();
        let start = lines.cursor.at;
        while lines.cursor.at - start < BATCH_BYTES && self.malformed.is_none() {
            match lines.read() {
                Ok(Some(line)) => self.push(line, lines, hasher),
                Ok(None) => break,
                Err(wrong) => self.malformed = Some(wrong),
            }
        }
        self.span = start..lines.cursor.at.min(lines.cursor.bytes.len());
    }

    fn push(&mut self, line: Line, lines: &Lines, hasher: &mut ClauseHasher) {
        let starts = (self.literals.len(), self.codes.len());
        // A deletion is known by its hash or its ids.
        if !matches!(line, Line::Delete) {
            self.literals.extend_from_slice(&lines.literals);
        }
        self.codes.extend_from_slice(&lines.codes);
        self.entries.push(Entry {
            line,
            offset: lines.offset,
            id: lines.id,
            hash: hasher.hash(&lines.literals),
            literals: starts.0..self.literals.len(),
            codes: starts.1..self.codes.len(),
        });
    }

    pub fn lines(&self) -> impl Iterator<Item = Parsed<'_>> {
        self.entries.iter().map(|entry| Parsed {
            line: &entry.line,
            offset: entry.offset,
            id: entry.id,
            literals: &self.literals[entry.literals.clone()],
            hash: entry.hash,
            codes: &self.codes[entry.codes.clone()],
        })
    }

    /// The line at this position, if there is one.
    pub fn peek(&self, at: usize) -> Option<Upcoming> {
        let entry = self.entries.get(at)?;
        let is_deletion = matches!(entry.line, Line::Delete);
        Some(Upcoming { fingerprint: entry.hash.fingerprint, is_deletion })
    }
}
