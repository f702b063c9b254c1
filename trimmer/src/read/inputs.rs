//! A formula and its proof, ready to be read.

use super::source::Source;
use super::steps::{self, StepSource};
use super::syntax::{Format, Syntax, is_binary};
use crate::base::cancel::Cancel;
use crate::base::error::Place;

pub struct Inputs<'a> {
    pub formula: Source<'a>,
    pub proof: Source<'a>,
    /// The clauses to derive, where the proof is not a refutation.
    pub target: Option<Source<'a>>,
    pub syntax: Syntax,
    pub ignore_header: bool,
    /// Ends the reading early.
    pub cancel: Cancel,
}

/// One of a proof's files.
#[derive(Clone, Copy)]
pub struct ProofFile<'a> {
    pub source: &'a Source<'a>,
    pub syntax: Syntax,
    /// The offset of its start, where offsets count through all the files.
    pub start: usize,
}

impl Inputs<'_> {
    /// In order. The last is `proof`.
    pub fn proof_files(&self) -> Vec<ProofFile<'_>> {
        let (mut files, mut start) = (Vec::new(), 0);
        for source in &self.proof.prefixes {
            let syntax = Syntax::new(Format::Drat, is_binary(source.bytes()));
            files.push(ProofFile { source, syntax, start });
            start += source.steps().map_or(source.bytes().len(), steps::count);
        }
        files.push(ProofFile { source: &self.proof, syntax: self.syntax, start });
        files
    }

    /// The file and the place of an offset that counts through all the proof's files.
    pub fn locate(&self, offset: usize) -> (String, Place) {
        let files = self.proof_files();
        let file = files[files.partition_point(|file| file.start <= offset) - 1];
        (file.source.name.clone(), file.source.place(offset - file.start, file.syntax.binary))
    }

    /// The offset at which the proof's last step has ended.
    pub fn proof_end(&self) -> usize {
        self.proof_files().pop().map_or(0, |last| last.start + last.source.end())
    }

    /// A refutation of a formula under a true header.
    pub fn new<'a>(formula: Source<'a>, proof: Source<'a>, syntax: Syntax) -> Inputs<'a> {
        Inputs { formula, proof, target: None, syntax, ignore_header: false, cancel: Cancel::new() }
    }

    /// A formula with a proof of no steps.
    pub fn of_formula<'a>(formula: &'a Source, ignore_header: bool) -> Inputs<'a> {
        let proof = Source::from_bytes("no proof", Vec::new());
        let syntax = Syntax::new(Format::Drat, true);
        Inputs { ignore_header, ..Inputs::new(formula.borrowed(), proof, syntax) }
    }

    /// The same files, with the proof read in this syntax.
    pub fn read_as(&self, syntax: Syntax) -> Inputs<'_> {
        self.with_proof(self.proof.borrowed(), syntax)
    }

    /// The same claim with other steps, which have no ids.
    pub fn with_steps<'a>(&'a self, name: &str, steps: &'a dyn StepSource) -> Inputs<'a> {
        self.with_proof(Source::from_steps(name, steps), Syntax::new(Format::Drat, true))
    }

    /// The same claim with other steps, which have ids and hints.
    pub fn with_hinted_steps<'a>(&'a self, name: &str, steps: &'a dyn StepSource) -> Inputs<'a> {
        self.with_proof(Source::from_steps(name, steps), Syntax::new(Format::Lrat, true))
    }

    /// The same claim with another proof.
    pub fn with_proof<'a>(&'a self, proof: Source<'a>, syntax: Syntax) -> Inputs<'a> {
        Inputs {
            formula: self.formula.borrowed(),
            proof,
            target: self.target.as_ref().map(Source::borrowed),
            syntax,
            ignore_header: self.ignore_header,
            cancel: self.cancel.clone(),
        }
    }
}
