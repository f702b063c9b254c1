//! A certificate that waits on disk until its end shows which of its steps are needed.

use super::Destination;
use super::trimmed_journal::{TrimmedJournal, Usage};
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::temporary;
use crate::base::types::{ClauseId, Var};
use crate::proof::hints::{Hint, Uses, follow_groups};
use crate::proof::witness::Rule;
use crate::read::chunk::{Action, Chunk, Dialect, Step};
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax};
use crate::write::certificate::Layout;
use foldhash::HashMap;
use rayon::prelude::*;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;

/// The journal is read backward in pieces of about this many bytes.
const PIECE: usize = 1 << 18;

pub(super) const DIALECT: Dialect =
    Dialect { syntax: Syntax { format: Format::Lrat, binary: true, rival: None }, witnesses: true };

/// In here, a `ClauseId` is a clause's number in the certificate.
pub struct Journal {
    file: File,
    pieces: Vec<Range<usize>>,
    /// How many clauses the formula has, and its largest variable.
    formula: Option<(usize, Var)>,
    last: ClauseId,
    /// Of the steps that are not RUP.
    rules: HashMap<ClauseId, Rule>,
}

impl Journal {
    pub fn new() -> Result<Journal, Error> {
        let file = temporary::file().map_err(|error| Error::in_temporary_folder(&error))?;
        let (pieces, rules) = Default::default();
        Ok(Journal { file, pieces, formula: None, last: ClauseId(0), rules })
    }

    /// Marks what the last step rests on. That takes no search, since every step has its hints.
    pub fn trim(self, cancel: &Cancel) -> Result<TrimmedJournal, Error> {
        let source = Source::mapped("the certificate", &self.file)?;
        let mut marks = Marks(vec![Usage::default(); self.last.index() + 1]);
        marks.need(self.last, self.last.next());
        let parse = |pieces: &[Range<usize>]| -> Vec<Chunk> {
            let parse = |piece: &Range<usize>| Chunk::parse(source.bytes(), piece.clone(), DIALECT);
            pieces.par_iter().map(parse).collect()
        };
        let mut parsed = Vec::new();
        for pieces in self.pieces.rchunks(2 * rayon::current_num_threads()).chain([&[][..]]) {
            cancel.check()?;
            let mark = || parsed.iter().rev().for_each(|chunk| marks.mark(chunk));
            parsed = rayon::join(mark, || parse(pieces)).1;
            pieces.iter().for_each(|piece| source.release(piece.clone()));
        }
        let (inputs, variables) = self.formula.unwrap_or_default();
        Ok(TrimmedJournal::new(source, marks.0, inputs, variables, self.rules))
    }
}

impl Destination for Journal {
    fn note(&mut self, part: &Layout) {
        self.formula.get_or_insert((part.proof.inputs, part.proof.formula_variables));
        for lemma in part.lemmas.iter().copied() {
            self.last = ClauseId(part.number(lemma));
            let rule = part.core.witness(lemma).map(|witness| witness.rule(part.proof, lemma));
            self.rules.extend(rule.map(|rule| (self.last, rule)));
        }
    }
}

impl Write for Journal {
    fn write(&mut self, steps: &[u8]) -> io::Result<usize> {
        self.file.write_all(steps)?;
        let end = self.pieces.last().map_or(0, |last| last.end);
        match self.pieces.last_mut() {
            Some(last) if last.len() < PIECE => last.end += steps.len(),
            _ => self.pieces.push(end..end + steps.len()),
        }
        Ok(steps.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// By number.
struct Marks(Vec<Usage>);

impl Marks {
    fn mark(&mut self, chunk: &Chunk) {
        let lemmas: Vec<Step> = chunk.steps().filter(|step| step.action == Action::Add).collect();
        for step in lemmas.into_iter().rev() {
            let lemma = ClauseId(step.name);
            if !self.is_needed(lemma) {
                continue;
            }
            let hints: &[Hint] = Hint::of_codes(step.codes);
            let groups = hints.iter().position(|hint| hint.is_candidate()).unwrap_or(hints.len());
            hints[..groups].iter().for_each(|hint| self.need(hint.id(), lemma));
            follow_groups(hints[groups..].iter().copied(), lemma, self);
        }
    }
}

impl Uses for Marks {
    fn is_needed(&self, id: ClauseId) -> bool {
        self.0[id.index()].last_use != ClauseId(0)
    }

    #[inline]
    fn need(&mut self, id: ClauseId, user: ClauseId) {
        let usage = &mut self.0[id.index()];
        usage.last_use = usage.last_use.max(user);
    }
}
