//! The bytes of a proof that have been checked as they arrived, for as long as they are few.
//!
//! A proof that restores deleted clauses has to be read again from its start.

use crate::base::error::Error;
use crate::base::temporary;
use crate::read::Inputs;
use crate::read::source::Source;
use crate::trim::{DeletionMode, Statistics, TrimOptions, revival};
use std::fs::File;
use std::io::{self, Seek, Write};

/// A longer proof is not kept, so that following needs no disk in proportion to the proof.
const LONGEST: usize = 256 << 20;

pub struct History {
    /// `None` once there were too many bytes, or no room for them.
    file: Option<File>,
    length: usize,
}

impl History {
    pub fn new() -> History {
        History { file: temporary::file().ok(), length: 0 }
    }

    pub fn push(&mut self, steps: &[u8]) {
        self.length = self.length.saturating_add(steps.len());
        let is_short = self.length <= LONGEST;
        self.file.take_if(|file| !is_short || file.write_all(steps).is_err());
    }

    /// The proof from its start to the end of `rest`, if its start has been kept.
    pub fn followed_by(&self, rest: &Source) -> Result<Option<Source<'static>>, Error> {
        let Some(mut file) = self.file.as_ref() else { return Ok(None) };
        let whole = Source::written(&rest.name, |out| {
            file.rewind()?;
            io::copy(&mut file, out)?;
            rest.write_to(out)
        });
        whole.map(Some)
    }

    /// The proof from its start, if the lemma that has failed in `rest` may hold without deletions.
    pub fn to_reread(
        &self,
        rest: &Inputs,
        options: &TrimOptions,
        statistics: &Statistics,
    ) -> Result<Option<Source<'static>>, Error> {
        let is_allowed = options.start.is_some() && options.deletions == DeletionMode::Either;
        let Some(explanation) = statistics.explanation.as_ref().filter(|_| is_allowed) else {
            return Ok(None);
        };
        let Some(whole) = self.followed_by(&rest.proof)? else { return Ok(None) };
        let offset = explanation.offset.map(|offset| self.length + offset);
        let cause =
            revival::examine_whole(&rest.with_proof(whole.borrowed(), rest.syntax), offset)?;
        Ok(cause.map(|_| whole))
    }
}
