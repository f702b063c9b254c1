//! Tells the files of an incremental run from others, and IDRUP from LIDRUP.

use super::{Ids, Line, Lines, RunSyntax};
use crate::base::types::Lit;
use crate::read::cursor::{Cursor, is_blank};
use crate::read::lines::head;
use crate::read::syntax::is_binary;

/// So many lemmas and cores settle whether a proof has ids.
const TRIAL_STEPS: usize = 200;

impl RunSyntax {
    /// The syntax of a proof that should start with the first clause of a DIMACS formula.
    pub fn beside_formula(proof: &[u8], formula: &[u8]) -> RunSyntax {
        // To the reader of interactions, a formula is a header and inputs.
        let mut lines = Lines::new(formula, RunSyntax::INTERACTION);
        let has_clause = matches!(lines.read(), Ok(Some(Line::Input)));
        RunSyntax::of_proof(proof, has_clause.then_some(&lines.literals))
    }

    /// `first_input` is the clause that the proof should start with, if that is known.
    pub fn of_proof(bytes: &[u8], first_input: Option<&[Lit]>) -> RunSyntax {
        let binary = is_binary(bytes);
        let is_unsigned = binary && Cursor::at_first_word(bytes).rest().starts_with(b"i\x01");
        let plain = RunSyntax { binary, ids: Ids::None, is_proof: true };
        let linear =
            RunSyntax { ids: if is_unsigned { Ids::Unsigned } else { Ids::Signed }, ..plain };
        let starts_rightly = |syntax: RunSyntax| {
            let mut lines = Lines::new(bytes, syntax);
            matches!(lines.read(), Ok(Some(Line::Input)))
                && Some(&lines.literals[..]) == first_input
        };
        let has_ids = match header(bytes) {
            Some(word) => word == b"lidrup",
            None if starts_rightly(plain) => false,
            None if starts_rightly(linear) => true,
            None => match (trial(bytes, plain), trial(bytes, linear)) {
                (Ok(1..), _) | (Ok(0), Err(_)) => false,
                (Err(plain_end), Err(linear_end)) => linear_end > plain_end,
                (Err(_), Ok(_)) => true,
                (Ok(0), Ok(_)) => has_rising_ids(bytes, linear),
            },
        };
        if has_ids { linear } else { plain }
    }
}

/// How many lemmas and cores were read, or where the file breaks this syntax.
fn trial(bytes: &[u8], syntax: RunSyntax) -> Result<usize, usize> {
    let (mut lines, mut steps) = (Lines::new(bytes, syntax), 0);
    while steps < TRIAL_STEPS {
        match lines.read().map_err(|wrong| wrong.at)? {
            Some(Line::Lemma) => steps += 1,
            Some(Line::Status(reply)) => steps += reply.cores.len(),
            Some(_) => {}
            None => break,
        }
    }
    Ok(steps)
}

/// Without a lemma or a core, ids show only by counting up from 1, before clauses that are not empty.
fn has_rising_ids(bytes: &[u8], syntax: RunSyntax) -> bool {
    let (mut lines, mut ids) = (Lines::new(bytes, syntax), Vec::new());
    while let Ok(Some(line)) = lines.read() {
        match line {
            Line::Input if lines.literals.is_empty() => return false,
            Line::Input => ids.push(lines.id),
            _ => {}
        }
    }
    ids.first() == Some(&1) && ids.is_sorted_by(|id, next| id < next)
}

/// The word after `p`, if the file starts so.
pub fn header(bytes: &[u8]) -> Option<&[u8]> {
    let start = Cursor::at_first_word(bytes).at;
    let rest = bytes[start..].strip_prefix(b"p")?;
    rest.split(|byte| is_blank(*byte)).find(|word| !word.is_empty())
}

/// Whether a file in the formula's place is an interaction, or has cubes.
pub fn is_interaction(bytes: &[u8]) -> bool {
    match header(bytes) {
        Some(word) => matches!(word, b"icnf" | b"inccnf"),
        None => starts_with_call(bytes) || memchr::memmem::find(bytes, b"\nq ").is_some(),
    }
}

/// Whether a proof is IDRUP or LIDRUP.
pub fn is_run_proof(bytes: &[u8]) -> bool {
    match header(head(bytes)) {
        Some(word) => matches!(word, b"idrup" | b"lidrup"),
        None => starts_with_call(bytes),
    }
}

/// Whether the first line is an input or a query.
fn starts_with_call(bytes: &[u8]) -> bool {
    let cursor = Cursor::at_first_word(bytes);
    match cursor.rest() {
        [b'i' | b'q', ..] if is_binary(bytes) => true,
        [b'i' | b'q', b' ' | b'\t', rest @ ..] => {
            matches!(rest.trim_ascii_start(), [b'-' | b'0'..=b'9', ..])
        }
        _ => false,
    }
}
