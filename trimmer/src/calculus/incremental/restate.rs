//! Writes the interaction that a proof tells of, and traces its lines back to the user's files.

use super::RunFile;
use crate::base::error::{Error, Place};
use crate::base::types::Lit;
use crate::read::formula::read_formula;
use crate::read::incremental::{Answer, Line, Reply};
use crate::read::source::Source;
use crate::write::encode::{Encoder, Encoding};
use foldhash::HashSet;
use std::ops::Range;

const HEADER: &[u8] = b"p icnf\n";
/// The header is line 1.
const FIRST_LINE: u64 = 2;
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
    run: RunFile<'a>,
    formula: Option<GivenFormula<'a>>,
    /// By line, after the header.
    origins: Vec<Origin>,
    /// Whether the run states some of the formula's clauses only after its first answer.
    has_later_clauses: bool,
    /// Where the verdict says less than the run seems to.
    pub warnings: Vec<String>,
}

/// The offset of what a line restates.
#[derive(Clone, Copy)]
enum Origin {
    Formula(usize),
    Run(usize),
}

/// Lines of an interaction.
struct Text {
    out: Encoder,
    /// Where each line starts, and where the last one ends.
    starts: Vec<usize>,
    origins: Vec<Origin>,
}

/// The lines of one query with its answer, and how many inputs the run has stated before that answer.
struct Exchange {
    lines: Range<usize>,
    inputs: usize,
}

struct OpenQuery {
    offset: usize,
    assumptions: Vec<Lit>,
}

/// The inputs, queries and answers of `run`.
pub fn restate<'a>(
    run: RunFile<'a>,
    formula: Option<GivenFormula<'a>>,
) -> Result<Restated<'a>, Error> {
    let mut clauses = Text::new();
    if let Some(GivenFormula { source, ignore_header }) = formula {
        read_formula(source, ignore_header, |chunk| {
            for step in chunk.steps() {
                clauses.line(b'i', step.clause, Origin::Formula(step.offset));
            }
        })?;
    }
    let (mut answers, mut exchanges) = (Text::new(), Vec::new());
    let (mut lines, mut open, mut inputs) = (run.lines(), None, 0);
    let mut has_constraint = false;
    while let Some(line) = lines.read().map_err(|wrong| run.malformed(wrong))? {
        match line {
            Line::Input => {
                inputs += 1;
                if formula.is_none() {
                    clauses.line(b'i', &lines.literals, Origin::Run(lines.offset));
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
                answers
                    .exchange(run, &query, &reply, Origin::Run(lines.offset))
                    .map_err(|cause| run.refusal(lines.offset, exchanges.len() + 1, &cause))?;
                exchanges.push(Exchange { lines: start..answers.len(), inputs });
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
    let Text { out, origins, .. } = interleave(&clauses, &answers, &exchanges);
    let source = Source::from_bytes(&format!("the interaction in {name}"), out.bytes);
    Ok(Restated { source, run, formula, origins, has_later_clauses, warnings })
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

/// A query is written with its answer, so clauses from a propagator come before it.
fn interleave(clauses: &Text, answers: &Text, exchanges: &[Exchange]) -> Text {
    let mut whole = Text::new();
    whole.out.bytes.extend(HEADER);
    let mut given = 0;
    for exchange in exchanges {
        whole.append(clauses, given..exchange.inputs);
        whole.append(answers, exchange.lines.clone());
        given = exchange.inputs;
    }
    whole.append(clauses, given..clauses.len());
    whole
}

impl Text {
    fn new() -> Text {
        Text { out: Encoder::new(Encoding::Text), starts: vec![0], origins: Vec::new() }
    }

    fn len(&self) -> usize {
        self.origins.len()
    }

    fn end_line(&mut self, origin: Origin) {
        self.starts.push(self.out.bytes.len());
        self.origins.push(origin);
    }

    fn line(&mut self, letter: u8, literals: &[Lit], origin: Origin) {
        self.out.line(letter, literals);
        self.end_line(origin);
    }

    fn status(&mut self, answer: Answer, origin: Origin) {
        self.out.status(answer.word());
        self.end_line(origin);
    }

    fn append(&mut self, other: &Text, lines: Range<usize>) {
        for line in lines {
            self.out.bytes.extend(&other.out.bytes[other.starts[line]..other.starts[line + 1]]);
            self.end_line(other.origins[line]);
        }
    }

    /// `origin` is that of the reply.
    fn exchange(
        &mut self,
        run: RunFile,
        query: &OpenQuery,
        reply: &Reply,
        origin: Origin,
    ) -> Result<(), String> {
        if reply.is_constrained && !reply.cores.is_empty() {
            return self.constrained(query, reply, origin);
        }
        self.line(b'q', &query.assumptions, Origin::Run(query.offset));
        self.status(reply.answer, origin);
        match (reply.answer, reply.letter.zip(reply.model), reply.cores.first()) {
            (Answer::Unknown, ..) => {}
            (_, Some((letter, offset)), _) => {
                let model = run.syntax.model_at(run.source.bytes(), offset);
                self.line(letter, &model.map_err(|wrong| wrong.cause)?, origin);
            }
            (_, _, Some(core)) => self.line(reply.letter.unwrap_or(b'u'), &core.literals, origin),
            (Answer::Unsatisfiable, ..) => self.line(b'u', &query.assumptions, origin),
            (Answer::Satisfiable, ..) => return Err(super::load::NO_MODEL.into()),
        }
        Ok(())
    }

    /// A constraint is a clause that holds for one query, and that no line states. Each core has one
    /// literal of it, and becomes a query with that literal assumed too.
    fn constrained(
        &mut self,
        query: &OpenQuery,
        reply: &Reply,
        origin: Origin,
    ) -> Result<(), String> {
        let assumed: HashSet<&Lit> = query.assumptions.iter().collect();
        for core in &reply.cores {
            let others =
                Vec::from_iter(core.literals.iter().copied().filter(|lit| !assumed.contains(lit)));
            if let [first, second, ..] = others[..] {
                return Err(format!(
                    "{first} and {second} are in one core, and neither is assumed"
                ));
            }
            self.line(b'q', &[&query.assumptions[..], &others].concat(), Origin::Run(query.offset));
            self.status(reply.answer, origin);
            self.line(b'u', &core.literals, origin);
        }
        Ok(())
    }
}

impl Restated<'_> {
    /// The user's file and place for a place in the restated interaction.
    pub(super) fn origin(&self, place: Place) -> Option<(&str, Place)> {
        let Place::Line(line) = place else { return None };
        let (source, offset, binary) =
            match self.origins.get(line.checked_sub(FIRST_LINE)? as usize)? {
                Origin::Formula(offset) => (self.formula?.source, offset, false),
                Origin::Run(offset) => (self.run.source, offset, self.run.syntax.binary),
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
