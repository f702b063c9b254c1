//! The lines of an incremental run: interaction files, IDRUP and LIDRUP, in text or binary.

mod batch;
mod recognise;
#[allow(dead_code)]
mod refutation;
mod reply;
mod result;

pub use batch::{Batch, Parsed, read_ahead};
pub use recognise::{header, is_interaction, is_run_proof};
#[allow(unused_imports)]
pub use refutation::{LastAnswer, Refutation, as_refutation, last_answer};
pub use reply::{Reply, StatedCore};

use super::cursor::{Cursor, Malformed};
use crate::base::types::Lit;
use crate::read::syntax::{Format, Syntax};
use result::Repeatable;

pub const STEP_OF_A_PROOF: &str =
    "this is a step of a proof: are the interaction and the proof in the wrong order?";

/// What a solver says to a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    /// The clauses so far have a model in which the assumptions are true.
    Satisfiable,
    /// They have none.
    Unsatisfiable,
    /// The solver gave up, or never came to the query.
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ids {
    None,
    /// As in LRAT.
    Signed,
    /// Older versions of CaDiCaL leave the sign bit out of binary ids.
    Unsigned,
}

#[derive(Clone, Copy)]
pub struct RunSyntax {
    pub binary: bool,
    pub ids: Ids,
    is_proof: bool,
    /// Whether the file reads as IDRUP and as LIDRUP, and only its look has decided.
    pub is_guessed: bool,
}

/// A line's lists are left in its reader.
pub enum Line {
    Input,
    Lemma,
    Delete,
    Query,
    Status(Reply),
}

pub struct Lines<'a> {
    cursor: Cursor<'a>,
    syntax: RunSyntax,
    is_in_query: bool,
    /// Whether the last query has any.
    has_assumptions: bool,
    repeatable: Repeatable,
    /// Whether an `e` line so far has had a literal.
    pub has_implied_literals: bool,
    /// Where the last line starts, its id, its literals, and its other ids as codes.
    pub offset: usize,
    pub id: u64,
    pub literals: Vec<Lit>,
    pub codes: Vec<u64>,
}

impl Answer {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Answer::Satisfiable => "SATISFIABLE",
            Answer::Unsatisfiable => "UNSATISFIABLE",
            Answer::Unknown => "UNKNOWN",
        }
    }
}

impl RunSyntax {
    pub const INTERACTION: RunSyntax =
        RunSyntax { binary: false, ids: Ids::None, is_proof: false, is_guessed: false };

    /// As the report lists it.
    pub fn reported(self) -> Syntax {
        let format = if self.ids == Ids::None { Format::Idrup } else { Format::Lidrup };
        Syntax::new(format, self.binary)
    }
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a [u8], syntax: RunSyntax) -> Lines<'a> {
        let mut cursor = Cursor::at_first_word(bytes);
        if cursor.peek() == Some(b'p') {
            cursor.skip_line();
        }
        cursor.binary = syntax.binary;
        Lines {
            cursor,
            syntax,
            is_in_query: false,
            has_assumptions: false,
            repeatable: Repeatable::Nothing,
            has_implied_literals: false,
            offset: 0,
            id: 0,
            literals: Vec::new(),
            codes: Vec::new(),
        }
    }

    /// The next line that a check must take in. Every status that it returns follows a query.
    pub fn read(&mut self) -> Result<Option<Line>, Malformed> {
        loop {
            self.cursor.skip();
            let Some(first) = self.cursor.peek() else { return Ok(None) };
            self.offset = self.cursor.at;
            self.literals.clear();
            self.codes.clear();
            let implied = self.implied_letter(first);
            self.cursor.at += usize::from(implied.is_none());
            if let Some(line) = self.line(implied.unwrap_or(first))? {
                if self.syntax.is_proof {
                    self.note_repeatable(&line);
                }
                return Ok(Some(line));
            }
        }
    }

    /// Reads what follows a line's letter. Returns `None` for a line that changes nothing.
    fn line(&mut self, letter: u8) -> Result<Option<Line>, Malformed> {
        let is_proof = self.syntax.is_proof;
        match letter {
            b'i' => self.clause().map(|()| Some(Line::Input)),
            b'l' => self.clause().and_then(|()| self.ids()).map(|()| Some(Line::Lemma)),
            b'd' if self.syntax.ids != Ids::None => self.ids().map(|()| Some(Line::Delete)),
            b'd' => self.cursor.literals(&mut self.literals).map(|()| Some(Line::Delete)),
            b'q' | b'a' => {
                self.cursor.literals(&mut self.literals)?;
                self.is_in_query = true;
                self.has_assumptions = !self.literals.is_empty();
                Ok(Some(Line::Query))
            }
            b's' if self.is_in_query => {
                self.is_in_query = false;
                self.reply().map(|reply| Some(Line::Status(reply)))
            }
            b's' => self.result_status().map(|()| None),
            b'v' if is_proof => self.result_values().map(|()| None),
            // A weakened clause is still implied, so it may stay, and needs no restoring.
            b'w' | b'r' if is_proof => self.skip_list().map(|()| None),
            b'w' | b'r' => self.fail_line(STEP_OF_A_PROOF),
            b'e' => {
                self.cursor.literals(&mut self.literals)?;
                self.has_implied_literals |= !self.literals.is_empty();
                Ok(None)
            }
            _ => {
                self.cursor.at = self.offset;
                self.cursor.unexpected("a line of an incremental run")
            }
        }
    }

    /// An error at the start of the current line.
    fn fail_line<T>(&self, cause: &str) -> Result<T, Malformed> {
        Err(Malformed { at: self.offset, cause: cause.into() })
    }

    /// A clause without a letter is an input, or during a proof's query a lemma.
    fn implied_letter(&self, first: u8) -> Option<u8> {
        let is_bare =
            !self.syntax.binary && matches!(first, b'-' | b'0'..=b'9') && self.starts_line();
        is_bare.then_some(if self.syntax.is_proof && self.is_in_query { b'l' } else { b'i' })
    }

    /// Hints, read as if there were none, would otherwise pass for a clause without its letter.
    fn starts_line(&self) -> bool {
        let before = self.cursor.bytes[..self.offset].iter().rev();
        before.take_while(|byte| **byte != b'\n').all(|byte| !byte.is_ascii_digit())
    }

    fn clause(&mut self) -> Result<(), Malformed> {
        if self.syntax.ids != Ids::None {
            let code = self.id_code()?;
            if code == 0 || code % 2 == 1 {
                return self.cursor.fail("a clause's id must be positive");
            }
            self.id = code / 2;
        }
        self.cursor.literals(&mut self.literals)
    }

    fn id_code(&mut self) -> Result<u64, Malformed> {
        match self.syntax.ids {
            Ids::Unsigned => Ok(self.cursor.unsigned()?.wrapping_mul(2)),
            _ => self.cursor.number(),
        }
    }

    fn ids(&mut self) -> Result<(), Malformed> {
        while self.syntax.ids != Ids::None
            && let code @ 1.. = self.id_code()?
        {
            self.codes.push(code);
        }
        Ok(())
    }

    /// Models are most of many a run, and only the verifier looks into them.
    fn skip_list(&mut self) -> Result<(), Malformed> {
        let rest = self.cursor.rest();
        let length = match self.syntax.binary {
            true => memchr::memchr(0, rest).map(|zero| zero + 1),
            false => memchr::memchr(b'\n', rest).filter(|end| is_one_list(&rest[..*end])),
        };
        match length {
            Some(length) => self.cursor.at += length,
            None => self.cursor.codes(&mut Vec::new())?,
        }
        Ok(())
    }
}

/// Whether a line of text ends a list, and has no letter that would start another.
fn is_one_list(line: &[u8]) -> bool {
    let highest = line.iter().copied().fold(0, u8::max);
    highest <= b'9' && line.trim_ascii_end().ends_with(b" 0")
}
