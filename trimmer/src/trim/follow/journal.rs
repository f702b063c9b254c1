//! Hinted steps that wait on disk until the proof's end shows which of them are needed.
//!
//! The file is binary LRAT without deletions. Two more numbers follow each step's hints: its rule
//! and its time. Nothing else reads that file.

use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::temporary;
use crate::base::types::ClauseId;
use crate::engine::Marks;
use crate::proof::hints::Hint;
use crate::proof::witness::Rule;
use crate::read::chunk::{Chunk, Dialect, Step};
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax};
use crate::write::encode::{Encoder, Encoding};
use crate::write::hinted::{Block, Hinted, HintedStep, TakeBlock, Visitor};
use crate::write::hinted::{opening, visit_in_parallel};
use crate::write::numbering::Numbering;
use rayon::prelude::*;
use std::fs::File;
use std::io;
use std::ops::Range;

/// The journal is read in pieces of about this many bytes.
const PIECE: usize = 1 << 18;

const DIALECT: Dialect =
    Dialect { syntax: Syntax { format: Format::Lrat, binary: true, rival: None }, witnesses: true };

pub struct Journal {
    file: File,
    /// Each holds whole steps.
    pieces: Vec<Range<usize>>,
    inputs: usize,
    /// The id after the last step's.
    end: ClauseId,
}

/// The needed steps of a journal.
struct MarkedJournal {
    source: Source<'static>,
    pieces: Vec<Range<usize>>,
    numbering: Numbering,
}

/// Some steps in the journal's format.
struct Entries {
    encoder: Encoder,
    end: ClauseId,
}

impl Journal {
    /// For steps that follow so many input clauses.
    pub fn new(inputs: usize) -> Result<Journal, Error> {
        let file = temporary::file().map_err(|error| Error::in_temporary_folder(&error))?;
        Ok(Journal { file, pieces: Vec::new(), inputs, end: ClauseId::at(inputs) })
    }

    /// Runs on the current thread pool.
    pub fn append(&mut self, block: &dyn Block) -> io::Result<()> {
        let new_entries = || Entries { encoder: Encoder::new(Encoding::Binary), end: ClauseId(0) };
        visit_in_parallel(block, new_entries, |Entries { encoder, end }| {
            let start = self.pieces.last().map_or(0, |last| last.end);
            match self.pieces.last_mut() {
                Some(last) if last.len() < PIECE => last.end += encoder.bytes.len(),
                _ => self.pieces.push(start..start + encoder.bytes.len()),
            }
            self.end = self.end.max(*end);
            encoder.drain_into(&mut self.file)
        })
    }

    /// Marks what the last step rests on. That takes no search, since every step has its hints.
    pub fn mark(self, cancel: &Cancel) -> Result<Box<dyn Hinted>, Error> {
        let source = Source::mapped("the certificate", &self.file)?;
        let mut last_uses = vec![ClauseId(0); self.end.index()];
        last_uses[self.end.index() - 1] = self.end;
        let mut marks = Marks::new(last_uses);
        let mut parsed = Vec::new();
        // Some pieces are parsed while those after them are marked.
        for pieces in self.pieces.rchunks(2 * rayon::current_num_threads()).chain([&[][..]]) {
            cancel.check()?;
            let mark = || parsed.iter().rev().for_each(|chunk| mark_steps(&mut marks, chunk));
            let parse = || pieces.par_iter().map(|piece| parse(&source, piece.clone())).collect();
            parsed = rayon::join(mark, parse).1;
        }
        let numbering = Numbering::new(marks.into_last_uses().into(), self.inputs);
        Ok(Box::new(MarkedJournal { source, pieces: self.pieces, numbering }))
    }
}

fn parse(source: &Source, piece: Range<usize>) -> Chunk {
    let chunk = Chunk::parse(source.bytes(), piece.clone(), DIALECT);
    source.release(piece);
    chunk
}

fn mark_steps(marks: &mut Marks, chunk: &Chunk) {
    for step in Vec::from_iter(chunk.steps()).into_iter().rev() {
        let lemma = ClauseId::of_number(step.name);
        if marks.is_needed(lemma) {
            marks.follow_hints(hints_of(step), lemma);
            marks.follow_groups(hints_of(step), lemma);
        }
    }
}

impl Visitor for Entries {
    fn add(&mut self, step: HintedStep) {
        self.encoder.start_step(step);
        for number in [step.rule as u64, step.time.map_or(0, |time| time + 1)] {
            self.encoder.code(2 * (number + 1));
        }
        self.encoder.end();
        self.end = step.id.next();
    }

    fn delete(&mut self, _: ClauseId, _: &[ClauseId]) {}
}

fn hints_of(step: Step) -> impl Iterator<Item = Hint> {
    step.codes[..step.codes.len() - 2].iter().copied().map(Hint::of_code)
}

fn rule_and_time_of(step: Step) -> (Rule, Option<u64>) {
    let codes = step.codes.last_chunk().expect("each step has a rule and a time");
    let [rule, time] = codes.map(|code| code / 2 - 1);
    (Rule::ALL[rule as usize], time.checked_sub(1))
}

impl Hinted for MarkedJournal {
    fn needed_inputs(&self) -> io::Result<Vec<bool>> {
        Ok(self.numbering.needed_inputs())
    }

    fn each_block(&self, take: TakeBlock) -> io::Result<()> {
        take(&opening(&self.numbering.needed_inputs()))?;
        take(self)
    }
}

impl Block for MarkedJournal {
    fn pieces(&self) -> Vec<Range<usize>> {
        self.pieces.clone()
    }

    fn visit_piece(&self, piece: Range<usize>, visitor: &mut dyn Visitor) {
        let (mut renumberer, mut hints) = (self.numbering.renumberer(visitor), Vec::new());
        for step in parse(&self.source, piece).steps() {
            let id = ClauseId::of_number(step.name);
            if self.numbering.is_needed(id) {
                hints.clear();
                hints.extend(hints_of(step));
                let (Step { clause, witness, .. }, (rule, time)) = (step, rule_and_time_of(step));
                renumberer.add(HintedStep { id, rule, clause, witness, hints: &hints, time });
            }
        }
    }
}
