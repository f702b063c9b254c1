//! The calls that check no proof: cubes, conversion, models and symmetries.

use super::trimming::Conclusion;
use crate::base::error::Error;
use crate::base::types::{Lit, dimacs};
use crate::calculus::incremental::assumptions;
use crate::context::input::Input;
use crate::model::{self, Stack};
use crate::plan::Call;
use crate::proof::Proof;
use crate::read::chunk::Dialect;
use crate::read::detect::detect_alone;
use crate::read::formula::find_header;
use crate::read::scan::scan;
use crate::read::source::Source;
use crate::read::syntax::Format;
use crate::read::syntax::first_step;
use crate::read::{Assumption, Inputs};
use crate::search::{self, Leaves};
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

/// What is to be split: a formula, with its symmetries broken and some literals true.
pub struct Region<'a> {
    pub formula: Input<'a>,
    pub symmetries: Option<Input<'a>>,
    pub assumptions: Option<Input<'a>>,
}

/// A formula that is ready to be split.
pub struct Splitting<'a> {
    call: Call<'a>,
    formula: Proof,
    /// Each cube starts with these.
    assumptions: Vec<Lit>,
}

pub fn splitting<'a>(call: Call<'a>, region: Region) -> Result<Splitting<'a>, Error> {
    let context = call.context;
    let formula = match region.symmetries {
        Some(symmetries) => break_symmetries(call, region.formula, symmetries)?,
        None => context.open("formula", region.formula)?,
    };
    let assumptions = match region.assumptions {
        Some(list) => assumptions::read(&context.open("assumptions", list)?, &formula)?,
        None => Vec::new(),
    };
    let formula = search::load_formula(&Inputs {
        assumptions: assumptions.iter().copied().map(Assumption::kept).collect(),
        cancel: context.cancel.clone(),
        ..Inputs::of_formula(&formula, call.options.common.ignore_header)
    })?;
    context.stage("splitting");
    Ok(Splitting { call, formula, assumptions })
}

pub fn list_cubes(call: Call, formula: Input, depth: usize) -> Result<Vec<Vec<i32>>, Error> {
    if depth > DEEPEST_CUBE {
        return Err(Error::bad_input(format!("the depth must be at most {DEEPEST_CUBE}")));
    }
    let mut cubes = Vec::new();
    let region = Region { formula, symmetries: None, assumptions: None };
    let split = splitting(call, region)?.each_cube(depth, &mut |cube| {
        cubes.push(dimacs(cube));
        Ok(())
    });
    split.map(|()| cubes).map_err(|error| Error::io("the cubes", &error))
}

pub fn conversion<'a>(call: Call<'a>, proof: Input<'a>) -> Result<Conversion<'a>, Error> {
    let source = call.context.open("proof", proof)?;
    let refuse = |cause: &str| Err(Error::bad_input(cause).in_file(&source.name));
    if find_header(source.bytes()).is_some() {
        return refuse("this is a formula, which has no binary form");
    }
    let Some(syntax) = detect_alone(&source, call.options.format)? else {
        return refuse(
            "the content reads both as DRAT and as LRAT: say which with `Options::format` drat or `Options::format` lrat",
        );
    };
    if source.steps().is_none() && first_step(source.bytes()) == source.bytes().len() {
        call.context.warn(&format!("{}: the proof is empty", source.name));
    } else if !syntax.binary {
        call.context.warn_of_hidden_line(&source);
    }
    Ok(Conversion { call, source, dialect: Dialect { syntax, witnesses: false } })
}

pub fn extend_model(
    call: Call,
    formula: Input,
    stack: Input,
    model: Input,
) -> Result<Conclusion, Error> {
    let formula = call.context.open("formula", formula)?;
    let stack = call.context.open("stack", stack)?;
    let given = call.context.open("model", model)?;
    let verifier = call.verifier(&formula)?;
    let steps = Stack::read(&stack)?;
    let start = model::all_false(&formula, call.options.common.ignore_header)?.read(&given)?;
    let model = steps.extend(start).literals();
    let name = format!("the model that {} and {} give", given.name, stack.name);
    Ok(Conclusion {
        confirmed: verifier.check_model(&name, &model)?,
        core: None,
        model: Some(model),
    })
}

pub fn break_symmetries(
    call: Call,
    formula: Input,
    symmetries: Input,
) -> Result<Source<'static>, Error> {
    let formula = call.context.open("formula", formula)?;
    let verifier = call.built_in_verifier(&formula)?;
    let symmetries = call.context.open("symmetries", symmetries)?;
    let broken = verifier.claim_with_symmetries(&symmetries)?.encoded_formula()?;
    let clauses = |source: &Source| find_header(source.bytes()).map(|header| header.clauses);
    if !call.options.common.ignore_header && clauses(&broken) == clauses(&formula) {
        let name = &symmetries.name;
        call.context.warn(&format!("{name}: there is no generator, so no constraint is added"));
    }
    Ok(broken)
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
        take: &mut dyn FnMut(&[Lit]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (context, mut leaves) = (self.call.context, Leaves::default());
        let take = &mut |decisions: &[Lit]| take(&[&self.assumptions, decisions].concat());
        search::each_cube(&self.formula, depth, &mut leaves, &context.cancel, take)?;
        let Leaves { cubes, refuted } = leaves;
        context.note(&format!("{cubes} cubes, of which lookahead refutes {refuted}"));
        context.record().counts.extend([("cubes", cubes), ("refuted_cubes", refuted)]);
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
        scan(&self.source, 0, self.dialect, |chunk| {
            self.call.context.cancel.check()?;
            converter.write(chunk, out).map_err(|error| Error::io(name, &error))
        })
    }
}
