//! The calls that check no proof: the search, cubes, conversion, models and symmetries.

use super::call::{Call, Findings};
use super::certificate::{Certificate, Stored};
use super::summary::report_counts;
use crate::base::error::Error;
use crate::calculus::xor::XorFormula;
use crate::model::{self, Stack};
use crate::process::verifier::Verifier;
use crate::proof::Proof;
use crate::read::chunk::Dialect;
use crate::read::detect::detect_alone;
use crate::read::formula::find_header;
use crate::read::scan::scan;
use crate::read::source::Source;
use crate::read::syntax::Format;
use crate::read::syntax::first_step;
use crate::run::input::Input;
use crate::search::{self, Answer, Leaves};
use crate::trim::Tally;
use crate::write::Sink;
use crate::write::convert::Converter;
use crate::write::encode::Encoding;
use std::io;

pub const DEEPEST_CUBE: usize = 40;

/// A proof whose format is known, ready to be written again.
pub struct Conversion<'a> {
    call: Call<'a>,
    source: Source<'a>,
    dialect: Dialect,
}

/// A formula that is ready to be split.
pub struct Splitting<'a> {
    call: Call<'a>,
    formula: Proof,
}

impl<'a> Call<'a> {
    /// Decides a formula with the embedded search, and ends in the verifier.
    pub fn prove(self, formula: Input) -> Result<Findings, Error> {
        let formula = self.run.open("formula", formula)?;
        let verifier = self.verifier(&formula)?;
        let xors = self.read_xors(&formula)?;
        self.on_threads(|| self.search_and_verify(&formula, xors.as_ref(), verifier))
    }

    pub(super) fn search_and_verify(
        self,
        formula: &Source,
        xors: Option<&XorFormula>,
        verifier: Verifier,
    ) -> Result<Findings, Error> {
        let Call { run, options, .. } = self;
        let (plan, mut tally) = (self.plan()?, Tally::default());
        run.stage("searching");
        let ignore_header = options.common.ignore_header;
        let formula = xors.map_or(formula, |xors| &xors.encoded);
        let answer = search::solve(formula, ignore_header, &self.strategy()?, &plan, &mut tally);
        report_counts(run, &tally);
        match answer? {
            Answer::Refuted(trimmed) => {
                let certificate = Certificate::new(Stored::Memory(trimmed), xors.is_none());
                self.conclude(formula, certificate, verifier.start()?)
            }
            Answer::Model(mut model) => {
                if let Some(xors) = xors {
                    xors.restrict(&mut model);
                }
                let confirmed = verifier.check_model("the search's model", &model)?;
                Ok(Findings { confirmed, core: None, model: Some(model) })
            }
        }
    }

    pub fn splitting(self, formula: Input) -> Result<Splitting<'a>, Error> {
        let formula = self.run.open("formula", formula)?;
        let formula =
            search::load_formula(&formula, self.options.common.ignore_header, &self.run.cancel)?;
        self.run.stage("splitting");
        Ok(Splitting { call: self, formula })
    }

    pub(super) fn list_cubes(self, formula: Input, depth: usize) -> Result<Vec<Vec<i32>>, Error> {
        if depth > DEEPEST_CUBE {
            return Err(Error::bad_input(format!("the depth must be at most {DEEPEST_CUBE}")));
        }
        let mut cubes = Vec::new();
        let split = self.splitting(formula)?.each_cube(depth, &mut |cube| {
            cubes.push(super::report::dimacs(cube));
            Ok(())
        });
        split.map(|()| cubes).map_err(|error| Error::io("the cubes", &error))
    }

    pub fn conversion(self, proof: Input<'a>) -> Result<Conversion<'a>, Error> {
        let source = self.run.open("proof", proof)?;
        let refuse = |cause: &str| Err(Error::bad_input(cause).in_file(&source.name));
        if find_header(source.bytes()).is_some() {
            return refuse("this is a formula, which has no binary form");
        }
        let Some(syntax) = detect_alone(&source, self.options.format)? else {
            return refuse(
                "the content reads both as DRAT and as LRAT: say which with `Options::format` drat or `Options::format` lrat",
            );
        };
        if source.steps().is_none() && first_step(source.bytes()) == source.bytes().len() {
            self.run.warn(&format!("{}: the proof is empty", source.name));
        } else if !syntax.binary {
            self.run.warn_of_hidden_line(&source);
        }
        Ok(Conversion { call: self, source, dialect: Dialect { syntax, witnesses: false } })
    }

    /// Turns a model of a simplified formula into one of the original, and verifies that.
    pub fn extend_model(
        self,
        formula: Input,
        stack: Input,
        model: Input,
    ) -> Result<Findings, Error> {
        let formula = self.run.open("formula", formula)?;
        let stack = self.run.open("stack", stack)?;
        let given = self.run.open("model", model)?;
        let verifier = self.verifier(&formula)?;
        let steps = Stack::read(&stack)?;
        let start = model::all_false(&formula, self.options.common.ignore_header)?.read(&given)?;
        let model = steps.extend(start).literals();
        let name = format!("the model that {} and {} give", given.name, stack.name);
        Ok(Findings {
            confirmed: verifier.check_model(&name, &model)?,
            core: None,
            model: Some(model),
        })
    }

    /// The formula with lex-leader constraints, as the verifier builds it.
    pub fn break_symmetries(
        self,
        formula: Input,
        symmetries: Input,
    ) -> Result<Source<'static>, Error> {
        let formula = self.run.open("formula", formula)?;
        let verifier = self.built_in_verifier(&formula)?;
        let symmetries = self.run.open("symmetries", symmetries)?;
        let broken = verifier.claim_with_symmetries(&symmetries)?.encoded_formula()?;
        let clauses = |source: &Source| find_header(source.bytes()).map(|header| header.clauses);
        if !self.options.common.ignore_header && clauses(&broken) == clauses(&formula) {
            let name = &symmetries.name;
            self.run.warn(&format!("{name}: there is no generator, so no constraint is added"));
        }
        Ok(broken)
    }
}

impl Splitting<'_> {
    /// Writes an `a ... 0` line for each cube.
    pub fn write(&self, depth: usize, out: Sink) -> io::Result<()> {
        let mut line = crate::write::encode::Encoder::new(Encoding::Text);
        self.each_cube(depth, &mut |cube| {
            line.keyword(b'a');
            line.literals(cube.iter().copied());
            line.end();
            line.drain_into(out)
        })
    }

    fn each_cube(
        &self,
        depth: usize,
        take: &mut dyn FnMut(&[crate::base::types::Lit]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (run, mut leaves) = (self.call.run, Leaves::default());
        search::each_cube(&self.formula, depth, &mut leaves, &run.cancel, take)?;
        let Leaves { cubes, refuted } = leaves;
        run.note(&format!("{cubes} cubes, of which lookahead refutes {refuted}"));
        run.record().counts.extend([("cubes", cubes), ("refuted_cubes", refuted)]);
        Ok(())
    }
}

impl Conversion<'_> {
    /// `name` is what an error calls `out`.
    pub fn write(&self, out: Sink, name: &str, encoding: Encoding) -> Result<(), Error> {
        if encoding == Encoding::DsrBinary && self.dialect.syntax.format == Format::Frat {
            let cause = "FRAT has no form in dsr-trim's dialect";
            return Err(Error::bad_input(cause).in_file(&self.source.name));
        }
        let mut converter = Converter::new(&self.source, self.dialect, encoding);
        self.call.on_threads(|| {
            scan(&self.source, 0, self.dialect, |chunk| {
                self.call.run.cancel.check()?;
                converter.write(chunk, out).map_err(|error| Error::io(name, &error))
            })
        })
    }
}
