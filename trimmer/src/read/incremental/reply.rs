//! A status, and the model or the cores that follow it.

use super::{Answer, Ids, Lines, RunSyntax};
use crate::base::types::Lit;
use crate::read::cursor::{Cursor, Malformed};
use foldhash::HashSet;

/// A status, with the lines that belong to it.
pub struct Reply {
    pub answer: Answer,
    /// The letter of the lines that follow: `m`, `v`, `u` or `f`.
    pub letter: Option<u8>,
    /// Where the literals of a model start. `RunSyntax::model_at` reads them on demand.
    pub model: Option<usize>,
    pub cores: Vec<StatedCore>,
    /// Whether a `U` line says that the query had a constraint, with a core for each literal of it.
    pub is_constrained: bool,
}

#[derive(Default)]
pub struct StatedCore {
    pub literals: Vec<Lit>,
    pub hints: Vec<u64>,
}

impl Reply {
    /// With no model and no core yet.
    pub fn bare(answer: Answer) -> Reply {
        Reply { answer, letter: None, model: None, cores: Vec::new(), is_constrained: false }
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

impl RunSyntax {
    /// The literals of the model that starts at this offset.
    pub fn model_at(self, bytes: &[u8], offset: usize) -> Result<Vec<Lit>, Malformed> {
        self.read_model(&mut Cursor::new(bytes, offset, self.binary))
    }

    /// A solver spreads its values over several `v` lines, of which only the last ends in 0.
    pub(super) fn read_model(self, cursor: &mut Cursor) -> Result<Vec<Lit>, Malformed> {
        let mut literals = Vec::new();
        while let Err(wrong) = cursor.literals(&mut literals) {
            let is_line_start = cursor.bytes[..cursor.at].ends_with(b"\n");
            if !(self.is_proof && !cursor.binary && is_line_start && cursor.eat(b'v')) {
                return Err(wrong);
            }
        }
        Ok(literals)
    }
}

impl Lines<'_> {
    /// The word after `s`. In a binary file, nothing ends it.
    pub(super) fn answer(&mut self) -> Result<Answer, Malformed> {
        self.cursor.skip();
        let all = [Answer::Satisfiable, Answer::Unsatisfiable, Answer::Unknown];
        let is_next = |answer: &Answer| self.cursor.rest().starts_with(answer.word().as_bytes());
        let Some(answer) = all.into_iter().find(is_next) else {
            return self.cursor.unexpected("SATISFIABLE, UNSATISFIABLE or UNKNOWN");
        };
        self.cursor.at += answer.word().len();
        self.cursor.skip();
        Ok(answer)
    }

    pub(super) fn reply(&mut self) -> Result<Reply, Malformed> {
        let answer = self.answer()?;
        let mut reply = Reply::bare(answer);
        match (answer, self.cursor.peek()) {
            (Answer::Satisfiable, letter @ Some(b'm' | b'v')) => {
                self.cursor.at += 1;
                (reply.letter, reply.model) = (letter, Some(self.cursor.at));
                if letter == Some(b'm') {
                    self.skip_list()?;
                } else {
                    self.syntax.read_model(&mut self.cursor)?;
                }
            }
            (Answer::Unsatisfiable, letter @ Some(b'u' | b'f')) => {
                reply.letter = letter;
                self.cursor.at += 1;
                reply.cores.push(self.core()?);
            }
            (Answer::Unsatisfiable, Some(b'U')) => {
                reply.letter = Some(b'u');
                reply.is_constrained = true;
                reply.cores = self.counted_cores()?;
            }
            _ => {}
        }
        Ok(reply)
    }

    /// A `U` line, and as many `u` lines as it promises.
    fn counted_cores(&mut self) -> Result<Vec<StatedCore>, Malformed> {
        let at = self.cursor.at;
        self.cursor.at += 1;
        // LIDRUP encodes the number like an id.
        let promised = match self.syntax.ids {
            Ids::None => self.cursor.unsigned()?,
            Ids::Signed | Ids::Unsigned => match self.id_code()? {
                code if code % 2 == 0 => code / 2,
                _ => return self.cursor.fail("the number of cores is negative"),
            },
        };
        let mut cores = Vec::new();
        self.cursor.skip();
        while self.cursor.eat(b'u') {
            cores.push(self.core()?);
            self.cursor.skip();
        }
        if cores.len() as u64 != promised {
            let found = cores.len();
            let cause = format!("the U line promises {promised} cores, but there are {found}");
            return Err(Malformed { at, cause });
        }
        Ok(cores)
    }

    fn core(&mut self) -> Result<StatedCore, Malformed> {
        let mut literals = Vec::new();
        self.cursor.literals(&mut literals)?;
        self.ids()?;
        Ok(StatedCore { literals, hints: std::mem::take(&mut self.codes) })
    }
}
