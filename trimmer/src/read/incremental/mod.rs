//! The lines of an incremental run: interaction files, IDRUP and LIDRUP, in text or binary.

mod batch;
mod recognise;
#[allow(dead_code)]
mod refutation;

pub use batch::{Batch, Parsed, read_ahead};
pub use recognise::{header, is_interaction, is_run_proof};
#[allow(unused_imports)]
pub use refutation::{LastAnswer, Refutation, as_refutation, last_answer};

use super::cursor::{Cursor, Malformed};
use crate::base::types::Lit;
use crate::read::syntax::{Format, Syntax};
use foldhash::HashSet;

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
}

/// A line's lists are left in its reader.
pub enum Line {
    Input,
    Lemma,
    Delete,
    Query,
    Status(Reply),
}

/// A status, with the lines that belong to it.
pub struct Reply {
    pub answer: Answer,
    /// The letter of the lines that follow: `m`, `v`, `u` or `f`.
    pub letter: Option<u8>,
    /// Where the literals of a model start. They are read only on demand.
    pub model: Option<usize>,
    /// A query under a constraint has a core for each literal of that.
    pub cores: Vec<StatedCore>,
}

#[derive(Default)]
pub struct StatedCore {
    pub literals: Vec<Lit>,
    pub hints: Vec<u64>,
}

pub struct Lines<'a> {
    cursor: Cursor<'a>,
    syntax: RunSyntax,
    is_in_query: bool,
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
    pub const INTERACTION: RunSyntax = RunSyntax { binary: false, ids: Ids::None, is_proof: false };

    /// As the report lists it.
    pub fn reported(self) -> Syntax {
        let format = if self.ids == Ids::None { Format::Idrup } else { Format::Lidrup };
        Syntax::new(format, self.binary)
    }
}

impl StatedCore {
    /// An `f` line negates an assumption to say that it did not fail. Every other one may have.
    pub fn may_have_failed(&self, assumptions: &[Lit]) -> Vec<Lit> {
        let listed: HashSet<Lit> = self.literals.iter().copied().collect();
        let may_have_failed = |lit: &Lit| listed.contains(lit) || !listed.contains(&!*lit);
        assumptions.iter().copied().filter(may_have_failed).collect()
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
            offset: 0,
            id: 0,
            literals: Vec::new(),
            codes: Vec::new(),
        }
    }

    /// A weakened clause is still implied, so it may stay: `w` and `r` are passed over, like `e`.
    pub fn read(&mut self) -> Result<Option<Line>, Malformed> {
        loop {
            self.cursor.skip();
            let Some(letter) = self.cursor.peek() else { return Ok(None) };
            self.offset = self.cursor.at;
            self.literals.clear();
            self.codes.clear();
            let implied = self.implied_letter(letter);
            self.cursor.at += usize::from(implied.is_none());
            self.is_in_query =
                matches!(letter, b'q' | b'a') || (self.is_in_query && letter != b's');
            let line = match implied.unwrap_or(letter) {
                b'i' => self.clause().map(|()| Line::Input),
                b'l' => self.clause().and_then(|()| self.ids()).map(|()| Line::Lemma),
                b'd' if self.syntax.ids != Ids::None => self.ids().map(|()| Line::Delete),
                b'd' => self.cursor.literals(&mut self.literals).map(|()| Line::Delete),
                b'q' | b'a' => self.cursor.literals(&mut self.literals).map(|()| Line::Query),
                b's' => self.reply().map(Line::Status),
                b'w' | b'r' | b'e' => {
                    self.skip_list()?;
                    continue;
                }
                // A solver's own output may share the stream.
                b'v' => {
                    self.cursor.skip_line();
                    continue;
                }
                _ => {
                    self.cursor.at = self.offset;
                    self.cursor.unexpected("a line of an incremental run")
                }
            };
            return line.map(Some);
        }
    }

    /// The literals that start at this offset.
    pub fn literals_at(&self, offset: usize) -> Result<Vec<Lit>, Malformed> {
        let mut literals = Vec::new();
        let mut cursor = Cursor::new(self.cursor.bytes, offset, self.syntax.binary);
        cursor.literals(&mut literals).map(|()| literals)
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
            false => memchr::memchr(b'\n', rest)
                .filter(|end| rest[..*end].trim_ascii_end().ends_with(b" 0")),
        };
        match length {
            Some(length) => self.cursor.at += length,
            None => self.cursor.codes(&mut Vec::new())?,
        }
        Ok(())
    }

    /// In a binary file, nothing ends the status.
    fn reply(&mut self) -> Result<Reply, Malformed> {
        self.cursor.skip();
        let all = [Answer::Satisfiable, Answer::Unsatisfiable, Answer::Unknown];
        let is_next = |answer: &Answer| self.cursor.rest().starts_with(answer.word().as_bytes());
        let Some(answer) = all.into_iter().find(is_next) else {
            return self.cursor.unexpected("SATISFIABLE, UNSATISFIABLE or UNKNOWN");
        };
        self.cursor.at += answer.word().len();
        self.cursor.skip();
        let mut reply = Reply { answer, letter: None, model: None, cores: Vec::new() };
        match (answer, self.cursor.peek()) {
            (Answer::Satisfiable, letter @ Some(b'm' | b'v')) => {
                self.cursor.at += 1;
                (reply.letter, reply.model) = (letter, Some(self.cursor.at));
                self.skip_list()?;
            }
            (Answer::Unsatisfiable, letter @ Some(b'u' | b'f')) => {
                reply.letter = letter;
                self.cursor.at += 1;
                reply.cores.push(self.core()?);
            }
            // The `u` lines that follow tell their number themselves.
            (Answer::Unsatisfiable, Some(b'U')) => {
                reply.letter = Some(b'u');
                self.cursor.at += 1;
                self.cursor.unsigned()?;
                while self.cursor.eat(b'u') {
                    reply.cores.push(self.core()?);
                }
            }
            _ => {}
        }
        Ok(reply)
    }

    fn core(&mut self) -> Result<StatedCore, Malformed> {
        let mut literals = Vec::new();
        self.cursor.literals(&mut literals)?;
        self.ids()?;
        Ok(StatedCore { literals, hints: std::mem::take(&mut self.codes) })
    }
}
