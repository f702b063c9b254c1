//! The XOR steps of FRAT-XOR and XLRUP: `format-spec/xor.md`.

use super::{Action, Lists};
use crate::read::cursor::{Cursor, Malformed};
use crate::read::syntax::Format;

/// What an XOR step does. Its literals are the XOR's, and its codes the ids that it cites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum XorAction {
    /// Names an XOR of the formula; in the formula, states it.
    Input,
    /// Adds XORs. The unit clauses that it cites have negative ids.
    Sum,
    FromClauses,
    /// Derives a clause from the sum of XORs.
    ToClause,
    Delete,
}

impl Lists {
    /// Reads the step at the cursor, if it is an XOR step.
    pub(super) fn xor_step(
        &mut self,
        cursor: &mut Cursor,
        format: Format,
    ) -> Result<Option<(Action, u64)>, Malformed> {
        let keyword = if cursor.binary { binary_keyword } else { text_keyword };
        let Some((action, length)) = keyword(cursor.rest(), format) else { return Ok(None) };
        cursor.at += length;
        if action == Action::Xor(XorAction::Delete) && format == Format::Xlrup {
            return self.ids(cursor, 0).map(|()| Some((action, 0)));
        }
        let code = cursor.number()?;
        // CryptoMiniSat 5.14 finalises the XORs that it has emptied under the id 0.
        if (code == 0 && action != Action::Finalise) || code % 2 == 1 {
            return cursor.fail("a step's id must be positive");
        }
        cursor.literals(&mut self.literals)?;
        match action {
            Action::Xor(XorAction::Delete) => self.codes.push(code),
            Action::Xor(XorAction::Input) | Action::Finalise => {}
            _ if format == Format::Xlrup || cursor.eat(b'l') => {
                self.cited(cursor, format, action == Action::Xor(XorAction::Sum))?;
            }
            _ => {}
        }
        Ok(Some((action, code / 2)))
    }

    fn cited(
        &mut self,
        cursor: &mut Cursor,
        format: Format,
        is_sum: bool,
    ) -> Result<(), Malformed> {
        if !is_sum || cursor.binary || format == Format::FratXor {
            self.ids(cursor, 0)?;
            let has_units = is_sum && (cursor.binary || cursor.eat(b'u'));
            return if has_units { self.ids(cursor, 1) } else { Ok(()) };
        }
        // In text XLRUP, no 0 stands before the `u`.
        while !cursor.eat(b'u') {
            if !self.id(cursor, 0)? {
                return Ok(());
            }
        }
        self.ids(cursor, 1)
    }

    fn ids(&mut self, cursor: &mut Cursor, sign: u64) -> Result<(), Malformed> {
        while self.id(cursor, sign)? {}
        Ok(())
    }

    /// Appends an id with this sign bit. False says that the list has ended.
    fn id(&mut self, cursor: &mut Cursor, sign: u64) -> Result<bool, Malformed> {
        match cursor.number()? {
            0 => return Ok(false),
            code if code % 2 == 1 => return cursor.fail("an XOR step lists a negative id"),
            code => self.codes.push(code + sign),
        }
        Ok(true)
    }
}

/// What the step that these bytes start with does, and the length of its keyword.
fn binary_keyword(step: &[u8], _: Format) -> Option<(Action, usize)> {
    let action = match step {
        [b'x', b'o', ..] => XorAction::Input,
        [b'x', b'a', ..] => XorAction::Sum,
        [b'x', b'i', ..] => XorAction::FromClauses,
        [b'x', b'c', ..] => XorAction::ToClause,
        [b'x', b'd', ..] => XorAction::Delete,
        _ => return None,
    };
    Some((Action::Xor(action), 2))
}

fn text_keyword(step: &[u8], format: Format) -> Option<(Action, usize)> {
    let (letter, rest) = step.split_first()?;
    let second = 1 + rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let (action, length) = match (format, letter, &step[second..]) {
        (_, b'o', [b'x', ..]) => (XorAction::Input, second + 1),
        (_, b'i', [b'x', ..]) => (XorAction::FromClauses, second + 1),
        (Format::Xlrup, b'i', [b'c', b'x', ..]) => (XorAction::ToClause, second + 2),
        (Format::Xlrup, b'x', [b'd', ..]) => (XorAction::Delete, second + 1),
        (Format::Xlrup, b'x', _) => (XorAction::Sum, 1),
        (Format::FratXor, b'a', [b'x', ..]) => (XorAction::Sum, second + 1),
        (Format::FratXor, b'd', [b'x', ..]) => (XorAction::Delete, second + 1),
        (Format::FratXor, b'f', [b'x', ..]) => return Some((Action::Finalise, second + 1)),
        (Format::FratXor, b'i', _) => (XorAction::ToClause, 1),
        _ => return None,
    };
    Some((Action::Xor(action), length))
}
