//! Tells the files of an incremental run from others, and IDRUP from LIDRUP.

use super::result::NO_QUERY;
use super::{Ids, Line, Lines, RunSyntax};
use crate::base::types::Lit;
use crate::read::cursor::{Cursor, is_blank};
use crate::read::lines::head;
use crate::read::syntax::is_binary;
use foldhash::HashSet;
use std::cmp::Ordering;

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
        let plain = RunSyntax { binary, ids: Ids::None, is_proof: true, is_guessed: false };
        let ids =
            if binary && has_unsigned_ids(bytes, plain) { Ids::Unsigned } else { Ids::Signed };
        let linear = RunSyntax { ids, ..plain };
        if let Some(word) = header(bytes) {
            return if word == b"lidrup" { linear } else { plain };
        }
        let fit = |syntax| first_input.map_or(Fit::None, |wanted| fit(bytes, syntax, wanted));
        match fit(plain).cmp(&fit(linear)) {
            Ordering::Greater => return plain,
            Ordering::Less => return linear,
            Ordering::Equal => {}
        }
        match (trial(bytes, plain), trial(bytes, linear)) {
            (Ok(1..), _) | (Ok(0), Err(_)) => plain,
            (Err(plain_end), Err(linear_end)) if plain_end > linear_end => plain,
            (Err(plain_end), Err(linear_end)) if plain_end == linear_end => {
                guess(bytes, plain, linear)
            }
            (Err(_), _) => linear,
            (Ok(0), Ok(_)) => guess(bytes, plain, linear),
        }
    }
}

/// How well a proof's first input agrees with the interaction's, from worst to best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    None,
    AsSet,
    /// The same set without repeats. An id that is read as a literal may repeat one.
    AsPermutation,
    Exact,
}

fn fit(bytes: &[u8], syntax: RunSyntax, wanted: &[Lit]) -> Fit {
    let mut lines = Lines::new(bytes, syntax);
    loop {
        match lines.read() {
            Ok(Some(Line::Input)) => break,
            Ok(Some(_)) => {}
            Ok(None) | Err(_) => return Fit::None,
        }
    }
    let found = &lines.literals[..];
    if found == wanted {
        Fit::Exact
    } else if HashSet::from_iter(found) != HashSet::from_iter(wanted) {
        Fit::None
    } else if found.len() == wanted.len() {
        Fit::AsPermutation
    } else {
        Fit::AsSet
    }
}

/// The first clause has the id 1. With a sign bit, that code would be -0.
fn has_unsigned_ids(bytes: &[u8], plain: RunSyntax) -> bool {
    let mut lines = Lines::new(bytes, RunSyntax { ids: Ids::Unsigned, ..plain });
    while let Ok(Some(line)) = lines.read() {
        if matches!(line, Line::Input | Line::Lemma) {
            return lines.id == 1;
        }
    }
    false
}

/// How many lemmas and cores were read, or where the file breaks this syntax.
fn trial(bytes: &[u8], syntax: RunSyntax) -> Result<usize, usize> {
    let (mut lines, mut steps) = (Lines::new(bytes, syntax), 0);
    while steps < TRIAL_STEPS {
        match lines.read() {
            Ok(Some(Line::Lemma)) => steps += 1,
            Ok(Some(Line::Status(reply))) => steps += reply.cores.len(),
            Ok(Some(_)) => {}
            Ok(None) => break,
            // This line is well formed. Another syntax could only hide it, as a list of hints.
            Err(wrong) if wrong.cause == NO_QUERY => break,
            Err(wrong) => return Err(wrong.at),
        }
    }
    Ok(steps)
}

/// Without a lemma or a core, only the first numbers of the inputs can show that they are ids. They
/// rise, and either count from 1 without a gap, or one of them comes again in its own clause.
fn guess(bytes: &[u8], plain: RunSyntax, linear: RunSyntax) -> RunSyntax {
    let (mut lines, mut ids) = (Lines::new(bytes, linear), Vec::new());
    let mut has_repeat = false;
    while let Ok(Some(line)) = lines.read() {
        match line {
            Line::Input if lines.literals.is_empty() => return plain,
            Line::Input => {
                ids.push(lines.id);
                has_repeat |= lines.literals.iter().any(|lit| u64::from(lit.var().0) == lines.id);
            }
            _ => {}
        }
    }
    if ids.is_empty() || !ids.is_sorted_by(|id, next| id < next) {
        return plain;
    }
    let has_no_gap = ids.last() == Some(&(ids.len() as u64));
    RunSyntax { is_guessed: true, ..if has_no_gap || has_repeat { linear } else { plain } }
}

/// The word after `p`, if the file starts so.
pub fn header(bytes: &[u8]) -> Option<&[u8]> {
    let start = Cursor::at_first_word(bytes).at;
    let rest = bytes[start..].strip_prefix(b"p")?;
    rest.split(|byte| is_blank(*byte)).find(|word| !word.is_empty())
}

/// Whether a file in the formula's place is an interaction, or has cubes. A proof in that place
/// counts too, so that the reader of interactions can say that the files are in the wrong order.
pub fn is_interaction(bytes: &[u8]) -> bool {
    match header(bytes) {
        Some(word) => matches!(word, b"icnf" | b"inccnf" | b"idrup" | b"lidrup"),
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
