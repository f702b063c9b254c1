//! Writes the interaction that a proof tells of, for the verifier, and traces its lines back to the user's files.

use super::RunFile;
use super::calls::Calls;
use super::text::{Exchange, FIRST_LINE, LineOrigin, OpenQuery, Text, interleave};
use crate::base::error::{Error, Place};
use crate::read::fingerprint::ClauseHasher;
use crate::read::formula::read_formula;
use crate::read::incremental::Line;
use crate::read::source::Source;

/// The run's memory is given back in pieces of this size.
const PIECE: usize = 1 << 20;
/// The verifier's words before the number of a line that a model fails on.
const CITED_LINE: &str = "the clause of line ";

const CONSTRAINT: &str = "each core under a constraint counts as a query";
const LATER_CLAUSES: &str =
    "clauses come after the first answer, and only the last answer is held to the whole formula";
const IMPLIED_LITERALS: &str =
    "the literals of e lines belong to unknown answers, and are not checked";

/// A DIMACS formula that takes the place of a run's inputs.
#[derive(Clone, Copy)]
pub struct GivenFormula<'a> {
    pub source: &'a Source<'a>,
    pub ignore_header: bool,
}

/// An interaction that we wrote, and that the user never sees.
pub struct Restated<'a> {
    pub source: Source<'a>,
    pub(super) run: RunFile<'a>,
    formula: Option<GivenFormula<'a>>,
    /// By line, after the header.
    origins: Vec<LineOrigin>,
    /// Whether the run states some of the formula's clauses only after its first answer.
    has_later_clauses: bool,
    /// Where the verdict says less than the run seems to.
    pub warnings: Vec<String>,
}

/// The inputs, queries and answers of `run`: as text, and as the trimmer needs them.
pub fn restate<'a>(
    run: RunFile<'a>,
    formula: Option<GivenFormula<'a>>,
) -> Result<(Restated<'a>, Calls), Error> {
    let (mut clauses, mut fingerprints, mut calls) = (Text::new(), Vec::new(), Calls::default());
    if let Some(GivenFormula { source, ignore_header }) = formula {
        read_formula(source, ignore_header, |chunk| {
            for step in chunk.steps() {
                clauses.line(b'i', step.clause, LineOrigin::Formula(step.offset));
                fingerprints.push(step.hash.fingerprint);
                calls.name_within_limit(step.clause);
            }
        })?;
    }
    let (mut answers, mut exchanges) = (Text::new(), Vec::new());
    let (mut lines, mut open, mut inputs) = (run.lines(), None, 0);
    let (mut has_constraint, mut hasher, mut released) = (false, ClauseHasher::new(), 0);
    while let Some(line) = lines.read().map_err(|wrong| run.malformed(wrong))? {
        if lines.offset > released + PIECE {
            run.source.release(std::mem::replace(&mut released, lines.offset)..lines.offset);
        }
        match line {
            Line::Input => {
                inputs += 1;
                if formula.is_none() {
                    clauses.line(b'i', &lines.literals, LineOrigin::Run(lines.offset));
                    fingerprints.push(hasher.hash(&lines.literals).fingerprint);
                    calls.name(&lines.literals, run, lines.offset)?;
                }
            }
            Line::Query if open.is_some() => break,
            Line::Query => {
                open = Some(OpenQuery { offset: lines.offset, assumptions: lines.literals.clone() })
            }
            Line::Status(reply) => {
                let query = open.take().expect("the reader refuses a status without a query");
                has_constraint |= reply.is_constrained;
                let start = answers.len();
                let queries = answers
                    .exchange(run, &query, &reply, LineOrigin::Run(lines.offset))
                    .map_err(|cause| run.refusal(lines.offset, exchanges.len() + 1, &cause))?;
                for asked in &queries {
                    calls.name(&asked.assumptions, run, query.offset)?;
                }
                exchanges.push(Exchange { lines: start..answers.len(), queries, inputs });
            }
            Line::Lemma | Line::Delete => {}
        }
    }
    if open.is_some() || (exchanges.is_empty() && formula.is_some()) {
        let refusal = run.refusal(lines.offset, exchanges.len() + 1, "it has no answer");
        return Err(refusal.note("was the proof cut short?"));
    }
    if formula.is_some() {
        hold_to_formula(&mut exchanges, inputs, clauses.len());
    }
    let has_later_clauses = formula.is_some() && exchanges[0].inputs < clauses.len();
    let warnings = [
        (has_constraint, CONSTRAINT),
        (has_later_clauses, LATER_CLAUSES),
        (lines.has_implied_literals, IMPLIED_LITERALS),
    ];
    let name = &run.source.name;
    let warnings = warnings.iter().filter(|(applies, _)| *applies);
    let warnings = warnings.map(|(_, warning)| format!("{name}: {warning}")).collect();
    let Text { out, origins, .. } =
        interleave(&clauses, &fingerprints, &answers, exchanges, &mut calls);
    let source = Source::from_bytes(&format!("the interaction in {name}"), out.bytes);
    Ok((Restated { source, run, formula, origins, has_later_clauses, warnings }, calls))
}

/// A formula's clause is given when the run states it, but before the last answer at the latest.
/// If the run leaves out any clause, all are given at the start.
fn hold_to_formula(exchanges: &mut [Exchange], stated: usize, clauses: usize) {
    let last = exchanges.len() - 1;
    for (at, exchange) in exchanges.iter_mut().enumerate() {
        let has_all = at == last || stated < clauses;
        exchange.inputs = if has_all { clauses } else { exchange.inputs.min(clauses) };
    }
}

impl Restated<'_> {
    /// The user's file and place for a place in the restated interaction.
    pub(super) fn origin(&self, place: Place) -> Option<(&str, Place)> {
        let Place::Line(line) = place else { return None };
        let (source, offset, binary) =
            match self.origins.get(line.checked_sub(FIRST_LINE)? as usize)? {
                LineOrigin::Formula(offset) => (self.formula?.source, offset, false),
                LineOrigin::Run(offset) => (self.run.source, offset, self.run.syntax.binary),
            };
        Some((&source.name, source.place(*offset, binary)))
    }

    /// Makes an error about the restated interaction name the user's files.
    pub fn trace_back(&self, mut error: Error) -> Error {
        if error.file() != Some(&self.source.name) {
            return error;
        }
        // A verifier in another process reports the place as part of its message.
        if let Some((place, cause)) = error.message().split_once(": ")
            && let Some(Ok(line)) = place.strip_prefix("line ").map(str::parse)
        {
            error.0.cause = cause.into();
            error = error.at(Place::Line(line));
        }
        if let Some((start, line)) = error.message().split_once(CITED_LINE)
            && let Ok(line) = line.parse()
            && let Some((file, place)) = self.origin(Place::Line(line))
        {
            error.0.cause = format!("{start}the clause at {file}: {place}");
            if self.has_later_clauses {
                error = error.note(LATER_CLAUSES);
            }
        }
        match error.place().and_then(|place| self.origin(place)) {
            Some((file, place)) => error.in_file(file).at(place),
            None => error.in_file(&self.run.source.name),
        }
    }
}
