//! The solver's own `s` and `v` lines, which may share a stream with its proof.
//!
//! They follow no query, so nothing would check them. They may therefore only repeat the last answer.

use super::{Answer, Line, Lines};
use crate::base::types::Lit;
use crate::read::cursor::Malformed;
use foldhash::HashSet;

pub(super) const NO_QUERY: &str = "the status answers no query";

/// What the solver's result may say at this point of a proof.
pub(super) enum Repeatable {
    Nothing,
    /// Where the model starts, and its literals once a `v` line has needed them.
    Satisfiable {
        model: Option<usize>,
        values: Option<HashSet<Lit>>,
    },
    /// The last answer has this core, which refutes only its query. If an input then excludes the
    /// core, the query was a cube, and the result is about the cubes.
    Core(Vec<Lit>),
    Unsatisfiable,
    Unknown,
}

impl Lines<'_> {
    /// Takes note of a line of a proof that has just been read.
    pub(super) fn note_repeatable(&mut self, line: &Line) {
        self.repeatable = match (line, &self.repeatable) {
            (Line::Query, _) | (Line::Input, Repeatable::Satisfiable { .. }) => Repeatable::Nothing,
            (Line::Input, Repeatable::Core(core)) if excludes(&self.literals, core) => {
                Repeatable::Unsatisfiable
            }
            (Line::Input | Line::Lemma | Line::Delete, _) => return,
            (Line::Status(reply), _) => match (reply.answer, &reply.cores[..]) {
                (Answer::Satisfiable, _) => {
                    Repeatable::Satisfiable { model: reply.model, values: None }
                }
                (Answer::Unknown, _) => Repeatable::Unknown,
                (_, [] | [_]) if !self.has_assumptions => Repeatable::Unsatisfiable,
                (_, [core]) if reply.letter == Some(b'u') => match core.literals[..] {
                    [] => Repeatable::Unsatisfiable,
                    _ => Repeatable::Core(core.literals.clone()),
                },
                _ => Repeatable::Nothing,
            },
        };
    }

    /// Reads a status that follows no query.
    pub(super) fn result_status(&mut self) -> Result<(), Malformed> {
        let is_repeated = matches!(
            (self.answer()?, &self.repeatable),
            (Answer::Satisfiable, Repeatable::Satisfiable { .. })
                | (Answer::Unsatisfiable, Repeatable::Unsatisfiable)
                | (Answer::Unknown, Repeatable::Unknown)
        );
        let has_evidence = matches!(self.cursor.peek(), Some(b'm' | b'u' | b'U' | b'f'));
        if is_repeated && !has_evidence { Ok(()) } else { self.fail_line(NO_QUERY) }
    }

    /// Reads `v` lines that are not the answer to a query. They are text, even in a binary proof.
    pub(super) fn result_values(&mut self) -> Result<(), Malformed> {
        let Repeatable::Satisfiable { model, values } = &mut self.repeatable else {
            return self.fail_line("the values follow no satisfiable answer");
        };
        let values = match (values, *model) {
            (Some(values), _) => values,
            (values, Some(offset)) => {
                values.insert(HashSet::from_iter(self.syntax.model_at(self.cursor.bytes, offset)?))
            }
            (values, None) => values.insert(HashSet::default()),
        };
        self.cursor.binary = false;
        let stated = self.syntax.read_model(&mut self.cursor)?;
        self.cursor.binary = self.syntax.binary;
        for lit in stated {
            if values.contains(&!lit) {
                return self.fail_line(&format!("the value {lit} contradicts the last model"));
            }
            values.insert(lit);
        }
        Ok(())
    }
}

/// Whether a clause is the negation of a core.
fn excludes(clause: &[Lit], core: &[Lit]) -> bool {
    let negated = || HashSet::from_iter(clause.iter().map(|lit| !*lit));
    clause.len() == core.len() && negated() == HashSet::from_iter(core.iter().copied())
}
