//! A trimmed proof of any calculus, for those who walk it from its first step to its last.

use super::layout::{Part, TakePart, Trimmed};
use super::spill::Archive;
use super::stored::Stored;
use crate::base::error::Error;
use std::io;

pub enum TrimmedProof<Notes> {
    InMemory(Box<Trimmed>, Notes),
    OnDisk(Box<Archive>),
}

impl<Notes: Stored> TrimmedProof<Notes> {
    pub fn each_part(&self, take: TakePart<Notes>) -> io::Result<()> {
        match self {
            TrimmedProof::InMemory(trimmed, notes) => {
                let Trimmed { proof, core } = &**trimmed;
                take(&Part { proof, core, notes, carried: &[], steps: proof.inputs..proof.len() })
            }
            TrimmedProof::OnDisk(archive) => archive.each_part(take),
        }
    }

    /// Looks at the notes of the last stretch, which can sum up the whole proof.
    pub fn with_last_notes<T>(&self, look: impl FnOnce(&Notes) -> T) -> Result<T, Error> {
        match self {
            TrimmedProof::InMemory(_, notes) => Ok(look(notes)),
            TrimmedProof::OnDisk(archive) => {
                archive.read_with_notes(archive.stretches() - 1).map(|(_, notes)| look(&notes))
            }
        }
    }

    /// How many clauses come before the first step.
    pub fn input_count(&self) -> usize {
        match self {
            TrimmedProof::InMemory(trimmed, _) => trimmed.proof.inputs,
            TrimmedProof::OnDisk(archive) => archive.input_count(),
        }
    }
}
