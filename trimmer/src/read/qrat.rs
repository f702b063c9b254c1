//! The steps of a QRAT proof.

use super::cursor::{Cursor, Malformed, is_blank};
use super::syntax::is_binary;
use crate::base::types::Lit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Add,
    Delete,
    /// Takes the first literal out of the clause.
    Reduce,
}

pub struct Step<'a> {
    pub action: Action,
    pub offset: usize,
    pub clause: &'a [Lit],
}

/// Calls `consume` on each step. An error comes with the offset of its step.
pub fn read_steps(bytes: &[u8], mut consume: impl FnMut(Step)) -> Result<(), (usize, Malformed)> {
    let mut cursor = Cursor::in_proof(bytes, 0, is_binary(bytes));
    let mut clause = Vec::new();
    cursor.skip_chatter();
    while cursor.peek().is_some() {
        let offset = cursor.at;
        let action = read_step(&mut cursor, &mut clause).map_err(|wrong| (offset, wrong))?;
        consume(Step { action, offset, clause: &clause });
        if !cursor.binary && has_remark(cursor.rest()) {
            let rest = cursor.rest();
            cursor.at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        }
        cursor.skip_chatter();
    }
    Ok(())
}

fn read_step(cursor: &mut Cursor, clause: &mut Vec<Lit>) -> Result<Action, Malformed> {
    let action = match (cursor.peek(), cursor.binary) {
        (Some(b'd'), _) => Action::Delete,
        (Some(b'u'), _) => Action::Reduce,
        (Some(b'a'), true) | (_, false) => Action::Add,
        (_, true) => return cursor.unexpected("a binary step"),
    };
    cursor.at += usize::from(cursor.binary || action != Action::Add);
    clause.clear();
    cursor.literals(clause)?;
    if action == Action::Reduce && clause.is_empty() {
        return cursor.fail("a 'u' step needs a literal");
    }
    Ok(action)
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
