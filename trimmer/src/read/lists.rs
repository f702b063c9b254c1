//! Small text files of literals: models and reconstruction stacks.

use super::cursor::{Cursor, Malformed};
use super::faults::describe;
use super::lines::{numeric_lines, words};
use super::source::Source;
use super::syntax::{Format, Syntax};
use crate::base::error::Error;
use crate::base::types::{Lit, Var};

const NO_MODEL: &str = "there is no model: expected 'v' lines";

/// Where the lines of a solver's output are that matter to its model.
#[derive(Default)]
struct AnswerLines {
    values: Option<usize>,
    after_satisfiable: Option<usize>,
    unsatisfiable: Option<usize>,
    unknown: Option<usize>,
}

impl AnswerLines {
    /// Looks as far as the first `v` line.
    fn find(bytes: &[u8]) -> AnswerLines {
        let mut marks = AnswerLines::default();
        let mut cursor = Cursor::at_first_word(bytes);
        cursor.at = after_binary_proof(bytes).unwrap_or(cursor.at);
        while cursor.peek().is_some() && marks.values.is_none() && marks.unsatisfiable.is_none() {
            let start = cursor.at;
            cursor.skip_line();
            let mut words = words(&bytes[start..cursor.at]).skip_while(|word| *word == b"s");
            match words.next().unwrap_or_default() {
                [b'v'] | [b'v', b'-' | b'0'..=b'9', ..] => marks.values = Some(start),
                b"SATISFIABLE" | b"SAT" | b"sat" => marks.after_satisfiable = Some(cursor.at),
                b"UNSATISFIABLE" | b"UNSAT" | b"unsat" => marks.unsatisfiable = Some(start),
                b"UNKNOWN" | b"unknown" | b"INDET" | b"INDETERMINATE" => {
                    marks.unknown = Some(start)
                }
                _ => {}
            }
        }
        marks
    }
}

/// Where the text starts that holds the `s` line, if binary steps come before it.
fn after_binary_proof(bytes: &[u8]) -> Option<usize> {
    let status = memchr::memmem::find(bytes, b"SATISFIABLE");
    let status = status.or_else(|| memchr::memmem::find(bytes, b"s UNKNOWN"))?;
    memchr::memrchr(0, &bytes[..status]).map(|zero| zero + 1)
}

/// The model in a solver's output, as `format-spec/model.md` has it.
pub fn read_model(source: &Source) -> Result<Vec<Lit>, Error> {
    read_values(source).map(|values| values.literals)
}

pub struct Values {
    pub literals: Vec<Lit>,
    /// Whether a 0 closes them. Z3 writes none.
    pub is_closed: bool,
}

pub fn read_values(source: &Source) -> Result<Values, Error> {
    let bytes = source.bytes();
    let marks = AnswerLines::find(bytes);
    if let Some(at) = marks.unsatisfiable {
        let error = Error::not_proved("the solver's answer is not SATISFIABLE");
        return Err(error.in_file(&source.name).at(source.place(at, false)));
    }
    let has_numbers = |start: &usize| numeric_lines(&bytes[*start..]).next().is_some();
    let start = match (marks.values.or(marks.after_satisfiable.filter(has_numbers)), marks.unknown)
    {
        (Some(start), _) => start,
        (None, Some(at)) => return Err(source.malformed(at, false, "the solver found no answer")),
        // Several lists before the answer are lemmas.
        _ if !has_numbers(&0) || (marks.after_satisfiable.is_some() && has_lemmas(bytes)) => {
            return Err(Error::bad_input(NO_MODEL).in_file(&source.name));
        }
        _ => Cursor::at_first_word(bytes).at,
    };
    values_at(&mut Cursor::new(bytes, start, false))
        .map_err(|wrong| source.malformed(wrong.at, false, wrong.cause))
}

fn has_lemmas(bytes: &[u8]) -> bool {
    let mut lists = numeric_lines(bytes).filter(|(_, line)| line.ends_with(b" 0"));
    bytes.contains(&0) || lists.nth(1).is_some()
}

/// The literals up to the first 0, or to the end of the file.
fn values_at(cursor: &mut Cursor) -> Result<Values, Malformed> {
    let mut literals = Vec::new();
    loop {
        cursor.skip();
        match cursor.peek() {
            None => return Ok(Values { literals, is_closed: false }),
            Some(b's' | b'S') => cursor.skip_line(),
            Some(b'v' | b'+') => cursor.at += 1,
            Some(_) => match cursor.number()? {
                0 => return Ok(Values { literals, is_closed: true }),
                code if code / 2 <= u64::from(Var::MAX.0) => literals.push(Lit(code as u32)),
                code => return cursor.fail(format!("variable {} is above the limit", code / 2)),
            },
        }
    }
}

/// A clause that was taken out, and the literals that repair a model which falsifies it.
pub struct StackEntry {
    pub clause: Vec<Lit>,
    pub witness: Vec<Lit>,
}

/// A reconstruction stack: pairs of lists, each closed by 0.
pub fn read_pairs(source: &Source) -> Result<Vec<StackEntry>, Error> {
    let (mut cursor, mut pairs) = (Cursor::at_first_word(source.bytes()), Vec::new());
    while cursor.peek().is_some() {
        let (mut clause, mut witness) = (Vec::new(), Vec::new());
        let start = cursor.at;
        let read = cursor.literals(&mut clause).and_then(|()| cursor.literals(&mut witness));
        read.map_err(|wrong| describe(source, Syntax::new(Format::Cnf, false), start, wrong))?;
        pairs.push(StackEntry { clause, witness });
        cursor.skip();
    }
    Ok(pairs)
}
