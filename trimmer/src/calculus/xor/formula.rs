//! A formula with `x` lines, as the clauses that `format-spec/xor.md` turns it into.

use crate::base::cancel::Cancel;
use crate::base::error::{Error, Place};
use crate::base::types::{ClauseId, Lit, Var};
use crate::parity::Xor;
use crate::read::chunk::Action;
use crate::read::formula::Header;
use crate::read::formula::{read_formula_with_xors, variable_limit};
use crate::read::source::Source;
use crate::read::step_list::StepList;
use crate::read::steps::{StepSink, StepSource};
use crate::read::xor::may_have_xor_lines;
use std::ops::Range;

pub struct XorFormula {
    name: String,
    clauses: Clauses,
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

/// The formula's own clauses, and then those of each XOR.
struct Clauses {
    list: StepList,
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
        let list = StepList::spilling();
        let mut clauses = Clauses { list, next: ClauseId(0), largest: Var(0) };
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
        clauses.list.check_whole()?;
        let name = format!("{} with its XORs encoded", formula.name);
        Ok(Some(XorFormula { name, clauses, largest, xors }))
    }

    /// The formula as clauses alone.
    pub fn encoded(&self) -> Source<'_> {
        Source::from_steps(&self.name, &self.clauses)
    }

    /// The positions of the clauses that stand for the XORs.
    pub fn encoding(&self) -> Range<usize> {
        let mut links = self.xors.iter().flat_map(|xor| &xor.links).map(|link| &link.clauses);
        let first = links.next().expect("there is an XOR, and it has a link");
        first.start.index()..links.next_back().unwrap_or(first).end.index()
    }
}

/// The header and the places are those of the DIMACS text that other programs get.
impl StepSource for Clauses {
    fn replay(&self, sink: &mut dyn StepSink) -> Result<(), Error> {
        self.list.replay(sink)
    }

    fn size(&self) -> usize {
        self.list.size()
    }

    fn header(&self) -> Option<Header> {
        Some(Header { offset: 0, end: 0, variables: self.largest.0.into(), clauses: self.next.0 })
    }

    fn places(&self, steps: &[usize]) -> Vec<Place> {
        const FIRST_LINE: u64 = 2;
        steps.iter().map(|step| Place::Line(FIRST_LINE + *step as u64)).collect()
    }
}

impl Clauses {
    fn add(&mut self, clause: &[Lit]) {
        self.list.add(clause, &[]);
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
