//! The lines of a restated interaction, each with the place that it comes from.

use super::RunFile;
use super::calls::{Calls, InputClause, NO_MODEL};
use crate::base::types::Lit;
use crate::read::fingerprint::Fingerprint;
use crate::read::incremental::{Answer, Reply, StatedCore};
use crate::write::encode::{Encoder, Encoding};
use foldhash::HashSet;
use std::ops::Range;

const HEADER: &[u8] = b"p icnf\n";
/// The header is line 1.
pub const FIRST_LINE: u64 = 2;

/// The offset of what a line restates.
#[derive(Clone, Copy)]
pub enum LineOrigin {
    Formula(usize),
    Run(usize),
}

/// Lines of an interaction.
pub struct Text {
    pub out: Encoder,
    /// Where each line starts, and where the last one ends.
    starts: Vec<usize>,
    pub origins: Vec<LineOrigin>,
}

/// The queries that restate one of the run's, and how many inputs the run has stated before that answer.
pub struct Exchange {
    pub lines: Range<usize>,
    pub queries: Vec<Answered>,
    pub inputs: usize,
}

/// A query as it is restated, and its line among the answers.
pub struct Answered {
    line: usize,
    pub assumptions: Vec<Lit>,
    reply: Reply,
}

pub struct OpenQuery {
    pub offset: usize,
    pub assumptions: Vec<Lit>,
}

/// A query is written with its answer, so clauses from a propagator come before it.
/// `calls` gets each input and query with its offset.
pub fn interleave(
    clauses: &Text,
    fingerprints: &[Fingerprint],
    answers: &Text,
    exchanges: Vec<Exchange>,
    calls: &mut Calls,
) -> Text {
    let mut whole = Text::new();
    whole.out.bytes.extend(HEADER);
    let give_inputs = |whole: &mut Text, calls: &mut Calls, count: usize| {
        let given = calls.inputs.len();
        for (line, &fingerprint) in fingerprints[..count].iter().enumerate().skip(given) {
            let offset = whole.out.bytes.len();
            calls.inputs.push(InputClause { offset, fingerprint });
            whole.append(clauses, line..line + 1);
        }
    };
    for Exchange { lines, queries, inputs } in exchanges {
        give_inputs(&mut whole, calls, inputs);
        for Answered { line, assumptions, reply } in queries {
            let distance = answers.starts[line] - answers.starts[lines.start];
            calls.ask(whole.out.bytes.len() + distance, assumptions);
            calls.answer(reply);
        }
        whole.append(answers, lines);
    }
    give_inputs(&mut whole, calls, clauses.len());
    whole
}

impl Text {
    pub fn new() -> Text {
        Text { out: Encoder::new(Encoding::Text), starts: vec![0], origins: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    fn end_line(&mut self, origin: LineOrigin) {
        self.starts.push(self.out.bytes.len());
        self.origins.push(origin);
    }

    pub fn line(&mut self, letter: u8, literals: &[Lit], origin: LineOrigin) {
        self.out.line(letter, literals);
        self.end_line(origin);
    }

    fn status(&mut self, answer: Answer, origin: LineOrigin) {
        self.out.status(answer.word());
        self.end_line(origin);
    }

    fn append(&mut self, other: &Text, lines: Range<usize>) {
        for line in lines {
            self.out.bytes.extend(&other.out.bytes[other.starts[line]..other.starts[line + 1]]);
            self.end_line(other.origins[line]);
        }
    }

    /// Returns the queries that it has written. `origin` is that of the reply.
    pub fn exchange(
        &mut self,
        run: RunFile,
        query: &OpenQuery,
        reply: &Reply,
        origin: LineOrigin,
    ) -> Result<Vec<Answered>, String> {
        if reply.is_constrained && !reply.cores.is_empty() {
            return self.constrained(query, reply, origin);
        }
        let mut asked = self.ask(query, &[], reply.answer, origin);
        match (reply.answer, reply.letter.zip(reply.model), reply.cores.first()) {
            (Answer::Unknown, ..) => {}
            (_, Some((letter, offset)), _) => {
                let model = run.syntax.model_at(run.source.bytes(), offset);
                self.line(letter, &model.map_err(|wrong| wrong.cause)?, origin);
                (asked.reply.letter, asked.reply.model) = (Some(letter), Some(offset));
            }
            (_, _, Some(core)) => {
                self.core(&mut asked, reply.letter.unwrap_or(b'u'), &core.literals, origin)
            }
            (Answer::Unsatisfiable, ..) => self.core(&mut asked, b'u', &query.assumptions, origin),
            (Answer::Satisfiable, ..) => return Err(NO_MODEL.into()),
        }
        Ok(vec![asked])
    }

    /// Writes a query with `more` assumptions, and its status.
    fn ask(
        &mut self,
        query: &OpenQuery,
        more: &[Lit],
        answer: Answer,
        origin: LineOrigin,
    ) -> Answered {
        let (line, assumptions) = (self.len(), [&query.assumptions, more].concat());
        self.line(b'q', &assumptions, LineOrigin::Run(query.offset));
        self.status(answer, origin);
        Answered { line, assumptions, reply: Reply::bare(answer) }
    }

    fn core(&mut self, asked: &mut Answered, letter: u8, literals: &[Lit], origin: LineOrigin) {
        self.line(letter, literals, origin);
        asked.reply.letter = Some(letter);
        asked.reply.cores.push(StatedCore { literals: literals.into(), hints: Vec::new() });
    }

    /// A constraint is a clause that holds for one query, and that no line states. Each core has one
    /// literal of it, and becomes a query with that literal assumed too.
    fn constrained(
        &mut self,
        query: &OpenQuery,
        reply: &Reply,
        origin: LineOrigin,
    ) -> Result<Vec<Answered>, String> {
        let assumed: HashSet<&Lit> = query.assumptions.iter().collect();
        let mut queries = Vec::new();
        for core in &reply.cores {
            let others =
                Vec::from_iter(core.literals.iter().copied().filter(|lit| !assumed.contains(lit)));
            if let [first, second, ..] = others[..] {
                return Err(format!(
                    "{first} and {second} are in one core, and neither is assumed"
                ));
            }
            let mut asked = self.ask(query, &others, reply.answer, origin);
            self.core(&mut asked, b'u', &core.literals, origin);
            queries.push(asked);
        }
        Ok(queries)
    }
}
