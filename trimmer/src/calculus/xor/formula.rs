//! A formula with `x` lines, as the clauses that `format-spec/xor.md` turns it into.

use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit, Var};
use crate::parity::Xor;
use crate::read::chunk::Action;
use crate::read::formula::{read_formula_with_xors, variable_limit};
use crate::read::source::Source;
use crate::read::xor::may_have_xor_lines;
use crate::write::encode::{Encoder, Encoding};
use std::ops::Range;

pub struct XorFormula {
    /// Plain DIMACS: the formula's own clauses, and then those of each XOR.
    pub encoded: Source<'static>,
    /// The encoding's own variables are above this one.
    pub largest: Var,
    pub xors: Vec<EncodedXor>,
}

/// An XOR of the formula, which is the sum of its links.
pub struct EncodedXor {
    pub xor: Xor,
    pub links: Vec<Link>,
}

/// An XOR of at most three literals, and the clauses that say so.
pub struct Link {
    pub xor: Xor,
    pub clauses: Range<ClauseId>,
}

/// The clauses so far.
struct Clauses {
    text: Encoder,
    next: ClauseId,
    largest: Var,
}

impl XorFormula {
    /// `None` for a formula of clauses alone. It runs on the current thread pool.
    pub fn read(
        formula: &Source,
        ignore_header: bool,
        cancel: &Cancel,
    ) -> Result<Option<XorFormula>, Error> {
        if !may_have_xor_lines(formula) {
            return Ok(None);
        }
        let text = Encoder::new(Encoding::Text);
        let mut clauses = Clauses { text, next: ClauseId(0), largest: Var(0) };
        let mut lines: Vec<Vec<Lit>> = Vec::new();
        let largest = read_formula_with_xors(formula, ignore_header, cancel, |chunk| {
            for step in chunk.steps() {
                match step.action {
                    Action::Add => clauses.add(step.clause),
                    _ => lines.push(step.clause.to_vec()),
                }
            }
        })?;
        if lines.is_empty() {
            return Ok(None);
        }
        let links: usize = lines.iter().map(|line| line.len().saturating_sub(1)).sum();
        let variables = u64::from(largest.0) + links as u64;
        let limit = variable_limit(formula.bytes()).min(Var::MAX.0.into());
        if variables > limit {
            let cause = format!("the XORs need variables above the limit of {limit}");
            return Err(Error::bad_input(cause).in_file(&formula.name));
        }
        clauses.largest = largest;
        let xors = lines.iter().map(|line| clauses.encode(line)).collect();
        let encoded = Source::written(&format!("{} with its XORs encoded", formula.name), |out| {
            writeln!(out, "p cnf {variables} {}", clauses.next.0)?;
            out.write_all(&clauses.text.bytes)
        })?;
        Ok(Some(XorFormula { encoded, largest, xors }))
    }
}

impl Clauses {
    fn add(&mut self, clause: &[Lit]) {
        self.text.literals(clause.iter().copied());
        self.text.end();
        self.next = self.next.next();
    }

    /// Each literal after the first gets a new variable, which is the sum so far. The last sum is true.
    fn encode(&mut self, literals: &[Lit]) -> EncodedXor {
        let (mut links, mut so_far) = (Vec::new(), literals.first().copied());
        for lit in literals.iter().skip(1).copied() {
            self.largest.0 += 1;
            let sum = self.largest.positive();
            let before = so_far.replace(sum).expect("there is a first literal");
            links.push(self.link(&[
                &[!sum, before, lit],
                &[!sum, !before, !lit],
                &[sum, !before, lit],
                &[sum, before, !lit],
            ]));
        }
        links.push(self.link(&[so_far.as_slice()]));
        EncodedXor { xor: Xor::of_literals(literals), links }
    }

    /// Each clause of an XOR spells that XOR.
    fn link(&mut self, clauses: &[&[Lit]]) -> Link {
        let first = self.next;
        clauses.iter().for_each(|clause| self.add(clause));
        Link { xor: Xor::of_literals(clauses[0]), clauses: first..self.next }
    }
}
