//! A formula and its proof, ready to be read.

use super::chunk::{Chunk, Dialect};
use super::formula::read_formula_until;
use super::scan::scan;
use super::source::Source;
use super::steps::{self, StepSink, StepSource};
use super::syntax::{Format, Syntax, is_binary};
use crate::base::cancel::Cancel;
use crate::base::error::{Error, Place};
use crate::base::types::{Lit, Var};

const ASSUMPTIONS: &str = "the assumptions";

pub struct Inputs<'a> {
    pub formula: Source<'a>,
    /// Each is one more input clause, after the formula's.
    pub assumptions: Vec<Assumption>,
    pub proof: Source<'a>,
    /// The clauses to derive, where the proof is not a refutation.
    pub target: Option<Source<'a>>,
    pub syntax: Syntax,
    pub ignore_header: bool,
    /// Ends the reading early.
    pub cancel: Cancel,
}

#[derive(Clone, Copy)]
pub struct Assumption {
    pub lit: Lit,
    /// If not, a tautology takes the place of its unit clause, so that the others keep their ids.
    pub is_kept: bool,
}

impl Assumption {
    pub fn kept(lit: Lit) -> Assumption {
        Assumption { lit, is_kept: true }
    }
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
    /// Calls `consume` on the formula's clauses and then on the assumptions'. Returns the largest
    /// variable among them.
    pub fn read_clauses(&self, mut consume: impl FnMut(&mut Chunk) + Send) -> Result<Var, Error> {
        let largest =
            read_formula_until(&self.formula, self.ignore_header, &self.cancel, &mut consume)?;
        self.read_assumptions(consume)?;
        Ok(self.assumptions.iter().map(|it| it.lit.var()).fold(largest, Var::max))
    }

    pub fn read_assumptions(
        &self,
        mut consume: impl FnMut(&mut Chunk) + Send,
    ) -> Result<(), Error> {
        let clauses = |sink: &mut dyn StepSink| {
            for Assumption { lit, is_kept } in self.assumptions.iter().copied() {
                sink.add(&[lit, !lit][..if is_kept { 1 } else { 2 }], &[]);
            }
            Ok(())
        };
        let dialect = Dialect { syntax: Syntax::new(Format::Cnf, false), witnesses: false };
        scan(&Source::from_steps(ASSUMPTIONS, &clauses), 0, dialect, |chunk| {
            consume(chunk);
            Ok(())
        })
    }

    /// The file and the place of an input clause. The assumptions' offsets go on from the formula's end.
    pub fn locate_input(&self, offset: usize) -> (String, Place) {
        match offset.checked_sub(self.formula.size()).filter(|_| !self.assumptions.is_empty()) {
            Some(index) => (ASSUMPTIONS.into(), Place::Step(index as u64 + 1)),
            None => (self.formula.name.clone(), self.formula.place(offset, false)),
        }
    }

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

    /// The same for many offsets, which must rise.
    pub fn locate_all(&self, mut offsets: &[usize]) -> Vec<(&str, Place)> {
        let (files, mut located) = (self.proof_files(), Vec::new());
        for (at, file) in files.iter().enumerate() {
            let end = files.get(at + 1).map_or(usize::MAX, |next| next.start);
            let (own, later) = offsets.split_at(offsets.partition_point(|offset| *offset < end));
            let own = own.iter().map(|offset| offset - file.start);
            let places = file.source.places(own, file.syntax.binary);
            located.extend(places.into_iter().map(|place| (&*file.source.name, place)));
            offsets = later;
        }
        located
    }

    /// The offset at which the proof's last step has ended.
    pub fn proof_end(&self) -> usize {
        self.proof_files().pop().map_or(0, |last| last.start + last.source.end())
    }

    /// A refutation of a formula under a true header.
    pub fn new<'a>(formula: Source<'a>, proof: Source<'a>, syntax: Syntax) -> Inputs<'a> {
        let (assumptions, target, cancel) = (Vec::new(), None, Cancel::new());
        Inputs { formula, assumptions, proof, target, syntax, ignore_header: false, cancel }
    }

    /// A formula with a proof of no steps.
    pub fn of_formula<'a>(formula: &'a Source, ignore_header: bool) -> Inputs<'a> {
        let proof = Source::from_bytes("no proof", Vec::new());
        let syntax = Syntax::new(Format::Drat, true);
        Inputs { ignore_header, ..Inputs::new(formula.borrowed(), proof, syntax) }
    }

    pub fn borrowed(&self) -> Inputs<'_> {
        self.read_as(self.syntax)
    }

    /// The same steps, which only have to hold, and need not arrive anywhere.
    pub fn deriving_nothing(&self) -> Inputs<'_> {
        let target = Some(Source::from_bytes("no target", &b"p cnf 0 0\n"[..]));
        Inputs { target, ..self.borrowed() }
    }

    /// The same claim with a proof of no steps.
    pub fn without_proof(&self) -> Inputs<'_> {
        self.with_proof(Source::from_bytes("no proof", Vec::new()), Syntax::new(Format::Drat, true))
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
            assumptions: self.assumptions.clone(),
            proof,
            target: self.target.as_ref().map(Source::borrowed),
            syntax,
            ignore_header: self.ignore_header,
            cancel: self.cancel.clone(),
        }
    }
}
