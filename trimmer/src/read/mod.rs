//! From bytes to steps.

mod candidate;
pub mod chunk;
pub mod cursor;
pub mod decode;
pub mod faults;
pub mod fingerprint;
pub mod foreign;
pub mod formula;
pub mod lines;
pub mod lists;
mod mapping;
mod members;
mod messages;
pub mod qrat;
pub mod scan;
pub mod screen;
pub mod source;
mod spool;
pub mod syntax;

use crate::base::cancel::Cancel;
use source::Source;
use syntax::Syntax;

/// A formula and its proof, ready to be read.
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

impl Inputs<'_> {
    /// A refutation of a formula under a true header.
    pub fn new<'a>(formula: Source<'a>, proof: Source<'a>, syntax: Syntax) -> Inputs<'a> {
        Inputs { formula, proof, target: None, syntax, ignore_header: false, cancel: Cancel::new() }
    }

    /// A formula with a proof of no steps.
    pub fn of_formula<'a>(formula: &'a Source, ignore_header: bool) -> Inputs<'a> {
        let (formula, proof) = (formula.borrowed(), Source::from_bytes("no proof", Vec::new()));
        let syntax = Syntax::new(syntax::Format::Drat, true);
        Inputs { ignore_header, ..Inputs::new(formula, proof, syntax) }
    }

    /// The same files, with the proof read in this syntax.
    pub fn read_as(&self, syntax: Syntax) -> Inputs<'_> {
        Inputs { syntax, ..self.with_proof(self.proof.borrowed()) }
    }

    /// The same claim with another proof, in binary LRAT.
    pub fn with_hinted_proof<'a>(&'a self, proof: Source<'a>) -> Inputs<'a> {
        let syntax = Syntax::new(syntax::Format::Lrat, true);
        Inputs { syntax, ..self.with_proof(proof) }
    }

    /// The same claim with another proof, in binary DRAT.
    pub fn with_proof<'a>(&'a self, proof: Source<'a>) -> Inputs<'a> {
        let (formula, target) =
            (self.formula.borrowed(), self.target.as_ref().map(Source::borrowed));
        let syntax = Syntax::new(syntax::Format::Drat, true);
        let cancel = self.cancel.clone();
        Inputs { formula, proof, target, syntax, ignore_header: self.ignore_header, cancel }
    }
}
