//! What a solver was asked, and what it answered.

use super::{Restated, RunFile};
use crate::base::error::Error;
use crate::base::types::{Lit, Var};
use crate::read::fingerprint::{ClauseHasher, Fingerprint};
use crate::read::formula::variable_limit;
use crate::read::incremental::{Answer, Line, Reply, RunSyntax, STEP_OF_A_PROOF, header};
use crate::read::source::Source;
use crate::read::syntax::is_binary;

pub struct Interaction<'a> {
    pub(super) file: RunFile<'a>,
    pub(super) inputs: Vec<Input>,
    pub(super) queries: Vec<Query>,
    first_input: Option<Vec<Lit>>,
    /// By variable: whether an input or a query has it.
    is_named: Vec<bool>,
    /// If we wrote the file, it has a query of its own for each core under a constraint.
    pub(super) restated: Option<&'a Restated<'a>>,
}

pub(super) struct Input {
    pub offset: usize,
    pub fingerprint: Fingerprint,
}

pub(super) struct Query {
    pub offset: usize,
    pub assumptions: Vec<Lit>,
    /// How many inputs the answer may rest on.
    pub given: usize,
    /// A cube has none.
    pub reply: Option<Reply>,
}

impl<'a> Interaction<'a> {
    pub fn read(source: &'a Source<'a>) -> Result<Interaction<'a>, Error> {
        let bytes = source.bytes();
        if matches!(header(bytes), Some(b"idrup" | b"lidrup")) || is_binary(bytes) {
            let cause = "this is a proof: are the interaction and the proof in the wrong order?";
            return Err(Error::bad_input(cause).in_file(&source.name));
        }
        let file = RunFile { source, syntax: RunSyntax::INTERACTION };
        let (inputs, queries, is_named) = Default::default();
        let mut run =
            Interaction { file, inputs, queries, first_input: None, is_named, restated: None };
        let (mut lines, mut hasher) = (file.lines(), ClauseHasher::new());
        while let Some(line) = lines.read().map_err(|wrong| file.malformed(wrong))? {
            let (offset, given) = (lines.offset, run.inputs.len());
            let bad = |cause: &str| source.malformed(offset, false, cause);
            match line {
                Line::Input => {
                    let fingerprint = hasher.hash(&lines.literals).fingerprint;
                    run.inputs.push(Input { offset, fingerprint });
                    run.first_input.get_or_insert_with(|| lines.literals.clone());
                }
                Line::Query => {
                    let assumptions = lines.literals.clone();
                    run.queries.push(Query { offset, assumptions, given, reply: None });
                }
                Line::Status(reply)
                    if reply.letter.is_none() && reply.answer != Answer::Unknown =>
                {
                    return Err(bad("no model or core follows the status"));
                }
                Line::Status(reply) => {
                    let query = run.queries.last_mut().expect("a status follows a query");
                    (query.given, query.reply) = (given, Some(reply));
                }
                Line::Lemma | Line::Delete => return Err(bad(STEP_OF_A_PROOF)),
            }
            run.name(&lines.literals).map_err(|cause| bad(&cause))?;
        }
        Ok(run)
    }

    pub fn of_restated(restated: &'a Restated<'a>) -> Result<Interaction<'a>, Error> {
        Ok(Interaction { restated: Some(restated), ..Interaction::read(&restated.source)? })
    }

    /// The user's file and place for an offset in the interaction.
    pub(super) fn locate(&self, offset: usize) -> String {
        let source = self.file.source;
        let place = source.place(offset, false);
        let origin = self.restated.and_then(|restated| restated.origin(place));
        let (name, place) = origin.unwrap_or((&source.name, place));
        format!("{name}: {place}")
    }

    fn name(&mut self, literals: &[Lit]) -> Result<(), String> {
        let limit = variable_limit(self.file.source.bytes());
        for var in literals.iter().map(|lit| lit.var()) {
            if u64::from(var.0) > limit {
                let wording = format!("the limit of {limit} for a file of this size");
                return Err(format!("variable {} is above {wording}", var.0));
            }
            self.is_named.resize(self.is_named.len().max(var.index() + 1), false);
            self.is_named[var.index()] = true;
        }
        Ok(())
    }

    pub(super) fn names(&self, var: Var) -> bool {
        self.is_named.get(var.index()) == Some(&true)
    }

    pub(super) fn largest_variable(&self) -> Var {
        Var(self.is_named.len().saturating_sub(1) as u32)
    }

    pub(super) fn has_cubes(&self) -> bool {
        header(self.file.source.bytes()) == Some(b"inccnf")
    }

    pub fn first_input(&self) -> Option<&[Lit]> {
        self.first_input.as_deref()
    }

    pub fn input_count(&self) -> usize {
        self.inputs.len()
    }

    /// `None` if some query has no answer here.
    pub fn answers(&self) -> Option<Vec<Answer>> {
        self.queries.iter().map(|query| Some(query.reply.as_ref()?.answer)).collect()
    }
}

/// Whether some answer in an interaction has a `U` line, which the verifier does not read.
pub fn has_constraint(source: &Source) -> Result<bool, Error> {
    // Most files can be ruled out without parsing: every U in them starts UNSATISFIABLE or UNKNOWN.
    let bytes = source.bytes();
    if memchr::memchr_iter(b'U', bytes).all(|at| bytes.get(at + 1) == Some(&b'N')) {
        return Ok(false);
    }
    let queries = Interaction::read(source)?.queries;
    Ok(queries.iter().flat_map(|query| &query.reply).any(|reply| reply.is_constrained))
}
