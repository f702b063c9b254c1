//! One step of each format, and what may stand between two steps.

mod xor;

pub use xor::XorAction;

use super::cursor::{Cursor, Malformed, is_blank};
use super::syntax::Format;
use crate::base::types::Lit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Add,
    /// Deletes the clause with these literals, or in FRAT the one with this name.
    Delete,
    /// LRAT: deletes the clauses whose names are the codes.
    DeleteMany,
    /// FRAT: names an input clause.
    Original,
    /// FRAT: renames clauses; the codes are pairs of names, old and new.
    Relocate,
    /// FRAT: lists a clause that is left at the end.
    Finalise,
    /// QRAT: takes the first literal out of the clause.
    Reduce,
    /// FRAT-XOR, XLRUP, and a formula with `x` lines.
    Xor(XorAction),
}

/// The lists of steps, one after the other.
#[derive(Default)]
pub struct Lists {
    pub literals: Vec<Lit>,
    pub codes: Vec<u64>,
}

impl Lists {
    /// Appends a step's lists. Returns what it does, and its id or 0.
    #[inline]
    pub fn read_step(
        &mut self,
        cursor: &mut Cursor,
        format: Format,
    ) -> Result<(Action, u64), Malformed> {
        match format {
            Format::Cnf => cursor.literals(&mut self.literals).map(|()| (Action::Add, 0)),
            Format::Drat => Ok((self.drat(cursor)?, 0)),
            Format::Qrat => Ok((self.qrat(cursor)?, 0)),
            Format::Idrup | Format::Lidrup => unreachable!("a run is not read in chunks"),
            Format::Lrat => self.lrat(cursor),
            Format::Frat => self.frat(cursor),
            Format::Xnf => {
                let action =
                    if cursor.eat(b'x') { Action::Xor(XorAction::Input) } else { Action::Add };
                cursor.literals(&mut self.literals).map(|()| (action, 0))
            }
            Format::FratXor => self.xor_step(cursor, format)?.map_or_else(|| self.frat(cursor), Ok),
            Format::Xlrup => self.xor_step(cursor, format)?.map_or_else(|| self.lrat(cursor), Ok),
        }
    }

    fn qrat(&mut self, cursor: &mut Cursor) -> Result<Action, Malformed> {
        let action = match (cursor.peek(), cursor.binary) {
            (Some(b'd'), _) => Action::Delete,
            (Some(b'u'), _) => Action::Reduce,
            (Some(b'a'), true) | (_, false) => Action::Add,
            (_, true) => return cursor.unexpected("a binary step"),
        };
        cursor.at += usize::from(cursor.binary || action != Action::Add);
        let start = self.literals.len();
        cursor.literals(&mut self.literals)?;
        if action == Action::Reduce && self.literals.len() == start {
            return cursor.fail("a 'u' step needs a literal");
        }
        let rest = cursor.rest();
        if !cursor.binary && has_remark(rest) {
            cursor.at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        }
        Ok(action)
    }

    #[inline]
    fn drat(&mut self, cursor: &mut Cursor) -> Result<Action, Malformed> {
        let action = match (cursor.peek(), cursor.binary) {
            (Some(b'd'), _) | (Some(2), true) => Action::Delete,
            (Some(b'a' | 1), true) | (_, false) => Action::Add,
            (_, true) => return cursor.unexpected("a binary step"),
        };
        cursor.at += usize::from(cursor.binary || action == Action::Delete);
        cursor.literals(&mut self.literals).map(|()| action)
    }

    fn lrat(&mut self, cursor: &mut Cursor) -> Result<(Action, u64), Malformed> {
        let first = cursor.peek().unwrap_or_default();
        if cursor.binary && !matches!(first, b'a' | b'd' | 3 | 4) {
            return cursor.unexpected("a binary step");
        }
        cursor.at += usize::from(cursor.binary);
        let code = if cursor.binary && first == b'd' { 0 } else { cursor.number()? };
        let is_deletion = if cursor.binary { matches!(first, b'd' | 4) } else { cursor.eat(b'd') };
        if is_deletion {
            let start = self.codes.len();
            cursor.codes(&mut self.codes)?;
            if self.codes[start..].iter().any(|code| code % 2 == 1) {
                return cursor.fail("a deletion lists a negative id");
            }
            return Ok((Action::DeleteMany, code / 2));
        }
        if code == 0 || code % 2 == 1 {
            return cursor.fail("a step's id must be positive");
        }
        cursor.literals(&mut self.literals)?;
        cursor.codes(&mut self.codes).map(|()| (Action::Add, code / 2))
    }

    fn frat(&mut self, cursor: &mut Cursor) -> Result<(Action, u64), Malformed> {
        let letter = cursor.peek().unwrap_or_default();
        let action = match letter {
            b'o' => Action::Original,
            b'a' => Action::Add,
            b'd' => Action::Delete,
            b'f' => Action::Finalise,
            b'r' | b't' => Action::Relocate,
            _ => return cursor.unexpected("a FRAT step"),
        };
        cursor.at += 1;
        if action == Action::Relocate {
            // A `t` step carries statistics, and is read as renaming nothing.
            while let name @ 1.. = cursor.unsigned()? {
                self.codes.extend((letter == b'r').then_some(name.wrapping_mul(2)));
            }
            return Ok((action, 0));
        }
        let name = cursor.unsigned()?;
        cursor.literals(&mut self.literals)?;
        if action == Action::Add && cursor.eat(b'l') {
            cursor.codes(&mut self.codes)?;
        }
        Ok((action, name))
    }
}

#[inline]
pub fn skip_gap(cursor: &mut Cursor, format: Format) {
    if format == Format::Frat && cursor.binary {
        return cursor.skip_frat_messages();
    } else if !matches!(format, Format::Cnf | Format::Xnf) {
        return cursor.skip_messages();
    }
    cursor.skip();
    if cursor.peek() == Some(b'%') {
        cursor.at = cursor.bytes.len();
    }
}

/// Whether the rest of a line is words, as bloqqer writes them, and not another step.
fn has_remark(rest: &[u8]) -> bool {
    let indent = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    match &rest[indent..] {
        [b'0'..=b'9' | b'-', ..] => false,
        [b'd' | b'u', b' ' | b'\t', b'0'..=b'9' | b'-', ..] => false,
        [first, ..] => !is_blank(*first),
        [] => false,
    }
}
