//! Keeps steps that are made only once, so that they can be read any number of times.

use super::mapping::Mapping;
use super::steps::{StepSink, StepSource};
use crate::base::error::Error;
use crate::base::temporary;
use crate::base::types::{ClauseId, Lit};
use std::fs::File;
use std::io::{self, Write};

/// A list that may use the disk moves its steps there in blocks of about this many words.
const BLOCK_WORDS: usize = 1 << 20;

// A step is one of these words, then its id if it has one, then each of its lists after its length.
const ADD: u32 = 0;
const DELETE: u32 = 1;
const ADD_HINTED: u32 = 2;
const DELETE_ID: u32 = 3;

/// A number from this one up is stored as this word and two more.
const WIDE: u32 = u32::MAX;

/// The default list stays in memory.
#[derive(Default)]
pub struct StepList {
    /// The steps after those in `file`.
    words: Vec<u32>,
    may_use_disk: bool,
    file: Option<File>,
    /// The size in bytes of each block in `file`. A block holds whole steps.
    blocks: Vec<usize>,
    /// The first error, after which no step is kept.
    error: Option<Error>,
}

impl StepList {
    /// A list that keeps all but its last few megabytes in a nameless temporary file.
    pub fn spilling() -> StepList {
        StepList { may_use_disk: true, ..StepList::default() }
    }

    /// Fails if steps were lost, as on a full disk.
    pub fn check_whole(&self) -> Result<(), Error> {
        self.error.clone().map_or(Ok(()), Err)
    }

    #[inline]
    fn put_number(&mut self, number: u64) {
        if number < u64::from(WIDE) {
            self.words.push(number as u32);
        } else {
            self.words.extend([WIDE, number as u32, (number >> 32) as u32]);
        }
    }

    fn put_literals(&mut self, literals: &[Lit]) {
        self.put_number(literals.len() as u64);
        self.words.extend_from_slice(bytemuck::cast_slice(literals));
    }

    fn end_step(&mut self) {
        if self.may_use_disk && self.words.len() >= BLOCK_WORDS {
            if self.error.is_none() {
                self.error =
                    self.write_block().err().map(|error| Error::in_temporary_folder(&error));
            }
            self.words.clear();
        }
    }

    fn write_block(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(temporary::file()?),
        };
        let block: &[u8] = bytemuck::cast_slice(&self.words);
        self.blocks.push(block.len());
        file.write_all(block)
    }
}

impl StepSink for StepList {
    fn add(&mut self, clause: &[Lit], witness: &[Lit]) {
        self.words.push(ADD);
        self.put_literals(clause);
        self.put_literals(witness);
        self.end_step();
    }

    fn delete(&mut self, clause: &[Lit]) {
        self.words.push(DELETE);
        self.put_literals(clause);
        self.end_step();
    }

    fn add_hinted(&mut self, id: ClauseId, clause: &[Lit], witness: &[Lit], hints: &[ClauseId]) {
        self.words.push(ADD_HINTED);
        self.put_number(id.0);
        self.put_literals(clause);
        self.put_literals(witness);
        self.put_number(hints.len() as u64);
        for hint in hints {
            self.put_number(hint.0);
        }
        self.end_step();
    }

    fn delete_id(&mut self, id: ClauseId) {
        self.words.push(DELETE_ID);
        self.put_number(id.0);
        self.end_step();
    }

    fn has_failed(&self) -> bool {
        self.error.is_some()
    }
}

impl StepSource for StepList {
    fn replay(&self, sink: &mut dyn StepSink) -> Result<(), Error> {
        self.check_whole()?;
        if let Some(file) = &self.file {
            let mapping = Mapping::new(file).map_err(|error| Error::in_temporary_folder(&error))?;
            let mut start = 0;
            for size in &self.blocks {
                let block = start..start + size;
                start = block.end;
                Words(bytemuck::cast_slice(&mapping.bytes()[block.clone()])).replay(sink);
                mapping.release(block);
            }
        }
        Words(&self.words).replay(sink);
        Ok(())
    }

    fn size(&self) -> usize {
        self.blocks.iter().sum::<usize>() + size_of_val(&self.words[..])
    }
}

/// What is left of a block.
struct Words<'a>(&'a [u32]);

impl<'a> Words<'a> {
    fn replay(mut self, sink: &mut dyn StepSink) {
        let mut hints = Vec::new();
        while !self.0.is_empty() && !sink.has_failed() {
            match self.word() {
                ADD => sink.add(self.literals(), self.literals()),
                DELETE => sink.delete(self.literals()),
                ADD_HINTED => {
                    let id = ClauseId(self.number());
                    let clause = self.literals();
                    let witness = self.literals();
                    hints.clear();
                    hints.extend((0..self.number()).map(|_| ClauseId(self.number())));
                    sink.add_hinted(id, clause, witness, &hints);
                }
                kind => {
                    debug_assert_eq!(kind, DELETE_ID);
                    sink.delete_id(ClauseId(self.number()));
                }
            }
        }
    }

    #[inline]
    fn word(&mut self) -> u32 {
        let word = self.0[0];
        self.0 = &self.0[1..];
        word
    }

    #[inline]
    fn number(&mut self) -> u64 {
        match self.word() {
            WIDE => u64::from(self.word()) | u64::from(self.word()) << 32,
            word => word.into(),
        }
    }

    fn literals(&mut self) -> &'a [Lit] {
        let length = self.number() as usize;
        let (literals, rest) = self.0.split_at(length);
        self.0 = rest;
        bytemuck::cast_slice(literals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn make_steps(sink: &mut dyn StepSink) {
        for number in 0..100_000 {
            let literals = Vec::from_iter((0..number % 9).map(|at| Lit(2 + number + at)));
            let ids =
                [0, WIDE.into(), u64::MAX - 1].map(|id: u64| ClauseId(id ^ u64::from(number)));
            sink.add(&literals, &literals[..literals.len() / 2]);
            sink.add_hinted(ids[1], &literals, &[], &ids);
            sink.delete(&literals);
            sink.delete_id(ids[2]);
        }
    }

    #[test]
    fn steps_come_back_unchanged_from_the_disk() {
        let (mut in_memory, mut on_disk) = (StepList::default(), StepList::spilling());
        make_steps(&mut in_memory);
        make_steps(&mut on_disk);
        assert!(in_memory.file.is_none());
        assert!(on_disk.blocks.len() > 1);
        for list in [&in_memory, &on_disk] {
            let mut copy = StepList::default();
            list.replay(&mut copy).unwrap();
            assert!(copy.words == in_memory.words);
        }
    }
}
