//! What a solver was asked, and what it answered.

use super::RunFile;
use super::calls::{Calls, InputClause};
use super::restate::Restated;
use crate::base::error::Error;
use crate::base::types::{Lit, Var};
use crate::read::fingerprint::ClauseHasher;
use crate::read::incremental::{Answer, Line, RunSyntax, STEP_OF_A_PROOF, header};
use crate::read::source::Source;
use crate::read::syntax::is_binary;

pub struct Interaction<'a> {
    pub(super) file: RunFile<'a>,
    pub(super) calls: Calls,
    first_input: Option<Vec<Lit>>,
    /// If we wrote the file, it has a query of its own for each core under a constraint.
    pub(super) restated: Option<&'a Restated<'a>>,
}

impl<'a> Interaction<'a> {
    pub fn read(source: &'a Source<'a>) -> Result<Interaction<'a>, Error> {
        let bytes = source.bytes();
        if matches!(header(bytes), Some(b"idrup" | b"lidrup")) || is_binary(bytes) {
            let cause = "this is a proof: are the interaction and the proof in the wrong order?";
            return Err(Error::bad_input(cause).in_file(&source.name));
        }
        let file = RunFile { source, syntax: RunSyntax::INTERACTION };
        let (mut calls, mut first_input) = (Calls::default(), None);
        let (mut lines, mut hasher) = (file.lines(), ClauseHasher::new());
        while let Some(line) = lines.read().map_err(|wrong| file.malformed(wrong))? {
            let offset = lines.offset;
            let bad = |cause: &str| source.malformed(offset, false, cause);
            match line {
                Line::Input => {
                    let fingerprint = hasher.hash(&lines.literals).fingerprint;
                    calls.inputs.push(InputClause { offset, fingerprint });
                    first_input.get_or_insert_with(|| lines.literals.clone());
                }
                Line::Query => calls.ask(offset, lines.literals.clone()),
                Line::Status(reply)
                    if reply.letter.is_none() && reply.answer != Answer::Unknown =>
                {
                    return Err(bad("no model or core follows the status"));
                }
                Line::Status(reply) => calls.answer(reply),
                Line::Lemma | Line::Delete => return Err(bad(STEP_OF_A_PROOF)),
            }
            calls.name(&lines.literals, file, offset)?;
        }
        Ok(Interaction { file, calls, first_input, restated: None })
    }

    /// `restate` returns both.
    pub fn of_restated(restated: &'a Restated<'a>, calls: Calls) -> Interaction<'a> {
        let file = RunFile { source: &restated.source, syntax: RunSyntax::INTERACTION };
        Interaction { file, calls, first_input: None, restated: Some(restated) }
    }

    /// The file that the offsets of its models point into.
    pub(super) fn file_of_models(&self) -> RunFile<'a> {
        self.restated.map_or(self.file, |restated| restated.run)
    }

    /// The user's file and place for an offset in the interaction.
    pub(super) fn locate(&self, offset: usize) -> String {
        let source = self.file.source;
        let place = source.place(offset, false);
        let origin = self.restated.and_then(|restated| restated.origin(place));
        let (name, place) = origin.unwrap_or((&source.name, place));
        format!("{name}: {place}")
    }

    pub(super) fn names(&self, var: Var) -> bool {
        self.calls.is_named.get(var.index()) == Some(&true)
    }

    pub(super) fn largest_variable(&self) -> Var {
        Var(self.calls.is_named.len().saturating_sub(1) as u32)
    }

    pub(super) fn has_cubes(&self) -> bool {
        header(self.file.source.bytes()) == Some(b"inccnf")
    }

    pub fn source(&self) -> &'a Source<'a> {
        self.file.source
    }

    pub fn first_input(&self) -> Option<&[Lit]> {
        self.first_input.as_deref()
    }

    pub fn input_count(&self) -> usize {
        self.calls.inputs.len()
    }

    /// `None` if some query has no answer here.
    pub fn answers(&self) -> Option<Vec<Answer>> {
        self.calls.queries.iter().map(|query| Some(query.reply.as_ref()?.answer)).collect()
    }
}

/// Whether some answer in an interaction has a `U` line, which the verifier does not read.
pub fn has_constraint(source: &Source) -> Result<bool, Error> {
    // Most files can be ruled out without parsing: every U in them starts UNSATISFIABLE or UNKNOWN.
    let bytes = source.bytes();
    if memchr::memchr_iter(b'U', bytes).all(|at| bytes.get(at + 1) == Some(&b'N')) {
        return Ok(false);
    }
    let queries = Interaction::read(source)?.calls.queries;
    Ok(queries.iter().flat_map(|query| &query.reply).any(|reply| reply.is_constrained))
}
