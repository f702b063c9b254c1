//! What a solver was asked, and what it answered.

use super::RunFile;
use crate::base::error::Error;
use crate::base::types::{Lit, Var};
use crate::read::fingerprint::{ClauseHasher, Fingerprint};
use crate::read::formula::variable_limit;
use crate::read::incremental::{Answer, Line, Reply, RunSyntax, header};
use crate::read::source::Source;

pub struct Interaction<'a> {
    pub(super) file: RunFile<'a>,
    pub(super) inputs: Vec<Input>,
    pub(super) queries: Vec<Query>,
    first_input: Option<Vec<Lit>>,
    /// By variable: whether an input or a query has it.
    is_named: Vec<bool>,
    /// Whether we wrote the file, with a query of its own for each core under a constraint.
    pub(super) is_restated: bool,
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
    pub fn read(source: &'a Source<'a>, is_restated: bool) -> Result<Interaction<'a>, Error> {
        let file = RunFile { source, syntax: RunSyntax::INTERACTION };
        let (inputs, queries, is_named) = Default::default();
        let mut run =
            Interaction { file, inputs, queries, first_input: None, is_named, is_restated };
        let (mut lines, mut hasher) = (file.lines(), ClauseHasher::new());
        while let Some(line) = lines.read().map_err(|wrong| file.malformed(wrong))? {
            let (offset, given) = (lines.offset, run.inputs.len());
            let bad = |cause: &str| source.malformed(offset, false, cause);
            match (line, run.queries.last_mut()) {
                (Line::Input, _) => {
                    let fingerprint = hasher.hash(&lines.literals).fingerprint;
                    run.inputs.push(Input { offset, fingerprint });
                    run.first_input.get_or_insert_with(|| lines.literals.clone());
                }
                (Line::Query, _) => {
                    let assumptions = lines.literals.clone();
                    run.queries.push(Query { offset, assumptions, given, reply: None });
                }
                (Line::Status(reply), _)
                    if reply.letter.is_none() && reply.answer != Answer::Unknown =>
                {
                    return Err(bad("no model or core follows the status"));
                }
                (Line::Status(reply), Some(query @ Query { reply: None, .. })) => {
                    (query.given, query.reply) = (given, Some(reply));
                }
                (Line::Status(_), _) => return Err(bad("the status answers no query")),
                (Line::Lemma | Line::Delete, _) => {
                    let order = "are the interaction and the proof in the wrong order?";
                    return Err(bad("this is a step of a proof").note(order));
                }
            }
            run.name(&lines.literals).map_err(|cause| bad(&cause))?;
        }
        Ok(run)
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
